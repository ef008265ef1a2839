"""Lower bounds on the cost of several facilities. `docs/methods.md` has the arguments."""
