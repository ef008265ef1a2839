"""The plane canvas and the gestures that edit it."""
