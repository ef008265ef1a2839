"""What `heron-solve` does once its arguments are read, and how it prints."""
