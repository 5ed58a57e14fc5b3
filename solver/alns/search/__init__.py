"""One annealing: its loop, its start, and what it remembers."""
