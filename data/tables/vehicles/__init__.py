"""The table of vehicles."""
