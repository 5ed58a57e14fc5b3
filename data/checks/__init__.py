"""Whether the input is valid, and whether each stop can be served at all."""
