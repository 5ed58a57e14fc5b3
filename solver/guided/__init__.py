"""The default method: an elite pool of annealed solutions, recombined by path relinking."""

from .parameters import GuidedParameters
from .search import GuidedSearch

__all__ = ["GuidedParameters", "GuidedSearch"]
