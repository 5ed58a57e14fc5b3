"""Tables as planners keep them, from cells to stops."""
