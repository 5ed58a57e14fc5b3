"""How a TSPLIB or VRPLIB file measures and rounds its distances."""

from typing import Any

from ..common.errors import InputError, figure, quoted
from ..model.geometry import MOST_DECIMALS, SELF_ROUNDING_METRICS, rounding_name
from .keywords import Entry, NodeTable
from .matrices import read_matrix

WEIGHT_TYPES = {  # the metric and the rounding of each EDGE_WEIGHT_TYPE
    "EUC_2D": ("euclidean", "nearest"),
    "CEIL_2D": ("euclidean", "ceil"),
    "FLOOR_2D": ("euclidean", "truncate0"),
    "EXACT_2D": ("euclidean", "exact"),
    "MAN_2D": ("manhattan", "nearest"),
    "MAX_2D": ("maximum", "nearest"),
    "ATT": ("att", "ceil"),
    "GEO": ("geo", "ceil"),
    "GREAT_CIRCLE": ("great-circle", "exact"),
    "EXPLICIT": ("explicit", "exact"),
}


def distance_fields(
    entries: dict[str, Entry], tables: dict[str, NodeTable], dimension: int, *, is_tsplib: bool
) -> dict[str, Any]:
    """`is_tsplib` says that EUC_2D rounds even where the coordinates are fractional."""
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
        if kind == "EUC_2D" and (points.values % 1).any() and not is_tsplib:
            fields["rounding"] = "exact"
    if "SCALE" in entries:
        fields["rounding"] = _scaled_rounding(entries["SCALE"], kind)
    if weights:
        fields["matrix"] = read_matrix(weights, entries.get("EDGE_WEIGHT_FORMAT"), dimension)
    return fields


def _scaled_rounding(entry: Entry, kind: str) -> str:
    """LKH-3 scales distances and times alike before rounding, so SCALE just sets the decimals."""
    scales, scale = [10**decimals for decimals in range(MOST_DECIMALS + 1)], entry.number()
    if scale not in scales:
        raise entry.error(f"SCALE must be a power of ten up to {scales[-1]:,}, not {figure(scale)}")
    if WEIGHT_TYPES[kind][0] in SELF_ROUNDING_METRICS and scale != 1:
        raise entry.error(f"{kind} defines its own rounding, so it takes no SCALE")
    rule = {"FLOOR_2D": "truncate", "CEIL_2D": "ceil"}.get(kind, "nearest")
    return rounding_name(rule, scales.index(scale))
