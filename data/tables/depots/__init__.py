"""The depots: rows among the stops, a table of their own, or places that other tables give."""
