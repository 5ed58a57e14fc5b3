"""The solvers of Herdianto, Billot, Lucas and Sevaux: `ms`, `guided-ms` and their baseline."""

from .mns_ts import MnsTsParameters, MnsTsSearch
from .parameters import MsParameters
from .search import GuidedMsSearch, MsSearch

__all__ = ["GuidedMsSearch", "MnsTsParameters", "MnsTsSearch", "MsParameters", "MsSearch"]
