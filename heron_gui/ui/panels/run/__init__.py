"""The panels that follow a run."""
