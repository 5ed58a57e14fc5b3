"""The page of `--report`: one HTML file that needs nothing else."""

import math
from pathlib import Path
from typing import Any

from ... import learning
from ...data.outputs import wording
from ...data.outputs.quantities import Quantities
from ...data.outputs.view import SolutionView
from ...features import FEATURES
from . import charts, plan_parts
from .facts import route_facts
from .templates import write_page
from .timeline import timeline

MOST_STOPS_UNFOLDED = 150


def write_report(path: Path, view: SolutionView) -> None:
    quantities = Quantities(view)
    write_page(path, "report.html", _plan(view, quantities) | _analysis(view, quantities))


def _plan(view: SolutionView, quantities: Quantities) -> dict[str, Any]:
    instance, route_map, days = view.instance, charts.route_map(view), timeline(view)
    problem = wording.describe_problem(instance)
    return {
        "name": instance.name,
        "date": quantities.date,
        "subtitle": f"Distances: {instance.convention}." if instance.ids else problem,
        "changes": view.changes,
        "change_table": plan_parts.change_rows(view, quantities),
        "balance": view.balance,
        "totals": plan_parts.total_tiles(view, quantities),
        "cost": plan_parts.cost_line(view, quantities),
        "faults": view.evaluation.violations,
        "depots": instance.num_depots,
        "map": route_map,
        "credit": wording.road_credit(view),
        "timeline": days,
        "unserved": plan_parts.unserved_list(view, quantities),
        "overview": plan_parts.route_rows(view, quantities),
        "sheets": plan_parts.sheets(view, quantities),
        "unfolded": bool(instance.ids) and instance.num_customers <= MOST_STOPS_UNFOLDED,
        "data": {
            "x": route_map["x"],
            "y": route_map["y"],
            "perKilometre": route_map["per_kilometre"],
            "labels": plan_parts.stop_labels(view),
            "named": bool(instance.ids),
            "depots": instance.depots,
            "titles": [route.title for route in view.routes],
            "badges": [route.badge for route in view.routes],
            "routes": [route.stops for route in view.routes],
            "starts": [row["starts"] for row in days["rows"]] if days else [],
        },
    }


def _analysis(view: SolutionView, quantities: Quantities) -> dict[str, Any]:
    heaviest = max((operator.weight for operator in view.operators), default=0) or 1
    differences = learning.unlike_training_data(view.instance, view.solution)
    return {
        "loads": charts.load_chart(view),
        "facts": route_facts(view, quantities),
        "search": wording.describe_search(view),
        "problem": wording.describe_problem(view.instance),
        "headline": wording.headline(view),
        "settings": wording.describe_settings(view),
        "neighbours": wording.describe_neighbours(view),
        "convergence": charts.convergence_chart(view),
        "operators": [(each, round(100 * each.weight / heaviest)) for each in view.operators],
        "differences": differences,
        "explanation": None if differences else _explanation(view),
    }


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
