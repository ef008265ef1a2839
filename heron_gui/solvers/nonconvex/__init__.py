"""One facility in the plane or on a map, where a set is not convex: branch and bound on square cells."""
