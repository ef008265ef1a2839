"""The proved answer to the other convex problems, by the level method."""
