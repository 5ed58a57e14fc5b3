"""The routing problem and its solutions."""
