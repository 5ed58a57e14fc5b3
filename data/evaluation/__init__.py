"""What a solution costs, and which rules it breaks."""
