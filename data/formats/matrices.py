"""TSPLIB's nine layouts of an explicit distance matrix."""

import numpy as np

from ..common.errors import counted, quoted
from ..model.geometry import Floats
from .keywords import Entry

# A symmetric matrix's upper triangle by columns is its lower triangle by rows.
TRIANGLES = {  # layout: (fills the lower triangle row by row, includes the diagonal)
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}


def read_matrix(section: Entry, declared_layout: Entry | None, dimension: int) -> Floats:
    layout = declared_layout.word if declared_layout else "FULL_MATRIX"
    if layout == "FULL_MATRIX":
        return _weights(section, layout, dimension, dimension**2).reshape(dimension, dimension)
    if layout not in TRIANGLES:
        raise (declared_layout or section).error(
            f"EDGE_WEIGHT_FORMAT {quoted(layout)} is not a matrix layout; "
            f"these are: FULL_MATRIX, {', '.join(TRIANGLES)}"
        )
    is_lower, has_diagonal = TRIANGLES[layout]
    count = dimension * (dimension + (1 if has_diagonal else -1)) // 2
    weights = _weights(section, layout, dimension, count)
    lower = np.tri(dimension, k=0 if has_diagonal else -1, dtype=bool)
    cells = lower if is_lower else lower.T
    matrix = np.zeros((dimension, dimension))
    matrix[cells] = matrix.T[cells] = weights
    return matrix


def _weights(section: Entry, layout: str, dimension: int, count: int) -> Floats:
    weights = section.numbers(may_be_infinite=True)
    if len(weights) != count:
        raise section.error(
            f"EDGE_WEIGHT_SECTION has {counted(len(weights), 'number')}, but "
            f"EDGE_WEIGHT_FORMAT {layout} with DIMENSION {dimension} needs {count}"
        )
    return weights
