"""The proved answer to the paper's problem, by the method of multipliers."""
