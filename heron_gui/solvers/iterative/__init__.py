"""The methods that Play shows. They prove nothing."""
