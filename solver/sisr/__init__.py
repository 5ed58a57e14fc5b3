"""Adjacent string removal and greedy insertion with blinks (Christiaens and Vanden Berghe)."""

from .search import SisrParameters, SisrSearch

__all__ = ["SisrParameters", "SisrSearch"]
