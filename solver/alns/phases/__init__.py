"""How a run spends its iterations: on the whole plan, on rounds, on regions and on trials."""
