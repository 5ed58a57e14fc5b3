"""The page of `--report`: one HTML file that needs nothing else."""

import math
from itertools import accumulate
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...data.files import write_atomically
from ...features import FEATURES
from ...learning import explain_solution
from . import charts, wording
from .plan import Plan, Tour

MOST_STOPS_LISTED = 1500


def write_report(path: Path, plan: Plan) -> None:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("page")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    route_map = charts.route_map(plan)
    heaviest = max((operator.weight for operator in plan.operators), default=0) or 1
    page = templates.get_template("report.html").render(
        name=plan.instance.name,
        problem=wording.describe_problem(plan.instance),
        search=wording.describe_search(plan),
        figures=wording.key_figures(plan),
        faults=plan.evaluation.violations,
        unserved=wording.describe_unserved(plan),
        map=route_map,
        loads=charts.load_chart(plan),
        convergence=charts.convergence_chart(plan),
        operators=[(each, round(100 * each.weight / heaviest)) for each in plan.operators],
        explanation=_explanation(plan) if plan.evaluation.feasible else None,
        route_headings=wording.route_headings(plan),
        route_rows=[wording.route_row(plan, tour) for tour in _listed_tours(plan)],
        stop_headings=["Stop", "Load", "Distance", *(["Arrival", "Start"] * plan.is_timed)],
        data={
            "x": route_map["x"],
            "y": route_map["y"],
            "ids": plan.ids,
            "routes": [_route_details(plan, tour) for tour in plan.tours],
        },
    )
    write_atomically(path, page)


def _listed_tours(plan: Plan) -> list[Tour]:
    stops_before = accumulate((len(tour.stops) for tour in plan.tours), initial=0)
    listed = zip(plan.tours, stops_before, strict=False)
    return [tour for tour, before in listed if before < MOST_STOPS_LISTED]


def _route_details(plan: Plan, tour: Tour) -> dict[str, Any]:
    """What the panel beside the map says about a highlighted route."""
    columns = [list(map(wording.number, values)) for values in (tour.load, tour.distance)]
    if plan.is_timed:
        for times in (tour.arrival, tour.start):
            columns.append([wording.moment(plan.instance, time) for time in times])
    facts = (
        f"{wording.counted(len(tour.stops), 'stop')}, "
        f"{tour.peak_load / plan.instance.capacity:.0%} full"
    )
    return {"stops": tour.stops, "columns": columns, "facts": facts}


def _explanation(plan: Plan) -> dict[str, Any]:
    explanation = explain_solution(plan.instance, plan.solution)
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
        "warnings": explanation.warnings,
        "features": features,
    }
