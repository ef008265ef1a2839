"""Painting shared by the views and the exports."""
