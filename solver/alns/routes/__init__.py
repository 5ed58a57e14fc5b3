"""The plan under search, and the changes that can be made to it."""
