"""The paper's tables, with its figures beside ours. The published columns begin with "paper_"."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

import pandas as pd

from ...learning.explanations.findings import leaning
from ...learning.models.classifiers import EXPLAINED
from ..benchmark.comparison import Comparison
from .experiments import MAIN_METHODS, RELINKING_METHODS, Comparisons
from .models import LearnedModel
from .paper import P_VALUES, published_classifiers, published_instances, published_summary

STATISTICS = {"min": "Min", "mean": "Mean", "median": "Median", "max": "Max"}
#: By the mean or the best of an instance's seeds: the prefix of the columns.
SEEDS = {"mean": "", "best": "best_"}
SOURCES = {"": "Ours", "paper_": "Paper"}
FIGURES = ("mean_cost", "mean_gap", "best_cost", "best_gap")
#: The tests that the first method beats the second.
GUIDANCE_TESTS = (
    ("guided-ms", "ms"),
    ("guided-ms", "control"),
    ("guided-ms-reset", "ms"),
    ("guided-ms-learned", "ms"),
    ("guided-ms-learned", "control-learned"),
    ("ms", "mns-ts"),
)
RELINKING_TESTS = (("ms", "ms-no-relinking"), ("guided-ms", "guided-ms-no-relinking"))


class ShownColumn(NamedTuple):
    """A column of a table's file that the page shows too."""

    name: str
    group: str
    heading: str
    style: str = "z.2f"


@dataclass(frozen=True)
class ResultTable:
    rows: pd.DataFrame  #: all of it goes into the file; the index names the rows
    shown: list[ShownColumn]


def make_tables(
    models: Mapping[str, LearnedModel], runs: Comparisons, stored: Comparison
) -> dict[str, ResultTable]:
    """Return the tables by the names of their files."""
    x_methods = list(published_summary(7).index)
    return {
        "table-1": _classifiers(models),
        "features": _features(models),
        "table-4": _summary(runs.main, list(MAIN_METHODS), 4),
        "table-4-stored": _as_stored(_summary(stored, ["ms", "guided-ms"], 4)),
        "table-5": _summary(runs.relinking, RELINKING_METHODS, 5),
        "table-6": _by_instance(runs.x, 6),
        "table-7": _by_instance(runs.x, 7),
        "table-7-summary": _summary(runs.x, x_methods, 7),
        "table-8": _by_instance(runs.main, 8, stored),
        "table-9": _by_instance(runs.main, 9, stored),
        "table-10": _by_instance(runs.relinking, 10),
        "tests-guidance": _tests(runs.main, GUIDANCE_TESTS),
        "tests-stored": _as_stored(_tests(stored, GUIDANCE_TESTS[:1])),
        "tests-relinking": _tests(runs.relinking, RELINKING_TESTS),
    }


def instance_figures(comparison: Comparison) -> pd.DataFrame:
    """Our results, in the same rows and columns as `published_instances`."""
    runs = pd.DataFrame(
        [(r.instance, r.solver, r.cost, r.gap, r.reference) for r in comparison.records],
        columns=["instance", "method", "cost", "gap", "reference"],
    ).astype({"cost": float, "gap": float})
    return runs.groupby(["instance", "method"], as_index=False).agg(
        mean_cost=("cost", "mean"),
        mean_gap=("gap", "mean"),
        best_cost=("cost", "min"),
        best_gap=("gap", "min"),
        reference=("reference", "first"),
    )


def _as_stored(table: ResultTable) -> ResultTable:
    """Head our columns "Stored". Those runs have one seed, so the best of the seeds is left out."""
    shown = [
        column._replace(group="Stored") if column.group.startswith("Ours") else column
        for column in table.shown
        if SEEDS["best"] not in column.name
    ]
    return ResultTable(table.rows, shown)


def _classifiers(models: Mapping[str, LearnedModel]) -> ResultTable:
    published = published_classifiers()
    sources = {
        "": ("Ours, rows of mns-ts", models["mns-ts"].scores),
        "sisr_": ("Ours, rows of sisr", models["sisr"].scores),
        "paper_": ("Paper", published),
    }
    rows, shown = pd.DataFrame(index=published.index), []
    for prefix, (group, scores) in sources.items():
        for score in published:
            rows[prefix + score] = scores[score]
            shown.append(ShownColumn(prefix + score, group, score.capitalize(), ".3f"))
    return ResultTable(rows, shown)


def _features(models: Mapping[str, LearnedModel]) -> ResultTable:
    """Whether the solver behind the near-optimal rows changes the rank or the sign of S20."""
    rows = {}
    for method, model in models.items():
        ranking, scores = list(model.importance.index), model.scores.loc[EXPLAINED]
        direction = leaning(model.importance.loc["S20", "direction"], "the optimum")
        rows[method] = {
            "instances": len(model.rows) // 2,
            "held_out_gap": scores["mean_gap"],
            "auc": scores["auc"],
            "strongest": ", ".join(ranking[:3]),
            "s19_rank": ranking.index("S19") + 1,
            "s19_weight": model.weights["S19"],
            "s20_rank": ranking.index("S20") + 1,
            "s20_weight": model.weights["S20"],
            "s20_effect": "the model is no better than chance" if model.is_noise else direction,
        }
    rows["the paper"] = {
        "instances": 10_000,
        "strongest": "S19, S20",
        "s19_rank": 1,
        "s19_weight": 1,
        "s20_rank": 2,
        "s20_weight": -1,
        "s20_effect": "higher values have positive SHAP values, yet Equation 9 subtracts it",
    }
    shown = [
        ShownColumn("instances", "", "Instances", ",.0f"),
        ShownColumn("held_out_gap", "", "Mean gap (%)"),
        ShownColumn("auc", "", "AUC"),
        ShownColumn("strongest", "", "Strongest", ""),
        ShownColumn("s19_rank", "S19", "Rank", ".0f"),
        ShownColumn("s19_weight", "S19", "Weight", "+.2f"),
        ShownColumn("s20_rank", "S20", "Rank", ".0f"),
        ShownColumn("s20_weight", "S20", "Weight", "+.2f"),
        ShownColumn("s20_effect", "S20", "Effect", ""),
    ]
    return ResultTable(pd.DataFrame.from_dict(rows, orient="index").rename_axis("rows"), shown)


def _summary(comparison: Comparison, methods: Sequence[str], table: int) -> ResultTable:
    published = published_summary(table)
    ours: dict[str, dict[str, float | None]] = {}
    for summary in comparison.summaries:
        row = ours[summary.solver] = {"runs": summary.runs, "restarts": summary.mean_restarts}
        for seeds, spread in comparison.spreads(summary.solver).items():
            columns = (f"{SEEDS[seeds]}{name}_gap" for name in STATISTICS)
            row.update(zip(columns, astuple(spread), strict=True))
    rows = pd.DataFrame.from_dict(ours, orient="index").reindex(
        index=pd.Index(methods, name="method"), columns=["runs", "restarts", *published]
    )
    rows = rows.join(published.add_prefix("paper_"))
    rows["source"] = [
        comparison.budget if method in ours else "published figures only" for method in methods
    ]
    shown = [
        ShownColumn(f"{source}{prefix}{name}_gap", f"{who}, {seeds} of the seeds", heading)
        for seeds, prefix in SEEDS.items()
        for source, who in SOURCES.items()
        for name, heading in STATISTICS.items()
    ]
    return ResultTable(rows, [*shown, ShownColumn("restarts", "Ours", "Restarts", ".1f")])


def _by_instance(
    comparison: Comparison, table: int, stored: Comparison | None = None
) -> ResultTable:
    """The file has costs and gaps, and the page only gaps."""
    published, ours = published_instances(table), instance_figures(comparison)
    sources = {"": ("Ours", ours), "paper_": ("Paper", published)}
    if stored is not None:
        sources["stored_"] = "Stored", instance_figures(stored)
    index = pd.Index(published["instance"].unique(), name="instance")
    columns, shown = {}, []
    for prefix, who in SOURCES.items():
        columns[f"{prefix}reference"] = sources[prefix][1].groupby("instance")["reference"].first()
        shown.append(ShownColumn(f"{prefix}reference", "Best known cost", who, ",.0f"))
    for method in published["method"].unique():
        group = method if method in set(ours["method"]) else f"{method} (published only)"
        for prefix, (who, figures) in sources.items():
            own = figures[figures["method"] == method].set_index("instance")
            if own.empty:
                continue
            columns |= {f"{prefix}{method}_{figure}": own[figure] for figure in FIGURES}
            for seeds in ["mean"] if who == "Stored" else SEEDS:  # the stored runs have one seed
                heading = who if who == "Stored" else f"{who}, {seeds}"
                shown.append(ShownColumn(f"{prefix}{method}_{seeds}_gap", group, heading))
    return ResultTable(pd.DataFrame(columns, index=index), shown)


def _tests(comparison: Comparison, tests: Sequence[tuple[str, str]]) -> ResultTable:
    pairs = {(pair.solver, pair.against): pair for pair in comparison.pairs()}
    rows = pd.DataFrame(
        [
            (
                "{} beats {}".format(*test),
                *(pair.wins, pair.ties, pair.losses, pair.p_value),
                "yes" if pair.is_significant else "no",
                P_VALUES.get(test),
            )
            for test in tests
            if (pair := pairs.get(test))
        ],
        columns=["claim", "wins", "ties", "losses", "p", "significant", "paper_p"],
    )
    shown = [
        *(ShownColumn(name, "Ours", name.capitalize(), "d") for name in ("wins", "ties", "losses")),
        ShownColumn("p", "Ours", "p", ".3g"),
        ShownColumn("significant", "Ours", "Significant", ""),
        ShownColumn("paper_p", "Paper", "p", ".3g"),
    ]
    return ResultTable(rows.set_index("claim"), shown)
