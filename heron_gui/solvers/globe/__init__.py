"""The proved answer on the globe, by branch and bound."""
