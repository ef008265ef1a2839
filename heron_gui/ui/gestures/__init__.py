"""What a drag or a click on the canvas does."""
