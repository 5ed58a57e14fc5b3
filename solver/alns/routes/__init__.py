"""Routes under search, and every rule that they must keep."""
