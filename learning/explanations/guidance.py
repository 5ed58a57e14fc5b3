"""The file that the solver reads. Three kinds of model each write a part of it."""

import json
import re
from pathlib import Path
from typing import Any

from ...data.common.errors import blaming
from ...data.common.files import write_atomically
from ...solver.guidance import PART_VERSIONS, read_record

#: To put on one line. The line break keeps brackets in a feature's name from matching.
_LIST_OF_NUMBERS = re.compile(r"\[\n[-+.,\deE\s]+\]")


def update_guidance(path: Path, part: dict[str, Any]) -> None:
    """Replace these keys of the guidance, and keep its others."""
    with blaming(path):
        record = (read_record(path) if path.exists() else {"format_version": 1}) | part
    # Older releases must refuse what they would ignore.
    record["format_version"] = max(PART_VERSIONS.get(key, 1) for key in record)
    text = json.dumps(record, indent=2)
    write_atomically(
        path, _LIST_OF_NUMBERS.sub(lambda found: json.dumps(json.loads(found[0])), text) + "\n"
    )
