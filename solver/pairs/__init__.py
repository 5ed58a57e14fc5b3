"""Which stops are likely to be consecutive: by a formula, and by learned trees."""
