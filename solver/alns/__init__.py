"""Adaptive large neighbourhood search, for every problem beyond the plain CVRP."""

from .parameters import AlnsParameters
from .search.phases import AlnsSearch

__all__ = ["AlnsParameters", "AlnsSearch"]
