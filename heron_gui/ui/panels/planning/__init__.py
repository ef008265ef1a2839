"""A planner's panels: the tables of sites, facilities and plans, and cost against number."""
