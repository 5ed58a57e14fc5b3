"""The meaning of TSPLIB and VRPLIB files."""

from typing import Any

import numpy as np

from ..common.errors import InputError, figure, quoted
from ..common.limits import check_size
from ..common.values import positive_count
from ..draft import Draft
from ..instance import depot_first
from ..model.geometry import Floats
from ..model.node_order import node_order
from .keywords import Entry, NodeTable, node_table, split_entries
from .solomon import request_fields
from .vehicles import VEHICLE_KEYWORDS, fleet_fields
from .weights import distance_fields

NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("earliest", "latest"),
    "SERVICE_TIME_SECTION": ("service time",),
    "BACKHAUL_SECTION": ("return",),
    "PRIZE_SECTION": ("prize",),
    "RELEASE_TIME_SECTION": ("release time",),
    "PICKUP_AND_DELIVERY_SECTION": (
        *("demand", "earliest", "latest", "service time", "pickup", "delivery"),
    ),
}
COLUMN_SECTIONS = {
    "DEMAND_SECTION": "demands",
    "SERVICE_TIME_SECTION": "service_times",
    "BACKHAUL_SECTION": "returns",
    "PRIZE_SECTION": "prizes",
    "RELEASE_TIME_SECTION": "release_times",
}
NUMERIC_KEYS = {"CAPACITY": "capacity", "VEHICLES": "vehicles", "DISTANCE": "max_duration"}
KEYWORDS = {
    *NODE_SECTIONS,
    *NUMERIC_KEYS,
    *VEHICLE_KEYWORDS,
    *("NAME", "TYPE", "DIMENSION", "SERVICE_TIME", "DEPOT_SECTION"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "SCALE"),
}
REMARKS = {  # keys that cannot hold a constraint
    *("COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "AUTHOR", "AUTHORS", "DATE", "SOURCE"),
    *("DESCRIPTION", "BEST_KNOWN", "BKS", "OPTIMUM", "OPTIMAL_VALUE", "CREATED", "LOCATION"),
}
SYNONYMS = {
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
    "LINEHAUL_SECTION": "DEMAND_SECTION",
    "NUM_VEHICLES": "VEHICLES",
    "MAX_VEHICLES": "VEHICLES",
}
REQUEST_COLUMNS = ("DEMAND_SECTION", "TIME_WINDOW_SECTION")  # requests include these
TOUR_TYPES = ("TSP", "ATSP", "TSPTW")
TYPES: dict[str, tuple[str, ...]] = {  # each problem type, and the sections that it needs
    **dict.fromkeys(("CVRP", "VRP", "ACVRP", "DCVRP", "DVRP", "CCVRP"), ("DEMAND_SECTION",)),
    **dict.fromkeys(("VRPTW", "CVRPTW", "TSPTW", "MDVRPTW"), ("TIME_WINDOW_SECTION",)),
    **dict.fromkeys(("PDPTW", "PDP"), ("PICKUP_AND_DELIVERY_SECTION",)),
    **dict.fromkeys(("TSP", "ATSP"), ()),
    "HFVRP": ("CAPACITY_SECTION",),
    "MDVRP": ("DEPOT_SECTION",),
    "SDVRPTW": ("TIME_WINDOW_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"),
    "PCVRPTW": ("TIME_WINDOW_SECTION", "PRIZE_SECTION"),
    "MTVRPTWR": ("TIME_WINDOW_SECTION", "RELEASE_TIME_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"),
    "VRPB": ("BACKHAUL_SECTION",),
}
UNSUPPORTED_TYPES = {
    "OVRP": "open routes",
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
    fields: dict[str, Any] = {"name": name, "deliveries_first": kind == "VRPB"}
    fields |= distance_fields(entries, tables, dimension, is_tsplib=kind in ("TSP", "ATSP"))
    if "NAME" in entries:
        fields["name"] = entries["NAME"].text.split("\n")[0].strip().strip("\"'") or name
    if kind in TOUR_TYPES:
        fields.update(demands=np.zeros(dimension), capacity=1, vehicles=1)
    if kind == "CCVRP":
        fields["objective"] = "cumulative"
    fields.update({to: entries[key].number() for key, to in NUMERIC_KEYS.items() if key in entries})

    depots = _depots(entries, nodes)
    fields.update(_stop_fields(entries, tables, nodes, depots))
    given = {*entries, *(REQUEST_COLUMNS if "pickup_of" in fields else ())}
    for section in TYPES[kind]:
        if section not in given:
            raise InputError(f"{section} is missing; is the file cut short?")
    fields.update(fleet_fields(entries, nodes, depots))
    if "demands" not in fields:
        raise InputError("DEMAND_SECTION is missing; is the file cut short?")
    blamed = tables.get("DEMAND_SECTION") or next(iter(tables.values()), None)
    lines = blamed.lines.tolist() if blamed else [entries["EDGE_WEIGHT_SECTION"].line] * dimension
    fields = depot_first(fields, depots)
    if len(depots) > 1:  # so that messages and outputs number the nodes as a .sol file does
        fields["ids"] = [0, *range(len(depots), dimension), *range(1, len(depots))]
    return Draft(fields, [lines[row] for row in node_order(dimension, depots)])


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
                "remove it from the file to solve the rest"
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


def _depots(entries: dict[str, Entry], nodes: Floats) -> list[int]:
    if "DEPOT_SECTION" not in entries:
        return [0]
    section = entries["DEPOT_SECTION"]
    depots = np.unique([number for number in section.numbers().tolist() if number != -1])
    for depot in depots[~np.isin(depots, nodes)]:
        raise section.error(f"the depot {figure(depot)} is not one of the nodes")
    return np.searchsorted(nodes, depots).tolist() or [0]


def _stop_fields(
    entries: dict[str, Entry], tables: dict[str, NodeTable], nodes: Floats, depots: list[int]
) -> dict[str, Any]:
    """Return the demands, times and requests. What the file says twice must agree."""
    said: list[tuple[str, str, Any]] = [
        (section, name, tables[section].values[:, 0])
        for section, name in COLUMN_SECTIONS.items()
        if section in tables
    ]
    if table := tables.get("TIME_WINDOW_SECTION"):
        said.append(("TIME_WINDOW_SECTION", "time_windows", table.values))
    if "SERVICE_TIME" in entries:
        times = np.full(len(nodes), entries["SERVICE_TIME"].number())
        times[depots] = 0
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
