"""The version stamp on stored data sets and models, and where the bundled ones are."""

from pathlib import Path

FORMAT_VERSION = 1
BUNDLED_TABLE = Path(__file__).parent / "bundled" / "xml100.parquet"
BUNDLED_MODEL = Path(__file__).parent / "bundled" / "model.json"
