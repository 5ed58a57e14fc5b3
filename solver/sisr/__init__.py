"""Adjacent string removal and greedy insertion with blinks (Christiaens and Vanden Berghe)."""

from .parameters import SisrParameters
from .search import SisrSearch

__all__ = ["SisrParameters", "SisrSearch"]
