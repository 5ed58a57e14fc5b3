"""Sentences on how full the routes are, and on their detours and waits."""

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
        f"The emptiest is that of {emptiest.label}, at {emptiest.utilisation:.0%}."
    )


def _detours(view: SolutionView, quantities: Quantities) -> str:
    detours = []
    for route in view.routes:
        nodes, legs = route.itinerary.nodes, route.itinerary.legs
        past = route.itinerary.network.distances(nodes[:-2], nodes[2:])
        extra = [0, *(legs[1:-1] + legs[2:] - past).tolist(), legs[-1]]  # the last, if it is open
        if route.start_depot is None:
            extra[1] = legs[2:3].sum()
        detours += [
            (extra[place], route.nodes[place], route.label)
            for place in route.stop_places
            if extra[place] > 0
        ]
    named = [
        f"{quantities.with_unit(length, Kind.DISTANCE)} for {view.instance.label(stop)} on {route}"
        for length, stop, route in sorted(detours, reverse=True)[:DETOURS_NAMED]
    ]
    return f"The longest detours, against driving past a stop: {'; '.join(named)}." if named else ""


def _waits(view: SolutionView) -> str:
    waits = {route.label: route.waiting for route in view.routes}
    longest = max(waits, key=waits.__getitem__)
    if not waits[longest]:
        return ""
    return (
        f"Waiting for time windows takes {duration(view.instance, sum(waits.values()))} in all, "
        f"and most on {longest}: {duration(view.instance, waits[longest])}."
    )
