"""The page of `--report`: one HTML file that needs nothing else."""

import math
from itertools import accumulate
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ... import learning
from ...data.files import write_atomically
from ...data.outputs import wording
from ...data.outputs.route_table import TEXT_COLUMNS, load_headings, route_table
from ...data.outputs.view import RouteView, SolutionView
from ...features import FEATURES
from . import charts
from .facts import route_facts

MOST_STOPS_LISTED = 1500


def write_report(path: Path, view: SolutionView) -> None:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("page")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    route_map = charts.route_map(view)
    heaviest = max((operator.weight for operator in view.operators), default=0) or 1
    route_headings, route_rows = route_table(view, _listed_routes(view))
    loads = load_headings(view, "On board") if view.has_fleet else ["Load"]
    differences = learning.unlike_training_data(view.instance, view.solution)
    page = templates.get_template("report.html").render(
        name=view.instance.name,
        problem=wording.describe_problem(view.instance),
        search=wording.describe_search(view),
        settings=wording.describe_settings(view),
        figures=wording.key_figures(view),
        cost=wording.describe_cost(view),
        faults=view.evaluation.violations,
        unserved=" ".join(wording.describe_unserved(view)),
        depots=view.instance.num_depots,
        map=route_map,
        loads=charts.load_chart(view),
        convergence=charts.convergence_chart(view),
        operators=[(each, round(100 * each.weight / heaviest)) for each in view.operators],
        facts=route_facts(view),
        differences=differences,
        explanation=None if differences else _explanation(view),
        route_headings=route_headings,
        route_rows=route_rows,
        text_columns=TEXT_COLUMNS,
        stop_headings=["Stop", *loads, "Distance", *(["Arrival", "Start"] * view.is_timed)],
        data={
            "x": route_map["x"],
            "y": route_map["y"],
            "ids": view.ids,
            "customers": view.instance.num_customers,
            "routes": [_route_details(view, route) for route in view.routes],
        },
    )
    write_atomically(path, page)


def _listed_routes(view: SolutionView) -> list[RouteView]:
    stops_before = accumulate((len(route.stops) for route in view.routes), initial=0)
    listed = zip(view.routes, stops_before, strict=False)
    return [route for route, before in listed if before < MOST_STOPS_LISTED]


def _route_details(view: SolutionView, route: RouteView) -> dict[str, Any]:
    """What the panel beside the map says about a highlighted route."""
    loads = route.itinerary.loads.T.tolist() if view.has_fleet else [route.load]
    columns = [list(map(wording.number, values[1:])) for values in (*loads, route.distance)]
    if view.is_timed:
        for times in (route.arrival, route.start):
            columns.append([wording.moment(view.instance, time) for time in times[1:]])
    facts = f"{wording.counted(len(route.stops), 'stop')}, {route.utilisation:.0%} full"
    if view.has_fleet:
        facts += f"; {wording.describe_route(view, route)}"
    return {"nodes": route.nodes, "columns": columns, "facts": facts}


def _explanation(view: SolutionView) -> dict[str, Any]:
    explanation = learning.explain_solution(view.instance, view.solution)
    contributions = {name: explanation.contributions.get(name, 0.0) for name in FEATURES}
    strongest = max(map(abs, contributions.values())) or 1
    features = [
        {
            "name": name,
            "meaning": FEATURES[name],
            "value": "n/a" if math.isnan(value := explanation.values[name]) else f"{value:.5g}",
            "contribution": contribution,
            "width": round(50 * abs(contribution) / strongest, 1),
        }
        for name, contribution in sorted(contributions.items(), key=lambda item: -abs(item[1]))
    ]
    return {
        "percent": round(100 * explanation.probability),
        "sentences": explanation.sentences,
        "features": features,
    }
