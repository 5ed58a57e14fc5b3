"""Putting the depots that are no rows of the stops before those rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...model.geometry import Floats
from ..stops.loads import NO_PICKUP
from .depots import AddedDepot

NUMBERS: dict[str, Any] = {
    **dict.fromkeys(("demands", "returns", "service_times", "release_times"), 0),
    **{"prizes": 0, "priorities": 0, "pickup_of": NO_PICKUP, "time_windows": (0, np.inf)},
    "done_at": np.inf,
}
LISTS = ("skills", "extra_windows", "allowed_vehicles", "loading_depots")


def with_added_depots(
    fields: Mapping[str, Any],
    added: Sequence[AddedDepot],
    given: Mapping[str, Floats],
    headings: Mapping[str, str],
) -> dict[str, Any]:
    """Return the fields of an instance with the `added` depots in their first rows.

    `given` holds fields of the first of these depots, such as their windows. `headings` are those
    of the stops' name and address, by role.
    """
    fields = {name: value for name, value in fields.items() if value is not None}
    count, rows = len(added), len(fields["demands"])
    if "pickup_of" in fields:
        fields["pickup_of"] = fields["pickup_of"] + count * (fields["pickup_of"] != NO_PICKUP)
    for name in given.keys() - fields.keys():
        fields[name] = np.array([NUMBERS[name]] * rows, dtype=np.float64)
    for name in NUMBERS.keys() & fields.keys():
        blank = np.array([NUMBERS[name]] * count, dtype=fields[name].dtype)
        fields[name] = np.concatenate([blank, fields[name]])
        if name in given:
            fields[name][: len(given[name])] = given[name]
    if "coordinates" in fields:
        fields["coordinates"] = np.vstack([[depot.point for depot in added], fields["coordinates"]])
    fields["ids"] = [*(depot.id for depot in added), *fields["ids"]]
    for name in fields.keys() & LISTS:
        fields[name] = [*[()] * count, *fields[name]]
    for name in fields.keys() & {"extra_demands", "extra_returns"}:
        fields[name] = {load: [*[0] * count, *cells] for load, cells in fields[name].items()}
    role_of = {heading: role for role, heading in headings.items()}
    fields["own_columns"] = {
        heading: [*(depot.labels.get(role_of.get(heading, ""), "") for depot in added), *cells]
        for heading, cells in fields["own_columns"].items()
    }
    return fields
