"""The table of stops."""
