"""Solutions in files: writing them, and reading them back after a planner has edited them."""
