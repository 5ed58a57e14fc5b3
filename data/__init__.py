"""Instances, solutions, their evaluation, file formats, a generator and benchmark sets."""

from .errors import InputError
from .evaluation import Evaluation, Schedule, evaluate, schedule
from .formats.reading import read_instance
from .formats.solution_files import read_solution, write_solution
from .formats.writing import write_instance
from .instance import Instance
from .sets.catalogue import SETS
from .sets.download import fetch
from .sets.generator import generate
from .solution import Solution

__all__ = [
    "SETS",
    "Evaluation",
    "InputError",
    "Instance",
    "Schedule",
    "Solution",
    "evaluate",
    "fetch",
    "generate",
    "read_instance",
    "read_solution",
    "schedule",
    "write_instance",
    "write_solution",
]
