"""Instances, solutions, their evaluation, file formats, a generator and benchmark sets."""

from .common.errors import InputError, InputWarning
from .evaluation.evaluation import Evaluation, Schedule, evaluate, schedule, unserved_reasons
from .evaluation.itinerary import Itinerary, itineraries
from .formats.reading import read_instance
from .formats.solution_files import read_solution, write_solution
from .formats.writing import write_instance
from .model.constraints import fleet_constraints
from .model.fleet import VehicleType
from .model.instance import Instance
from .model.solution import Solution
from .outputs.notebook import plot_routes, routes_dataframe
from .roads.instances import with_roads
from .sets.catalogue import SETS
from .sets.download import fetch
from .sets.generator import generate

__all__ = [
    "SETS",
    "Evaluation",
    "InputError",
    "InputWarning",
    "Instance",
    "Itinerary",
    "Schedule",
    "Solution",
    "VehicleType",
    "evaluate",
    "fetch",
    "fleet_constraints",
    "generate",
    "itineraries",
    "plot_routes",
    "read_instance",
    "read_solution",
    "routes_dataframe",
    "schedule",
    "unserved_reasons",
    "with_roads",
    "write_instance",
    "write_solution",
]
