"""A solution in the terminal and in the report, and the files that a command writes."""
