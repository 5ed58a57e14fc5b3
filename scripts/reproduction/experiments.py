"""The paper's runs of solvers, and our controls."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...data import InputError
from ...data.common.errors import listed
from ...solver import Guidance, MsParameters
from ...solver.guidance import PAPER_WEIGHTS
from ..benchmark.cases import Case, load_cases
from ..benchmark.comparison import Comparison, compare, mean_of
from ..benchmark.peers import PEERS
from ..benchmark.planning import Budget, plan_runs
from ..benchmark.resuming import ResultsFile
from ..benchmark.runs import PlannedRun
from ..benchmark.specs import SolverSpec
from ..console import inform
from .paper import instance_names
from .scales import Scale

#: The methods of Table 4, and what each is.
MAIN_METHODS = {
    "mns-ts": "Our reconstruction of the paper's baseline.",
    "ms": "Multiple Search, without guidance.",
    "guided-ms": "Guided Multiple Search, with the paper's weights: W follows S19 minus S20.",
    "control": "ms with a constant restart threshold, the mean of those of guided-ms.",
    "guided-ms-reset": "guided-ms where a restart replaces W, as the authors' program does. "
    "The paper's text averages it with the previous W.",
    "guided-ms-learned": "guided-ms with the weights that this run learned from rows of mns-ts.",
    "control-learned": "ms with a constant restart threshold, the mean of those of "
    "guided-ms-learned.",
}
RELINKING_METHODS = ("ms", "ms-no-relinking", "guided-ms", "guided-ms-no-relinking")
_PAPER = Guidance(PAPER_WEIGHTS)
#: Roughly what an iteration of `ms` takes for each customer.
_SECONDS_PER_ITERATION = 4.5e-6
_MOST_LINES = 10


class Comparisons(NamedTuple):
    main: Comparison  #: Tables 4, 8 and 9
    relinking: Comparison  #: Tables 5 and 10
    x: Comparison  #: Tables 6 and 7


class Experiment:
    """All runs go into one results file of `bench`, from which they resume."""

    def __init__(self, sets: Path, scale: Scale, folder: Path) -> None:
        self._scale = scale
        self._xml = _load(sets, "XML", instance_names(8, 9)[:: scale.every])
        self._x = _load(sets, "X", instance_names(6, 7)[:: scale.every])
        self._relinked = set(instance_names(10))
        self._results = ResultsFile(folder / "runs.csv")
        self._results.forget_failures(self._results.records)

    def seconds_left(self) -> float:
        """Estimate the time of one core. The learned weights make no difference to it."""
        runs = [run for _, stage in self._stages(_PAPER) for run in stage]
        return sum(map(_expected_seconds, self._results.missing(runs)))

    def run(self, learned: Guidance, jobs: int, scheduler: str | None) -> Comparisons:
        planned = []
        for title, runs in self._stages(learned):
            inform(f"{title}: {len(self._results.missing(runs)):,} of {len(runs):,} runs to do.")
            self._results.complete(runs, jobs, scheduler, title=title, most_lines=_MOST_LINES)
            planned += [run.record for run in runs]
        records = self._results.records_of(planned)
        xml = [run for run in records if run.set == "XML"]
        groups = (
            [run for run in xml if run.solver in MAIN_METHODS],
            [r for r in xml if r.solver in RELINKING_METHODS and r.instance in self._relinked],
            [run for run in records if run.set == "X"],
        )
        return Comparisons(*(compare(group)[0] for group in groups))

    def _stages(self, learned: Guidance) -> Iterator[tuple[str, list[PlannedRun]]]:
        """Plan each stage only when it is asked for, since the controls depend on the first."""
        scale, guided = self._scale, self._spec("guided-ms", _PAPER)
        solvers = [
            SolverSpec("mns-ts", "mns-ts", scale.baseline_factor),
            self._spec("ms", None),
            guided,
            self._spec("guided-ms-reset", _PAPER, average_factor=False),
            self._spec("guided-ms-learned", learned),
        ]
        yield "Guidance on XML100", self._plan(self._xml, solvers, scale.xml_budget)

        controls = [
            self._spec(label, None, restart_patience=self._mean_threshold(of))
            for label, of in (("control", "guided-ms"), ("control-learned", "guided-ms-learned"))
        ]
        yield "Controls on XML100", self._plan(self._xml, controls, scale.xml_budget)

        cases = [case for case in self._xml if case.name in self._relinked]
        without = [
            self._spec(label, guidance, path_relinking=False)
            for label, guidance in (("ms-no-relinking", None), ("guided-ms-no-relinking", _PAPER))
        ]
        yield "Without path relinking", self._plan(cases, without, scale.xml_budget)

        peers = [SolverSpec(name, name) for name in scale.peers if PEERS[name].is_installed]
        yield "The set X", self._plan(self._x, [guided, *peers], scale.x_budget)

    def _spec(self, label: str, guidance: Guidance | None, **changes: Any) -> SolverSpec:
        parameters = replace(MsParameters(restart_patience=self._scale.restart_patience), **changes)
        method = "ms" if guidance is None else "guided-ms"
        return SolverSpec(label, method, guidance=guidance, parameters=parameters)

    def _plan(
        self, cases: Sequence[Case], solvers: Sequence[SolverSpec], budget: Budget
    ) -> list[PlannedRun]:
        return plan_runs(cases, solvers, self._scale.seeds, budget)[0]

    def _mean_threshold(self, solver: str) -> int:
        """If no run restarted, the control keeps the threshold of `ms`."""
        runs = (run for run in self._results.records if (run.set, run.solver) == ("XML", solver))
        return round(mean_of(run.restart_threshold for run in runs) or self._scale.restart_patience)


def _load(sets: Path, title: str, names: list[str]) -> list[Case]:
    paths = [sets / title / "Instances" / f"{name}.vrp" for name in names]
    advice = f"get the set with `routelens fetch {title} --to {sets}`"
    if missing := [path.name for path in paths if not path.is_file()]:
        raise InputError(f"{paths[0].parent} lacks {listed(missing, 3)}: {advice}")
    cases = load_cases(paths)
    for case in cases:
        if case.error:
            raise InputError(case.error)
        if case.reference.cost is None:
            raise InputError(f"{sets / title} has no solution of {case.name}: {advice}")
    return cases


def _expected_seconds(run: PlannedRun) -> float:
    if run.record.time_limit is not None:
        return run.record.time_limit
    iterations = run.amount / run.solver.time_factor
    return _SECONDS_PER_ITERATION * iterations * run.instance.num_customers
