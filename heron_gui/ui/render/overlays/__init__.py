"""Painting what an answer adds to the sets."""
