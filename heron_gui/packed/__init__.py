"""A problem's sets as flat arrays, and the compiled passes over them."""
