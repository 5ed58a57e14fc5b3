"""The meaning of TSPLIB and VRPLIB files."""

from typing import Any

import numpy as np

from ..draft import Draft
from ..errors import InputError, figure, listed, quoted
from ..fields import positive_count
from ..geometry import Floats
from ..limits import check_size
from .keywords import Entry, NodeTable, node_table, split_entries
from .matrices import read_matrix
from .solomon import request_fields

WEIGHT_TYPES = {  # the metric and the rounding of each EDGE_WEIGHT_TYPE
    "EUC_2D": ("euclidean", "nearest"),
    "CEIL_2D": ("euclidean", "ceil"),
    "EXACT_2D": ("euclidean", "exact"),
    "MAN_2D": ("manhattan", "nearest"),
    "MAX_2D": ("maximum", "nearest"),
    "ATT": ("att", "ceil"),
    "GEO": ("geo", "ceil"),
    "GREAT_CIRCLE": ("great-circle", "exact"),
    "EXPLICIT": ("explicit", "exact"),
}
NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("earliest", "latest"),
    "SERVICE_TIME_SECTION": ("service time",),
    "PICKUP_AND_DELIVERY_SECTION": (
        *("demand", "earliest", "latest", "service time", "pickup", "delivery"),
    ),
}
NUMERIC_KEYS = {"CAPACITY": "capacity", "VEHICLES": "vehicles", "DISTANCE": "max_duration"}
KEYWORDS = {
    *NODE_SECTIONS,
    *NUMERIC_KEYS,
    *("NAME", "TYPE", "DIMENSION", "SERVICE_TIME", "DEPOT_SECTION"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION"),
}
REMARKS = {  # keys that cannot hold a constraint
    *("COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "AUTHOR", "AUTHORS", "DATE", "SOURCE"),
    *("DESCRIPTION", "BEST_KNOWN", "BKS", "OPTIMUM", "OPTIMAL_VALUE", "CREATED", "LOCATION"),
}
SYNONYMS = {
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
    "NUM_VEHICLES": "VEHICLES",
    "MAX_VEHICLES": "VEHICLES",
}
TOUR_TYPES = ("TSP", "ATSP", "TSPTW")
TYPES = {  # each problem type, and the section that it cannot do without
    **dict.fromkeys(("CVRP", "VRP", "ACVRP", "DCVRP", "DVRP", "CCVRP"), "DEMAND_SECTION"),
    **dict.fromkeys(("VRPTW", "CVRPTW", "TSPTW"), "TIME_WINDOW_SECTION"),
    **dict.fromkeys(("PDPTW", "PDP"), "PICKUP_AND_DELIVERY_SECTION"),
    **dict.fromkeys(("TSP", "ATSP"), None),
}
UNSUPPORTED_TYPES = {
    "OVRP": "open routes",
    "VRPB": "backhauls",
    "MDVRP": "several depots",
    "HFVRP": "a mixed fleet",
    "VRPSPD": "simultaneous pickup and delivery",
    "SDVRP": "split deliveries",
}


def parse_vrplib(text: str, name: str) -> Draft:
    entries = _collect(text)
    kind = _problem_type(entries)
    dimension = _dimension(entries)
    tables = {
        section: node_table(entries[section], dimension, columns)
        for section, columns in NODE_SECTIONS.items()
        if section in entries
    }
    nodes = _node_numbers(tables, dimension)
    fields: dict[str, Any] = {"name": name, **_distances(entries, tables, dimension)}
    if "NAME" in entries:
        fields["name"] = entries["NAME"].text.split("\n")[0].strip().strip("\"'") or name
    if kind in TOUR_TYPES:
        fields.update(demands=np.zeros(dimension), capacity=1, vehicles=1)
    if kind == "CCVRP":
        fields["objective"] = "cumulative"
    fields.update({to: entries[key].number() for key, to in NUMERIC_KEYS.items() if key in entries})

    depot = _depot(entries, nodes)
    fields.update(_stop_fields(entries, tables, nodes, depot))
    if TYPES[kind] not in (None, *tables) and "pickup_of" not in fields:
        raise InputError(f"{TYPES[kind]} is missing; is the file cut short?")
    if "demands" not in fields:
        raise InputError("DEMAND_SECTION is missing; is the file cut short?")
    blamed = tables.get("DEMAND_SECTION") or next(iter(tables.values()), None)
    lines = blamed.lines.tolist() if blamed else [entries["EDGE_WEIGHT_SECTION"].line] * dimension
    return Draft(fields, lines, depot)


def _collect(text: str) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    has_ended = False
    for entry in split_entries(text):
        name = SYNONYMS.get(entry.name, entry.name)
        if name == "EOF":
            has_ended = True
        elif has_ended:
            if name in KEYWORDS or name.endswith("_SECTION"):
                raise entry.error(f"{name} stands after EOF")
        elif name in entries and entries[name].text.split() != entry.text.split():
            raise entry.error(
                f"{name} was already given, differently, in line {entries[name].line}"
            )
        elif name in KEYWORDS:
            entries[name] = entry
        elif name not in REMARKS:
            raise entry.error(
                f"{quoted(name)} is not supported, and ignoring it could drop a constraint; "
                "remove it to solve without it"
            )
    return entries


def _problem_type(entries: dict[str, Entry]) -> str:
    if "TYPE" not in entries:
        return "CVRP"
    kind = entries["TYPE"].word
    if kind not in TYPES:
        meaning = f" ({UNSUPPORTED_TYPES[kind]})" if kind in UNSUPPORTED_TYPES else ""
        raise entries["TYPE"].error(
            f"TYPE {quoted(kind)}{meaning} is not supported; these are: {', '.join(TYPES)}"
        )
    return kind


def _dimension(entries: dict[str, Entry]) -> int:
    if "DIMENSION" not in entries:
        raise InputError("DIMENSION, the number of nodes with the depot, is missing")
    entry = entries["DIMENSION"]
    claimed = entry.number()
    try:
        dimension = positive_count("it", claimed)
        check_size(dimension - 1, has_matrix="EDGE_WEIGHT_SECTION" in entries)
    except InputError as error:
        raise entry.error(f"DIMENSION is {figure(claimed)}: {error}") from None
    return dimension


def _node_numbers(tables: dict[str, NodeTable], dimension: int) -> Floats:
    """Return the numbers that the file gives its nodes; all sections must agree on them."""
    if not tables:
        return np.arange(1.0, dimension + 1)
    first = next(iter(tables))
    nodes = tables[first].nodes
    for section, table in tables.items():
        if not np.array_equal(table.nodes, nodes):
            row = np.isin(table.nodes, nodes).argmin()
            raise InputError(
                f"line {table.lines[row]}: {section} has a node {figure(table.nodes[row])}, "
                f"but {first} has none"
            )
    return nodes


def _distances(
    entries: dict[str, Entry], tables: dict[str, NodeTable], dimension: int
) -> dict[str, Any]:
    weights = entries.get("EDGE_WEIGHT_SECTION")
    kind = "EXPLICIT" if weights else "EUC_2D"
    if declared := entries.get("EDGE_WEIGHT_TYPE"):
        kind = declared.word
        if kind not in WEIGHT_TYPES:
            raise declared.error(
                f"EDGE_WEIGHT_TYPE {quoted(kind)} is not supported; "
                f"these are: {', '.join(WEIGHT_TYPES)}"
            )
    needed = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    if needed not in entries:
        raise InputError(f"{needed} is missing; is the file cut short?")
    if weights and kind != "EXPLICIT":
        raise weights.error(f"there is a matrix, but EDGE_WEIGHT_TYPE is {kind}, not EXPLICIT")

    metric, rounding = WEIGHT_TYPES[kind]
    fields: dict[str, Any] = {"metric": metric, "rounding": rounding}
    if points := tables.get("NODE_COORD_SECTION") or tables.get("DISPLAY_DATA_SECTION"):
        fields["coordinates"] = points.values
        if kind == "EUC_2D" and (points.values % 1).any():
            fields["rounding"] = "exact"
    if weights:
        fields["matrix"] = read_matrix(weights, entries.get("EDGE_WEIGHT_FORMAT"), dimension)
    return fields


def _depot(entries: dict[str, Entry], nodes: Floats) -> int:
    if "DEPOT_SECTION" not in entries:
        return 0
    section = entries["DEPOT_SECTION"]
    depots = [number for number in section.numbers().tolist() if number != -1]
    if len(depots) > 1:
        raise section.error(
            f"DEPOT_SECTION lists {len(depots)} depots ({listed([figure(d) for d in depots])}), "
            "but only one depot is supported"
        )
    if depots and depots[0] not in nodes:
        raise section.error(f"the depot {figure(depots[0])} is not one of the nodes")
    return int(np.searchsorted(nodes, depots[0])) if depots else 0


def _stop_fields(
    entries: dict[str, Entry], tables: dict[str, NodeTable], nodes: Floats, depot: int
) -> dict[str, Any]:
    """Return the demands, times and requests. What the file says twice must agree."""
    said: list[tuple[str, str, Any]] = []
    if table := tables.get("DEMAND_SECTION"):
        said.append(("DEMAND_SECTION", "demands", table.values[:, 0]))
    if table := tables.get("TIME_WINDOW_SECTION"):
        said.append(("TIME_WINDOW_SECTION", "time_windows", table.values))
    if table := tables.get("SERVICE_TIME_SECTION"):
        said.append(("SERVICE_TIME_SECTION", "service_times", table.values[:, 0]))
    if "SERVICE_TIME" in entries:
        times = np.where(np.arange(len(nodes)) == depot, 0, entries["SERVICE_TIME"].number())
        said.append(("SERVICE_TIME", "service_times", times))
    if table := tables.get("PICKUP_AND_DELIVERY_SECTION"):
        requests = request_fields(nodes, table.values, table.lines.tolist())
        said += [("PICKUP_AND_DELIVERY_SECTION", *field) for field in requests.items()]
    fields: dict[str, Any] = {}
    for keyword, name, values in said:
        if not np.array_equal(fields.setdefault(name, values), values):
            what = name.replace("_", " ")
            raise entries[keyword].error(f"{keyword} contradicts the {what} given elsewhere")
    return fields
