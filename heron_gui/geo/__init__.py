"""The map projection, geodesics and the base map."""
