"""Instances, solutions, their evaluation, file formats, a generator and benchmark sets."""

from .common.errors import InputError, InputWarning
from .evaluation.breaches import Breach
from .evaluation.evaluation import Evaluation, Schedule, evaluate, itineraries, schedule
from .evaluation.itinerary import Itinerary
from .evaluation.reasons import UnservedReason, unserved_reasons, why_unserved
from .evaluation.steps import Step
from .formats.reading import read_instance
from .formats.writing import write_instance
from .instance import Instance
from .model.breaks import Break
from .model.constraints import fleet_constraints
from .model.fleet import VehicleType
from .model.network import Profile
from .model.solution import Solution
from .outputs.notebook import plot_routes, routes_dataframe
from .plans.files import read_solution, write_solution
from .roads.instances import with_roads
from .sets.catalogue import SETS
from .sets.days import write_day
from .sets.download import fetch
from .sets.generator import generate
from .tables.problem import instance_from_dataframe

Instance._read_table = instance_from_dataframe

__all__ = [
    "SETS",
    "Breach",
    "Break",
    "Evaluation",
    "InputError",
    "InputWarning",
    "Instance",
    "Itinerary",
    "Profile",
    "Schedule",
    "Solution",
    "Step",
    "UnservedReason",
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
    "why_unserved",
    "with_roads",
    "write_day",
    "write_instance",
    "write_solution",
]
