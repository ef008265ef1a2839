"""The parts of a problem: its metric, its objective, its region, and the cost function that they give."""
