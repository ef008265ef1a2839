"""heron-gui: the window."""
