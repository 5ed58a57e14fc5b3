"""The search: its loop, its phases, and what it remembers."""
