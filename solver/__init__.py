"""Solving: `solve`, its result, and the methods' parameters."""

from .alns import AlnsParameters
from .guidance import Guidance, load_guidance
from .guided import GuidedParameters
from .methods import METHODS, PARAMETERS, choose_method, compile_method
from .ms import MsParameters
from .result import Interrupted, OperatorStats, Progress, Result
from .sisr import SisrParameters
from .solving import default_time_limit, solve

__all__ = [
    "METHODS",
    "PARAMETERS",
    "AlnsParameters",
    "Guidance",
    "GuidedParameters",
    "Interrupted",
    "MsParameters",
    "OperatorStats",
    "Progress",
    "Result",
    "SisrParameters",
    "choose_method",
    "compile_method",
    "default_time_limit",
    "load_guidance",
    "solve",
]
