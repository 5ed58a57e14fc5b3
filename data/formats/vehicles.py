"""Vehicles in PyVRP's dialect of VRPLIB. Each has a row, and equal rows make one type."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..common.errors import blaming, counted, figure, quoted
from ..common.limits import MAX_VEHICLE_TYPES, check_count
from ..common.values import positive_count
from ..model.fleet import VehicleType
from ..model.geometry import Floats
from .keywords import Entry

FIGURES = {  # each is either one key for all vehicles, or a section with a row for each
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_shift",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_DEPOT": "start",
}
NODE_LISTS = {
    "VEHICLES_RELOAD_DEPOT_SECTION": "reload",
    "VEHICLES_ALLOWED_CLIENTS_SECTION": "sites",
}
KEYS = {key: name for key, name in FIGURES.items() if key != "CAPACITY"}
SECTIONS = {f"{key}_SECTION": name for key, name in FIGURES.items()} | NODE_LISTS
VEHICLE_KEYWORDS = {*KEYS, *SECTIONS}


def fleet_fields(entries: dict[str, Entry], nodes: Floats, depots: list[int]) -> dict[str, Any]:
    """Return the fields that describe the file's fleet. Nodes are named by their rows."""
    if len(depots) > 1 and not entries.keys() & {"VEHICLES_DEPOT", "VEHICLES_DEPOT_SECTION"}:
        raise entries["DEPOT_SECTION"].error(
            f"there are {len(depots)} depots, but no VEHICLES_DEPOT_SECTION gives each vehicle one"
        )
    if not entries.keys() & VEHICLE_KEYWORDS:
        return {}
    columns = _columns(entries, {node: row for row, node in enumerate(nodes.tolist())}, depots)
    vehicles = list(zip(*columns.values(), strict=True))
    counts = Counter(vehicles)
    check_count("vehicle types", len(counts), MAX_VEHICLE_TYPES)
    types = [dict(zip(columns, values, strict=True)) for values in counts]
    fields: dict[str, Any] = {"capacity": None} if "capacity" in columns else {}
    if "sites" in columns:
        fields["skills"] = _sites_as_skills(types, len(nodes), depots)
    if len(types) == 1:  # so that --vehicles can override the count
        fields["fleet"] = [VehicleType(**types[0])]
        return fields | ({"vehicles": len(vehicles)} if entries.keys() & SECTIONS else {})
    fields["fleet"] = [
        VehicleType(f"type {number}", count=count, **given)
        for number, (given, count) in enumerate(zip(types, counts.values(), strict=True), 1)
    ]
    index_of = {values: index for index, values in enumerate(counts)}
    return fields | {"vehicle_order": [index_of[values] for values in vehicles]}


def _columns(
    entries: dict[str, Entry], row_of: dict[float, int], depots: list[int]
) -> dict[str, list[Any]]:
    """Return each vehicle's value for each attribute that the file sets."""
    sections = [entries[name] for name in SECTIONS if name in entries]
    size = 1
    if sections and "VEHICLES" in entries:
        with blaming(f"line {entries['VEHICLES'].line}"):
            size = positive_count("VEHICLES", entries["VEHICLES"].number())
    elif sections:
        size = len(list(sections[0].rows()))

    columns = {}
    for section in sections:
        if (key := section.name.removesuffix("_SECTION")) in entries:
            raise section.error(f"{section.name} and {key} are both given: keep one of them")
        name, rows = SECTIONS[section.name], _rows(section, size)
        columns[name] = [_value(row, name, row_of, depots) for row in rows]
    for key in filter(entries.__contains__, KEYS):
        columns[KEYS[key]] = [_value(entries[key], KEYS[key], row_of, depots)] * size
    return columns


def _rows(section: Entry, size: int) -> list[Entry]:
    """Return what follows each vehicle's number, in the order of the numbers."""
    rows: dict[float, Entry] = {}
    for line, words in section.rows():
        number = Entry(section.name, line, words[0]).number()
        row = Entry(section.name, line, " ".join(words[1:]))
        if rows.setdefault(number, row) is not row:
            raise row.error(f"{section.name} lists vehicle {figure(number)} twice")
        if not (number.is_integer() and 1 <= number <= size):
            raise row.error(f"the vehicles are 1 to {size}, not {quoted(words[0])}")
    if not 0 < len(rows) == size:
        vehicles = counted(size, "vehicle") if size else "the vehicles"
        raise section.error(f"{section.name} has {counted(len(rows), 'row')} for {vehicles}")
    return [rows[number] for number in sorted(rows)]


def _value(entry: Entry, name: str, row_of: dict[float, int], depots: list[int]) -> Any:
    if name in ("start", "reload", "sites"):
        named = [entry.number()] if name == "start" else entry.numbers().tolist()
        for node in named:
            if node not in row_of or (name != "sites" and row_of[node] not in depots):
                kind = "nodes" if name == "sites" else "depots"
                raise entry.error(f"{figure(node)} in {entry.name} is not one of the {kind}")
        return row_of[named[0]] if name == "start" else frozenset(map(row_of.get, named))
    given: dict[str, Any] = {name: entry.number()}
    with blaming(f"line {entry.line}"):
        VehicleType(**given)
    return given[name]


def _sites_as_skills(
    types: list[dict[str, Any]], nodes: int, depots: Iterable[int]
) -> list[frozenset[str]]:
    """Customers that admit the same types need the same skill, which only those types have."""
    admits = np.zeros((nodes, len(types)), dtype=bool)
    for index, given in enumerate(types):
        admits[list(given.pop("sites")), index] = True
    admits[list(depots)] = True
    groups, group_of = np.unique(admits, axis=0, return_inverse=True)
    skills = [
        frozenset(() if group.all() else [f"site group {number}"])
        for number, group in enumerate(groups, 1)
    ]
    for index, given in enumerate(types):
        given["skills"] = frozenset().union(*(skills[g] for g in np.flatnonzero(groups[:, index])))
    return [skills[group] for group in group_of.ravel()]
