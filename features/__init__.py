"""Numbers that describe an instance (I01 to I09) and a solution of it (S01 to S22)."""

from .catalogue import FEATURES
from .extraction import extract

__all__ = ["FEATURES", "extract"]
