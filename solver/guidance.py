"""Guidance as data: what `explain` learned, and the restart rule that it drives."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from ..data import InputError
from .kernels.restarts import RestartRule

FORMAT_VERSION = 1
_SHIPPED = Path(__file__).with_name("guidance.json")
_MEAN_UTILISATION, _UTILISATION_SPREAD = "S19", "S20"


@dataclass(frozen=True)
class Guidance:
    """Weights on the features that time the restarts of the elite pool.

    Attributes
    ----------
    weights
        By feature name: S19 is the mean capacity utilisation and S20 its standard deviation.
    importance
        The mean absolute SHAP value by feature name. The solver does not use it.
    """

    weights: Mapping[str, float]
    importance: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.weights, Mapping) or not self.weights:
            raise InputError("the guidance has no weights")
        for name, weight in self.weights.items():
            if name not in (_MEAN_UTILISATION, _UTILISATION_SPREAD):
                raise InputError(f"the guidance weighs {name!r}; only S19 and S20 can guide")
            if not isinstance(weight, int | float) or not math.isfinite(weight):
                raise InputError(f"the guidance's weight for {name} is {weight!r}, not a number")


def load_guidance(source: str | PathLike[str] | Guidance) -> Guidance | None:
    """Return the guidance "learned" or "paper", or that of a file; None for "off"."""
    if isinstance(source, Guidance):
        return source
    if source == "off":
        return None
    if source == "paper":
        return Guidance({_MEAN_UTILISATION: 1.0, _UTILISATION_SPREAD: -1.0})
    path = _SHIPPED if source == "learned" else Path(source)
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the guidance ({error.strerror}); "
            "give learned, paper, off or a file written by `routelens explain`"
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: the guidance is not valid JSON ({error})") from None
    version = content.get("format_version") if isinstance(content, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{path}: not a guidance file, as it has no format_version")
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: guidance format {version} needs a newer routelens")
    try:
        return Guidance(content.get("weights", {}), content.get("importance", {}))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def restart_rule(guidance: Guidance | None, patience: int) -> RestartRule:
    """Return the rule for a pool that, unguided, restarts after a stall of `patience`."""
    if guidance is None:
        return RestartRule(False, 0.0, 0.0, patience)
    mean, spread = (
        guidance.weights.get(name, 0) for name in (_MEAN_UTILISATION, _UTILISATION_SPREAD)
    )
    return RestartRule(True, float(mean), float(spread), patience)
