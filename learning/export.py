"""Write the guidance that the solver reads."""

import json
from pathlib import Path

import pandas as pd

from ..data.files import write_atomically
from ..solver.guidance import SHIPPED
from .findings import guidance_weights
from .model import Model


def write_guidance(path: Path, importance: pd.DataFrame | None, swap_model: Model | None) -> None:
    """Write what was learned of solutions and of swaps. A missing part is the shipped one."""
    record = json.loads(SHIPPED.read_bytes())
    if importance is not None:
        record["weights"] = guidance_weights(importance)
        record["importance"] = importance["shap"].round(6).to_dict()
    if swap_model is not None:
        record["swap_trees"] = [tree._asdict() for tree in swap_model.ensemble.trees]
    # A line for each key: indenting would give each number of the trees a line.
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")
