"""The words that scenes and flags choose from. The parsers read them without loading a solver."""

OBJECTIVES = ("sum", "max", "coverage")
AUTO = "auto"  # as the number of facilities
NORMS = ("euclidean", "manhattan", "chebyshev")
NORM_ALIASES = {"l2": "euclidean", "l1": "manhattan", "linf": "chebyshev"}
ITERATIVE_METHODS = ("subgradient", "mm", "douglas-rachford", "cooper")
METHODS = ("certified", *ITERATIVE_METHODS)
EXPLAIN, PLAN = WORKSPACES = ("explain", "plan")
KILOMETRES_IN = {"km": 1.0, "mi": 1.609344}  # the units in which a map's lengths can be shown
