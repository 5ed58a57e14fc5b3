"""The second step: training models, and storing them."""
