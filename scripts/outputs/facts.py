"""What can be said of any routes without a model: how full they are, their detours and waits."""

import numpy as np

from ...data.outputs.quantities import Kind, Quantities
from ...data.outputs.view import SolutionView
from ...data.outputs.wording import duration

DETOURS_NAMED = 3


def route_facts(view: SolutionView, quantities: Quantities) -> list[str]:
    if not view.routes:
        return []
    facts = (_utilisation(view), _detours(view, quantities), _waits(view))
    return [fact for fact in facts if fact]


def _utilisation(view: SolutionView) -> str:
    shares = [route.utilisation for route in view.routes]
    if not any(shares):
        return ""
    if len(shares) == 1:
        return f"The vehicle is {shares[0]:.0%} full."
    emptiest = min(view.routes, key=lambda route: route.utilisation)
    return (
        f"The vehicles are {np.mean(shares):.0%} full on average. "
        f"The emptiest is that of route {emptiest.name}, at {emptiest.utilisation:.0%}."
    )


def _detours(view: SolutionView, quantities: Quantities) -> str:
    detours = []
    for route in view.routes:
        nodes, legs = route.itinerary.nodes, route.itinerary.legs
        past = view.instance.distances(nodes[:-2], nodes[2:])
        extra = [0, *(legs[1:-1] + legs[2:] - past).tolist(), legs[-1]]  # the last, if it is open
        detours += [
            (extra[place], route.nodes[place], route.name)
            for place in route.stop_places
            if extra[place] > 0
        ]
    named = [
        f"{quantities.with_unit(length, Kind.DISTANCE)} for {view.instance.label(stop)} "
        f"on route {route}"
        for length, stop, route in sorted(detours, reverse=True)[:DETOURS_NAMED]
    ]
    return f"The longest detours, against driving past a stop: {'; '.join(named)}." if named else ""


def _waits(view: SolutionView) -> str:
    waits = {route.name: route.waiting for route in view.routes}
    longest = max(waits, key=waits.__getitem__)
    if not waits[longest]:
        return ""
    return (
        f"Waiting for time windows takes {duration(view.instance, sum(waits.values()))} in all, "
        f"and most on route {longest}: {duration(view.instance, waits[longest])}."
    )
