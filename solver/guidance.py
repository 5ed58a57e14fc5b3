"""Guidance as data: what `explain` learned, about restarts, settings and pairs of stops."""

import json
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..data import InputError, InputWarning
from ..data.common.errors import blaming, check_format_version
from .kernels.restarts import RestartRule
from .pairs.trees import PairTrees
from .ranges import check_number
from .settings.rules import SettingsRules

#: The format version that added each part. A file has the version of its newest part.
PART_VERSIONS = {"weights": 1, "settings": 2, "pairs": 3}
FORMAT_VERSION = max(PART_VERSIONS.values())
_SHIPPED = Path(__file__).with_name("guidance.json")
_MEAN_UTILISATION, _UTILISATION_SPREAD = "S19", "S20"
PAPER_WEIGHTS = {_MEAN_UTILISATION: 1, _UTILISATION_SPREAD: -1}
_LARGEST_WEIGHT = 1e9
#: The keys with which `explain` marks each part as noise.
NOISE_KEYS = {part: f"{part}_are_noise" for part in PART_VERSIONS}


@dataclass(frozen=True)
class Guidance:
    """Weights that time the elite pool's restarts, rules for settings, and trees for pairs.

    Attributes
    ----------
    weights
        By feature name: S19 is the mean capacity utilisation and S20 its standard deviation.
    importance
        The mean absolute SHAP value by feature name. The solver does not use it.
    settings
        How `guided` chooses its settings from the features; without them it keeps its defaults.
    shipped_parts
        The parts, "weights", "settings" or "pairs", that a solve takes from the shipped guidance.
        For a file, these are the parts that it lacks and those that `explain` marked as noise.
    pairs
        The trees by which `alns` ranks each stop's neighbours; without them it uses a formula.
    """

    weights: Mapping[str, float]
    importance: Mapping[str, float] = field(default_factory=dict, repr=False)
    settings: SettingsRules | None = field(default=None, repr=False)
    shipped_parts: tuple[str, ...] = field(default=(), repr=False, compare=False)
    pairs: PairTrees | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.weights, Mapping) or not (
            self.weights or self.settings or self.pairs
        ):
            raise InputError("the guidance has no weights")
        for name, weight in self.weights.items():
            if name not in PAPER_WEIGHTS:
                raise InputError(f"the guidance weighs {name!r}; only S19 and S20 can guide")
            check_number(f"the weight of {name}", weight, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)


def load_guidance(source: str | PathLike[str] | Guidance) -> Guidance | None:
    """Return the guidance "learned" or "paper", or that of a file; None for "off".

    A part of a file that `explain` marked as noise gets an `InputWarning`.
    """
    if isinstance(source, Guidance):
        return source
    if source == "off":
        return None
    if source == "paper":
        return Guidance(dict(PAPER_WEIGHTS))
    if not isinstance(source, str | PathLike):
        raise InputError(f"the guidance must be learned, paper, off or a file, not {source!r}")
    return _read_guidance(_SHIPPED if source == "learned" else Path(source))


def _read_guidance(path: Path) -> Guidance:
    with blaming(path):
        content = read_record(path)
        rules = SettingsRules.from_json(content["settings"]) if "settings" in content else None
        trees = PairTrees.from_json(content["pairs"]) if "pairs" in content else None
        guidance = Guidance(
            content.get("weights", {}), content.get("importance", {}), rules, pairs=trees
        )
        for key in NOISE_KEYS.values():
            if not isinstance(content.get(key, False), bool):
                raise InputError(f"{key} must be true or false")
    shipped_parts = []
    for part, key in NOISE_KEYS.items():
        if not getattr(guidance, part):
            shipped_parts.append(part)
        elif content.get(key):
            shipped_parts.append(part)
            warnings.warn(
                f"the {part} in {path} may be noise, since their model was no better than chance, "
                f"so the shipped ones are used instead. To use them anyway, set {key} to false",
                InputWarning,
                stacklevel=3,
            )
    return replace(guidance, shipped_parts=tuple(shipped_parts))


def with_shipped_parts(guidance: Guidance | None) -> Guidance | None:
    """Return the guidance that a solve follows: a file replaces only the parts that it has."""
    if guidance is None or not guidance.shipped_parts:
        return guidance
    shipped = _read_guidance(_SHIPPED)
    return replace(guidance, **{part: getattr(shipped, part) for part in guidance.shipped_parts})


def read_record(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(
            f"cannot read the guidance ({error.strerror}); "
            "give learned, paper, off or a file written by `routelens explain`"
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"the guidance is not valid JSON ({error})") from None
    if not isinstance(content, dict) or "format_version" not in content:
        raise InputError("not a guidance file, as it has no format_version")
    check_format_version(content["format_version"], FORMAT_VERSION)
    return content


def restart_rule(guidance: Guidance | None, patience: int) -> RestartRule:
    """Return the rule for a pool that, unguided, restarts after a stall of `patience`."""
    if guidance is None or not guidance.weights:
        return RestartRule(False, 0.0, 0.0, patience)
    mean, spread = (
        guidance.weights.get(name, 0) for name in (_MEAN_UTILISATION, _UTILISATION_SPREAD)
    )
    return RestartRule(True, float(mean), float(spread), patience)
