"""Planning the rest of a day that has begun.

`past` decides what can no longer be changed. `remaining` states the rest as an ordinary instance,
which any search of `alns` can solve, and `replanning` joins its solution to the past.
"""
