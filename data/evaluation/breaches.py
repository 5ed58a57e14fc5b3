"""A broken rule as a record, and the sentences that are made from such records."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from ..common.errors import listed, quoted
from ..model.declarations import Unit
from ..model.problem import RoutingProblem
from ..model.solution import Solution, route_label


@dataclass(frozen=True, slots=True)
class Breach:
    """A rule that a solution breaks.

    Attributes
    ----------
    rule : str
        The name of the field that sets the rule, such as "capacity" or "max_shift".
    route : int or None
        The index of the route, from 0. None if the fault lies with the solution as a whole.
    stop : int or None
        The node at which the rule is first broken. For a load or a break, the node just left.
    excess : float
        How far the amount is above the limit. It is 1 for a rule that has no amount.
    amount, limit : float or None
    other : int or None
        A second node, such as the end of a banned leg or the other end of a request.
    subject : str
        The words with which its sentence names a load, a skill or a break.
    vehicle_type : int or None
        The type of the route, or the one that is used too often.
    """

    rule: str
    route: int | None = None
    stop: int | None = None
    excess: float = 1.0
    amount: float | None = None
    limit: float | None = None
    other: int | None = None
    subject: str = ""
    vehicle_type: int | None = None
    unit: Unit | None = field(default=None, repr=False)
    #: The sentence, with the attributes in braces. One with {stops} or {subjects} lists several.
    wording: str = field(default="", repr=False, compare=False)


def exceeded(rule: str, amount: float, limit: float, wording: str, **facts: Any) -> Breach:
    """Return the breach of a rule that has an amount."""
    amount, limit = float(amount), float(limit)
    return Breach(rule, excess=amount - limit, amount=amount, limit=limit, wording=wording, **facts)


def sentences(
    problem: RoutingProblem, breaches: Iterable[Breach], solution: Solution | None = None
) -> tuple[str, ...]:
    """Put breaches into words. Stops that are unserved, for example, share one sentence.

    Routes have the names that the solution gives them.
    """
    written = []
    for wording, group in groupby(breaches, key=lambda breach: breach.wording):
        if "{stops}" in wording:
            stops = [problem.label(each.stop) for each in group if each.stop is not None]
            written.append(wording.format(stops=listed(stops)))
        elif "{subjects}" in wording:
            written.append(wording.format(subjects=listed([each.subject for each in group])))
        else:
            written += [_sentence(problem, breach, solution) for breach in group]
    return tuple(written)


def _sentence(problem: RoutingProblem, breach: Breach, solution: Solution | None) -> str:
    fault = breach.wording.format(**_in_words(problem, breach))
    if breach.route is None:
        return fault
    vehicle = problem.vehicle_types[breach.vehicle_type or 0]
    name = f" ({quoted(vehicle.name)})" if problem.fleet else ""
    route = solution.label(breach.route) if solution else route_label(breach.route + 1)
    return f"{route}{name} {fault}"


def _in_words(problem: RoutingProblem, breach: Breach) -> dict[str, str]:
    words = {"subject": breach.subject}
    for name in ("stop", "other"):
        if (node := getattr(breach, name)) is not None:
            words[name] = problem.label(node)
    for name in ("amount", "limit"):
        if (value := getattr(breach, name)) is not None:
            words[name] = problem.labels.amount(value, breach.unit)
    return words
