"""The bars and lines round the canvas."""
