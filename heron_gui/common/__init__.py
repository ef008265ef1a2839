"""What every layer shares: numerics, limits, field readers, formatting and progress."""
