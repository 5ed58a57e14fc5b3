"""What a reader has to tell the user besides the instance itself."""

import warnings
from dataclasses import dataclass, field

from .errors import InputWarning


class TravelNote(str):
    """A line of `how_read` on where the travel times come from, which new roads replace."""


@dataclass
class Notes:
    how_read: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def raise_warnings(self, stacklevel: int) -> None:
        """Warn of each. `stacklevel` counts from the caller, as in `warnings.warn`."""
        for message in self.warnings:
            warnings.warn(message, InputWarning, stacklevel=stacklevel + 1)
