"""Files of sites: a reader for each format, one table, column roles, a scene."""
