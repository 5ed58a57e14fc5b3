"""What a heading says: its words, its unit and the role that it gives its column."""
