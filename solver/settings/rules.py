"""Learned settings as plain data: boosted stumps, summed into a step function for each feature."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

from ...data import InputError
from ..ranges import check_number
from .features import BUDGET, EARLY_FEATURES, FLAGS
from .record import LEARNED, GuidedSettings, learned_settings

#: A feature may pass the range that training saw by this factor before it counts as unseen.
_MARGIN = 2.0
#: A feature that moves a setting by a smaller factor is not given as a reason.
_LEAST_FACTOR = 1.05


@dataclass(frozen=True)
class Effect:
    """How one feature scales one setting. A factor is the exponential of a SHAP value."""

    thresholds: tuple[float, ...]
    factors: tuple[float, ...]  #: up to each threshold, and above the last

    def factor(self, value: float) -> float:
        return self.factors[bisect_left(self.thresholds, value)]


class Reason(NamedTuple):
    """The `feature`, at this `value`, multiplied the `setting` by `factor`."""

    setting: str
    feature: str
    value: float
    factor: float


@dataclass(frozen=True)
class SettingsChoice:
    """The settings that `guided` ran with, and why.

    Attributes
    ----------
    settings
    source
        "learned", "default", or "given" if the parameters held them.
    reasons
        For learned settings, what each feature did to each, the strongest first.
    note
        Why the defaults were used.
    """

    settings: GuidedSettings
    source: str
    reasons: tuple[Reason, ...] = ()
    note: str = ""

    @classmethod
    def default(cls, why: str) -> Self:
        return cls(GuidedSettings(), "default", note=why)

    def sentences(self) -> list[str]:
        """Say where the settings came from, and then what moved each."""
        lines = [f"The search ran with {self.source} settings{self.note and ', as '}{self.note}."]
        for setting in dict.fromkeys(reason.setting for reason in self.reasons):
            causes = (
                f"times {factor:.2f} for {EARLY_FEATURES[feature].lower()} ({_rounded(value)})"
                for name, feature, value, factor in self.reasons
                if name == setting
            )
            value = getattr(self.settings, setting)
            limit = ", an end of its range" if value in LEARNED[setting] else ""
            lines.append(f"{setting} is {_rounded(value)}{limit}: {'; '.join(causes)}.")
        return lines

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"reasons": [reason._asdict() for reason in self.reasons]}


@dataclass(frozen=True)
class SettingsRules:
    """Each setting is its `base` times its `effects`, within the range that training tried."""

    base: Mapping[str, float]
    effects: Mapping[str, Mapping[str, Effect]]  #: by setting and feature
    seen: Mapping[str, tuple[float, float]]  #: each feature's range in training

    def choose(self, features: Mapping[str, float]) -> SettingsChoice:
        for name, (low, high) in self.seen.items():
            if name in FLAGS and features[name] > high:
                return SettingsChoice.default(f"the guidance has not seen {FLAGS[name].lower()}")
            # No budget is too large: settings that suit a short run do no harm in a longer one.
            if not _is_near(features[name], low, math.inf if name == BUDGET else high):
                note = (
                    f"the {EARLY_FEATURES[name].lower()} ({_rounded(features[name])}) is far from "
                    f"what the settings were learned on ({_rounded(low)} to {_rounded(high)})"
                )
                return SettingsChoice.default(note)
        values, reasons = dict(self.base), []
        for setting, effects in self.effects.items():
            for name, effect in effects.items():
                factor = effect.factor(features[name])
                values[setting] *= factor
                if max(factor, 1 / factor) >= _LEAST_FACTOR:
                    reasons.append(Reason(setting, name, features[name], factor))
        reasons.sort(key=lambda reason: -abs(math.log(reason.factor)))
        return SettingsChoice(learned_settings(values), "learned", tuple(reasons))

    @classmethod
    def from_json(cls, record: Any) -> Self:
        """The inverse of `dataclasses.asdict`, for a file that anyone may have edited."""
        try:
            rules = cls(
                base=dict(record["base"]),
                effects={
                    setting: {name: _effect(**steps) for name, steps in effects.items()}
                    for setting, effects in record["effects"].items()
                },
                seen={
                    name: (float(low), float(high)) for name, (low, high) in record["seen"].items()
                },
            )
        except InputError:
            raise
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InputError(f"the settings are malformed ({error!r})") from None
        for setting in (*rules.base, *rules.effects):
            if setting not in LEARNED:
                raise InputError(f"{setting!r} is not a setting that guidance can choose")
            check_number(f"the base of {setting}", rules.base.get(setting), 1e-9, 1e9)
        for name in set(rules.seen).union(*rules.effects.values()):
            if name not in EARLY_FEATURES:
                raise InputError(
                    f"the settings depend on {name!r}, which the solver does not compute"
                )
        return rules


def _is_near(value: float, low: float, high: float) -> bool:
    """Only a size can be too small. A share may be 0 without the instance being unusual."""
    return (low / _MARGIN if low >= 1 else -math.inf) <= value <= _MARGIN * high + 0.05


def _effect(thresholds: list[float], factors: list[float]) -> Effect:
    for factor in factors:
        check_number("a factor of a setting", factor, 1e-6, 1e6)
    for threshold in thresholds:
        check_number("a threshold of a setting", threshold, -1e15, 1e15)
    if len(factors) != len(thresholds) + 1 or thresholds != sorted(thresholds):
        raise InputError("an effect needs rising thresholds, and one more factor than thresholds")
    return Effect(tuple(map(float, thresholds)), tuple(factors))


def _rounded(value: float) -> str:
    """Keep three digits, but write a large number in full."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
