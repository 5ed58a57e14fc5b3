"""Solver specifications such as `hgs` or `guided:guidance=off:workers=2`."""

import math
import re
from dataclasses import dataclass, fields
from types import NoneType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from ...data import InputError
from .peers import PEERS

ALIASES = {"ails-ii": "ails", "ailsii": "ails"}
BOOLEANS = {"true": True, "on": True, "false": False, "off": False}


@dataclass(frozen=True)
class SolverSpec:
    """A peer or one of our methods, with the options that it runs with."""

    label: str  # the same however the user spelt the name or ordered the options
    name: str
    time_factor: float = 1.0
    workers: int | Literal["all"] = 1
    guidance: Any = "learned"  # a file is read here, because a worker may not see it
    parameters: Any = None

    @property
    def is_peer(self) -> bool:
        return self.name in PEERS


def parse_solvers(text: str) -> list[SolverSpec]:
    """Parse a comma-separated list, dropping repeats."""
    specs = [_parse_solver(part.strip()) for part in text.split(",") if part.strip()]
    if not specs:
        raise InputError("--solvers names no solver")
    return list({spec.label: spec for spec in specs}.values())


def _parse_solver(text: str) -> SolverSpec:
    # A colon followed by a slash belongs to a Windows path.
    name, *settings = re.split(r":(?![\\/])", text)
    name = ALIASES.get(name.lower(), name.lower())
    try:
        options = _split_options(settings)
        label = ":".join([name, *(f"{key}={value}" for key, value in sorted(options.items()))])
        time_factor = _parse_value("time_factor", options.pop("time_factor", "1"), float)
        if time_factor <= 0:
            raise InputError("time_factor must be positive")
        if name not in PEERS:
            return SolverSpec(label, name, time_factor, **_method_options(name, options))
        if options:
            raise InputError("a peer runs with its defaults, and takes only time_factor")
        return SolverSpec(label, name, time_factor)
    except ValueError as error:
        raise InputError(f"solver '{text}': {error}") from None


def _split_options(settings: list[str]) -> dict[str, str]:
    options = {}
    for setting in settings:
        key, _, value = setting.partition("=")
        key = key.replace("-", "_")
        if not value:
            raise InputError(f"expected option=value, not '{setting}'")
        if key in options:
            raise InputError(f"{key} is given twice")
        options[key] = value
    return options


def _method_options(method: str, options: dict[str, str]) -> dict[str, Any]:
    from ...solver.guidance import load_guidance
    from ...solver.methods import METHODS, PARAMETERS

    known = [*METHODS, *PEERS]
    if method not in known:
        raise InputError(f"no such solver; choose from {', '.join(known)}")

    workers = _parse_value("workers", options.pop("workers", "1"), int | Literal["all"])
    if workers != "all" and workers < 1:
        raise InputError("workers must be at least 1")
    guidance: Any = options.pop("guidance", "learned")
    if guidance not in ("learned", "paper", "off"):
        guidance = load_guidance(guidance)
    parameters = _parse_parameters(PARAMETERS.get(method), options) if options else None
    return {"workers": workers, "guidance": guidance, "parameters": parameters}


def _parse_parameters(parameter_type: Any, options: dict[str, str]) -> Any:
    names = [field.name for field in fields(parameter_type)] if parameter_type else []
    for key in options:
        if key not in names:
            known = ", ".join(["guidance", "workers", "time_factor", *names])
            raise InputError(f"no option '{key}'; choose from {known}")
    types = get_type_hints(parameter_type)
    return parameter_type(**{key: _parse_value(key, options[key], types[key]) for key in options})


def _parse_value(key: str, text: str, annotation: Any) -> Any:
    try:
        return _convert(text, annotation)
    except KeyError, ValueError:
        expected = annotation.__name__ if isinstance(annotation, type) else annotation
        raise InputError(f"{key} must be {expected}, not '{text}'") from None


def _convert(text: str, annotation: Any) -> Any:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Union:
        if NoneType in arguments and text.lower() == "none":
            return None
        for alternative in arguments:
            try:
                return _convert(text, alternative)
            except KeyError, ValueError:
                continue
    elif origin is tuple:
        return tuple(_convert(part, arguments[0]) for part in text.split("+"))
    elif origin is Literal:
        return {str(choice): choice for choice in arguments}[text]
    elif annotation is bool:
        return BOOLEANS[text.lower()]
    elif annotation in (int, str) or (annotation is float and math.isfinite(float(text))):
        return annotation(text)
    raise ValueError(text)
