"""The plane canvas: figures, their painting, and the gestures that edit them."""
