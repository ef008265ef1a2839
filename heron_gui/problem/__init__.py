"""A scene's objective and feasible region, which solvers, the check and the views ask."""
