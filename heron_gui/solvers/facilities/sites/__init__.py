"""The compiled search for several facilities among point sites."""
