"""Statistics over benchmark records: each solver's summary, and each pair head to head."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

from .results import RunRecord, gap_to

SIGNIFICANCE = 0.0125
# The Wilcoxon test uses only ranks. These put a missing solution above serving less, that above
# any difference in fleet, and that above any difference in gap.
NO_SOLUTION = 1e12
SERVING_LESS = 1e9
ONE_VEHICLE = 1e6


@dataclass(frozen=True)
class GapSpread:
    """Statistics of one gap for each instance, in percent."""

    minimum: float
    mean: float
    median: float
    maximum: float


@dataclass(frozen=True)
class SolverSummary:
    """One solver. The gap and the counts of optima and fleets cover its feasible runs."""

    solver: str
    runs: int
    problems: dict[str, int]  # how many runs have each status other than "ok"
    mean_gap: float | None
    optima: int
    fleet_matches: int
    mean_seconds: float | None
    mean_restarts: float | None


@dataclass(frozen=True)
class SolverPair:
    """One solver against another, on the instances and seeds that both attempted.

    Each instance counts once, by the mean of its seeds, because seeds are not independent.
    """

    solver: str
    against: str
    gap_ratio: float | None  # of the mean gaps, where both found a solution
    wins: int
    ties: int
    losses: int
    p_value: float | None  # one-tailed: small if `solver` is the better one

    @property
    def is_significant(self) -> bool:
        return self.p_value is not None and self.p_value < SIGNIFICANCE


@dataclass(frozen=True)
class Comparison:
    """Runs with the same budget and objective. Other runs cannot be compared with them."""

    budget: str
    objective: str
    records: list[RunRecord]
    summaries: list[SolverSummary]  # the best first
    unreferenced: int  # instances whose reference is the best cost among these runs

    @property
    def title(self) -> str:
        count = len(group_by(self.records, instance_of))
        instances = "1 instance" if count == 1 else f"{count:,} instances"
        return ", ".join(filter(None, [instances, self.budget, self.objective]))

    @property
    def is_balanced(self) -> bool:
        """Whether all the mean gaps cover the same runs."""
        solved = group_by(_solved(self.records), lambda record: record.solver)
        return len({frozenset(map(_pairing, runs)) for runs in solved.values()}) <= 1

    def by_set(self) -> dict[str, list[RunRecord]]:
        return dict(sorted(group_by(self.records, lambda record: record.set).items()))

    def by_size(self, limits: Sequence[int]) -> dict[str, list[RunRecord]]:
        """Group the runs by their customers. Each of the rising `limits` ends a group."""
        names = [
            f"{low + 1:,} to {high:,}" for low, high in zip([0, *limits], limits, strict=False)
        ]
        names.append(f"over {limits[-1]:,}")
        sized = (record for record in self.records if record.customers is not None)
        groups = group_by(sized, lambda record: bisect_left(limits, record.customers or 0))
        return {names[index]: groups[index] for index in sorted(groups)}

    def summaries_of(self, group: Sequence[RunRecord]) -> list[SolverSummary]:
        """Summarise some of the runs, with the solvers in the order of the whole comparison."""
        runs = group_by(group, lambda record: record.solver)
        return [_summarise(runs[each.solver]) for each in self.summaries if each.solver in runs]

    def runs_of(self, solver: str) -> list[RunRecord]:
        return [record for record in self.records if record.solver == solver]

    def spreads(self, solver: str) -> dict[str, GapSpread]:
        """Statistics over the solved instances, by the "mean" and by the "best" of their seeds."""
        instances = group_by(_solved(self.runs_of(solver)), instance_of).values()
        gaps = {
            "mean": [mean_of(run.gap for run in seeds) for seeds in instances],
            "best": [best_run(seeds).gap for seeds in instances],
        }
        return {
            name: GapSpread(min(known), fmean(known), median(known), max(known))
            for name, each in gaps.items()
            if (known := [gap for gap in each if gap is not None])
        }

    def pairs(self, baseline: str | None = None) -> list[SolverPair]:
        """Each solver against each other one that it met, or against the baseline only."""
        runs = {summary.solver: self.runs_of(summary.solver) for summary in self.summaries}
        pairs = [
            _compare_pair(runs[solver], runs[other])
            for solver in runs
            for other in runs
            if solver != other and baseline in (None, other)
        ]
        return [pair for pair in pairs if pair.wins or pair.ties or pair.losses]


def compare(records: Sequence[RunRecord]) -> list[Comparison]:
    """Make one comparison for each budget and objective."""
    # An unreadable instance has no objective: its failures count under the commonest one.
    objectives = Counter(record.objective for record in records if record.objective)
    usual = max(objectives, key=objectives.__getitem__, default="")
    groups = group_by(records, lambda record: (record.budget, record.objective or usual))
    return [_compare_group(*key, group) for key, group in groups.items()]


def group_by[Key: Hashable](
    records: Iterable[RunRecord], key: Callable[[RunRecord], Key]
) -> dict[Key, list[RunRecord]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return dict(groups)


def instance_of(record: RunRecord) -> tuple[str, str]:
    return record.instance, record.checksum


def mean_of(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def best_run(solved: Iterable[RunRecord]) -> RunRecord:
    return min(solved, key=lambda run: (_shortfall(run), _fleet(run), run.cost))


def _compare_group(budget: str, objective: str, records: list[RunRecord]) -> Comparison:
    completed, unreferenced = [], 0
    for runs in group_by(records, instance_of).values():
        # The latest reference holds for all the runs of an instance.
        given: list[tuple[float | None, int | None]]
        given = [(run.reference, run.reference_vehicles) for run in runs if run.reference]
        if not given and (solved := _solved(runs)):
            best = best_run(solved)
            given = [(best.cost, best.vehicles)]
            unreferenced += 1
        runs = [_with_reference(run, *given[-1]) for run in runs] if given else runs
        # Serving less is cheaper, so such a run has no gap.
        least = min(map(_shortfall, _solved(runs)), default=())
        completed += [replace(run, gap=None) if _shortfall(run) > least else run for run in runs]

    summaries = [_summarise(runs) for runs in group_by(completed, lambda run: run.solver).values()]
    summaries.sort(key=_rank)
    return Comparison(budget, objective, completed, summaries, unreferenced)


def _rank(summary: SolverSummary) -> tuple[float, float]:
    """With vehicles-first, a short distance means nothing beside a larger fleet."""
    if summary.mean_gap is None:
        return math.inf, math.inf
    solved = summary.runs - sum(summary.problems.values())
    return -summary.fleet_matches / solved, summary.mean_gap


def _with_reference(run: RunRecord, cost: float | None, vehicles: int | None) -> RunRecord:
    gap = None if run.cost is None else gap_to(cost, run.cost)
    return replace(run, reference=cost, reference_vehicles=vehicles, gap=gap)


def _summarise(runs: list[RunRecord]) -> SolverSummary:
    solved = _solved(runs)
    return SolverSummary(
        solver=runs[0].solver,
        runs=len(runs),
        problems=dict(Counter(run.status for run in runs if run.status != "ok")),
        mean_gap=mean_of(run.gap for run in solved),
        optima=sum(map(_reaches_reference, solved)),
        fleet_matches=sum(_extra_vehicles(run) <= 0 for run in solved),
        mean_seconds=mean_of(run.seconds for run in runs),
        mean_restarts=mean_of(run.restarts for run in runs),
    )


def _reaches_reference(run: RunRecord) -> bool:
    assert run.cost is not None and run.reference is not None
    if run.shortfall and run.gap is None:
        return False
    tolerance = min(0.01, 1e-4 * run.reference)  # published costs have two decimals
    return (_extra_vehicles(run), run.cost) <= (0, run.reference + tolerance)


def _compare_pair(runs: list[RunRecord], others: list[RunRecord]) -> SolverPair:
    other_of = {_pairing(other): other for other in others if other.status != "unsupported"}
    paired = (run for run in runs if run.status != "unsupported" and _pairing(run) in other_of)
    differences, gaps, other_gaps = [], [], []
    for seeds in group_by(paired, instance_of).values():
        both = [(run, other_of[_pairing(run)]) for run in seeds]
        # Rounded, because the same routes summed in another order differ in the last digits.
        differences.append(round(fmean(_difference(*two) for two in both), 8))
        solved = [(run, other) for run, other in both if run.status == other.status == "ok"]
        gaps.append(mean_of(run.gap for run, _ in solved))
        other_gaps.append(mean_of(other.gap for _, other in solved))
    gap, other_gap = mean_of(gaps), mean_of(other_gaps)
    return SolverPair(
        solver=runs[0].solver,
        against=others[0].solver,
        gap_ratio=gap / other_gap if gap is not None and other_gap and other_gap > 0 else None,
        wins=sum(difference < 0 for difference in differences),
        ties=differences.count(0),
        losses=sum(difference > 0 for difference in differences),
        p_value=_p_value(differences),
    )


def _difference(run: RunRecord, other: RunRecord) -> float:
    """Negative if the run is the better one."""
    if run.status != "ok" or other.status != "ok":
        return NO_SOLUTION * ((run.status != "ok") - (other.status != "ok"))
    if run.shortfall != other.shortfall:
        return SERVING_LESS if _shortfall(run) > _shortfall(other) else -SERVING_LESS
    return ONE_VEHICLE * (_fleet(run) - _fleet(other)) + ((run.gap or 0) - (other.gap or 0))


def _p_value(differences: list[float]) -> float | None:
    from scipy.stats import wilcoxon

    decided = [difference for difference in differences if difference]
    return float(wilcoxon(decided, alternative="less").pvalue) if decided else None


def _solved(runs: Iterable[RunRecord]) -> list[RunRecord]:
    return [run for run in runs if run.status == "ok"]


def _pairing(run: RunRecord) -> tuple[str, str, int]:
    return *instance_of(run), run.seed


def _shortfall(run: RunRecord) -> tuple[float, ...]:
    return tuple(map(float, run.shortfall.split()))


def _fleet(run: RunRecord) -> int:
    """The number of vehicles, where the objective counts them."""
    return run.vehicles or 0 if run.objective == "vehicles-first" else 0


def _extra_vehicles(run: RunRecord) -> int:
    if run.objective != "vehicles-first" or run.reference_vehicles is None:
        return 0
    return _fleet(run) - run.reference_vehicles
