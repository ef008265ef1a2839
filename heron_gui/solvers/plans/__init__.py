"""Facilities under a plan's rules: candidates, capacities, opening costs and reach."""
