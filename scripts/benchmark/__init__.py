"""Runs solvers side by side at equal time, and compares their results."""
