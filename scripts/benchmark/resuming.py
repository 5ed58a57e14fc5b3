"""Does those runs of a benchmark that its results file lacks, and shows the progress."""

from collections.abc import Sequence
from pathlib import Path

from ..console import inform, progress_bar
from .results import RunRecord, read_results, write_results
from .runs import PlannedRun, carry_out


class ResultsFile:
    """The runs that a file holds so far."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.records = read_results(path, to_extend=True) if path.exists() else []

    def forget_failures(self, planned: Sequence[RunRecord]) -> None:
        # By name, because mending an unreadable file changes its checksum.
        names = {record.key._replace(checksum="") for record in planned}
        self.records = [
            record
            for record in self.records
            if record.status != "failed" or record.key._replace(checksum="") not in names
        ]

    def add(self, records: Sequence[RunRecord]) -> None:
        done = {record.key for record in self.records}
        self.records += [record for record in records if record.key not in done]

    def missing(self, runs: Sequence[PlannedRun]) -> list[PlannedRun]:
        done = {record.key for record in self.records}
        return [run for run in runs if run.record.key not in done]

    def records_of(self, planned: Sequence[RunRecord]) -> list[RunRecord]:
        keys = {record.key for record in planned}
        return [record for record in self.records if record.key in keys]

    def complete(
        self,
        runs: Sequence[PlannedRun],
        jobs: int,
        scheduler: str | None,
        *,
        solutions: Path | None = None,
        title: str = "Benchmarking",
        most_lines: int | None = None,
    ) -> None:
        """Carry out the missing runs. Each gets a line, unless that exceeds `most_lines`."""
        write_results(self.path, self.records)  # also drops a line that a kill cut short
        if not (runs := self.missing(runs)):
            return
        amounts, spent = {run.record.key: run.amount for run in runs}, 0.0
        step = 1 + (len(runs) - 1) // (most_lines or len(runs))
        with progress_bar(title, sum(amounts.values())) as update:
            try:
                ended = carry_out(runs, self.path, solutions, jobs, scheduler)
                for count, record in enumerate(ended, start=1):
                    self.records.append(record)
                    if count % step == 0:
                        inform(f"{count}/{len(runs)} {_describe(record)}")
                    spent += amounts[record.key]
                    update(spent)
            except KeyboardInterrupt:
                inform(
                    f"Interrupted. Finished runs are in {self.path}; repeat the command to resume."
                )
                raise


def _describe(record: RunRecord) -> str:
    run = f"{record.instance}, {record.solver}, seed {record.seed}"
    if record.status != "ok":
        return f"{run}: {record.status}: {record.message}"
    gap = "" if record.gap is None else f" (gap {record.gap:z.3f}%)"
    return f"{run}: {record.cost:.8g}{gap} in {record.seconds:.1f} s"
