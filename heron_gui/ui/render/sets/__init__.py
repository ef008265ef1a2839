"""Painting the sets."""
