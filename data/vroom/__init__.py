"""The JSON of the solver VROOM: its requests as instances, and routes as its answers."""
