"""Solving: `solve`, its result, and the methods' parameters."""

from .alns import AlnsParameters
from .balance import Balance
from .changes import PlanChanges, plan_changes
from .guidance import Guidance, load_guidance
from .guided import GuidedParameters
from .methods import METHODS, choose_method, compile_method
from .ms import MnsTsParameters, MsParameters
from .result import Interrupted, OperatorStats, Progress, Result
from .settings.record import GuidedSettings
from .settings.rules import SettingsChoice
from .sisr import SisrParameters
from .solving import solve

__all__ = [
    "METHODS",
    "AlnsParameters",
    "Balance",
    "Guidance",
    "GuidedParameters",
    "GuidedSettings",
    "Interrupted",
    "MnsTsParameters",
    "MsParameters",
    "OperatorStats",
    "PlanChanges",
    "Progress",
    "Result",
    "SettingsChoice",
    "SisrParameters",
    "choose_method",
    "compile_method",
    "load_guidance",
    "plan_changes",
    "solve",
]
