"""Multiple Search and Guided Multiple Search (Herdianto, Billot, Lucas and Sevaux)."""

from .parameters import MsParameters
from .search import GuidedMsSearch, MsSearch

__all__ = ["GuidedMsSearch", "MsParameters", "MsSearch"]
