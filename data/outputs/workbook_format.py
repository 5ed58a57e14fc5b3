"""What the writer and the reader of a plan's workbook agree on."""

import re

WORKBOOK_FORMAT_VERSION = 1
LONGEST_TAB = 31


def tab_name(title: str) -> str:
    """Return a title without what the tab of a sheet cannot hold."""
    plain = re.sub(r"[][:*?/\\\x00-\x1f\ud800-\udfff]", " ", title)
    return plain[:LONGEST_TAB].strip("' ") or "Route"
