"""Figures, animations and tables written from the window or from --export."""
