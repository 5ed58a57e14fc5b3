"""The version stamp on stored data sets and models, and where the bundled ones are."""

from pathlib import Path

from ..data import InputError

FORMAT_VERSION = 1
BUNDLED_TABLE = Path(__file__).parent / "bundled" / "xml100.parquet"
BUNDLED_MODEL = Path(__file__).parent / "bundled" / "model.json"


def check_version(version: object, path: Path) -> None:
    if not isinstance(version, int):
        raise InputError(f"{path} has no valid format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, but this routelens reads up to "
            f"{FORMAT_VERSION}: upgrade routelens"
        )
