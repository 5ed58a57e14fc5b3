"""The compiled building blocks that the methods share."""
