"""A solution's routes as a table, a map file or a picture."""
