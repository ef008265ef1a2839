"""The panels that list and edit the scene's objects."""
