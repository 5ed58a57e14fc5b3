"""Tables of distances and travel times."""
