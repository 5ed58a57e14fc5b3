"""The first step: data sets to learn from."""
