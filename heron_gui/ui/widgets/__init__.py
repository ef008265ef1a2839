"""Small widgets and helpers that the rest of the window shares."""
