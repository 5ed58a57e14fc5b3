"""Stored data sets and models: their kinds, their version, and where the bundled ones are."""

from pathlib import Path

FORMAT_VERSION = 1
#: What the rows of a data set can be.
SOLUTIONS, EDGES, SETTINGS, PAIRS = "solutions", "edges", "settings", "pairs"
BUNDLED_DATASET = Path(__file__).parent / "bundled" / "xml100.parquet"
BUNDLED_MODEL = Path(__file__).parent / "bundled" / "model.json"
