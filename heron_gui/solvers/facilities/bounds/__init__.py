"""Lower bounds on the cost of several facilities. `docs/search.md` has the arguments."""
