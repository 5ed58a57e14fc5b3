"""Adaptive large neighbourhood search, for every problem beyond the plain CVRP."""

from .parameters import AlnsParameters
from .phases.run import AlnsSearch

__all__ = ["AlnsParameters", "AlnsSearch"]
