"""Instances, solutions, their evaluation, file formats, a generator and benchmark sets."""

from .benchmark_sets import SETS
from .download import fetch
from .errors import InputError
from .evaluation import Evaluation, Schedule, evaluate, schedule
from .generator import generate
from .instance import Instance
from .reading import read_instance
from .solution import Solution
from .solution_files import read_solution, write_solution
from .writing import write_instance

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
