"""Loads and their units, and which capacity limits each."""
