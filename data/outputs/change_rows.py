"""What a new plan changes for each stop, as the outputs take it."""

from typing import NamedTuple


class Assignment(NamedTuple):
    """Who serves a stop, and when its service starts. Trips count from 1."""

    route: int | str
    vehicle: str
    driver: str
    trip: int
    time: float | None


class ChangeRow(NamedTuple):
    """A stop that a new plan treats differently.

    `change` is "added", "left out", "cancelled", "other vehicle", "other trip", "other place",
    "later" or "earlier". `before` or `after` is None if that plan does not serve the stop.
    """

    id: str
    change: str
    before: Assignment | None
    after: Assignment | None
    note: str = ""
