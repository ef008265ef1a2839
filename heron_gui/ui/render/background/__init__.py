"""Painting what lies behind the sets."""
