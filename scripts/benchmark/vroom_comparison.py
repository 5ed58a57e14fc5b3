"""routelens against VROOM on generated days, at the time that VROOM takes and at a tenth of it.

Run it on one idle core, with the extra `bench`:

    python -m routelens.scripts.benchmark.vroom_comparison --output comparison.jsonl

Each solver gets the text of the request and one thread, and its time includes reading that text.
"""

import time
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from statistics import fmean
from typing import Annotated, NamedTuple

import msgspec
import typer

from ...data import InputError
from ...data.common.files import check_writable, write_atomically
from ...data.vroom.answer import Json
from ...data.vroom.generator import KINDS, generate_day
from ..console import ExitStatus, complain, out
from ..vroom_solving import VroomSettings, answer_request
from .vroom_peer import vroom_answer

#: The seed of the reported days. No setting was chosen on them.
REPORT_SEED = 7001
#: By the number of tasks: VROOM's level of exploration, its time limit, and the kinds of day. At
#: its highest level VROOM would take many minutes for each of the largest days. The limits keep
#: the whole run to a few minutes.
DAYS = {
    100: (5, 6, KINDS),
    200: (5, 25, ("plain", "windows", "shipments", "breaks", "costs", "all")),
    400: (2, 25, ("plain", "windows", "shipments", "all")),
    1000: (0, 30, ("plain", "windows", "all")),
}
SHARES = (1, 0.1)


class ComparedDay(msgspec.Struct, frozen=True):
    """A day, and how VROOM is run on it."""

    tasks: int
    kind: str
    seed: int
    level: int
    limit: float


class TimedAnswer(NamedTuple):
    priority: int
    unassigned: int
    cost: int
    seconds: float

    @classmethod
    def of(cls, answer: Json, started: float) -> TimedAnswer:
        totals = (answer["summary"][key] for key in cls._fields[:3])
        return cls._make([*totals, time.monotonic() - started])

    @property
    def service(self) -> tuple[int, int]:
        """The larger, the better. It decides before the cost."""
        return self.priority, -self.unassigned

    def __str__(self) -> str:
        return f"{self.priority} / {self.unassigned} / {self.cost} in {self.seconds:.2f} s"


Row = list[TimedAnswer]  # VROOM's answer, then ours at each share of its time


def main(
    seed: int = REPORT_SEED,
    tasks: Annotated[list[int] | None, typer.Option(help="Only days of these sizes.")] = None,
    output: Annotated[
        Path | None,
        typer.Option(help="Keep each day's results here. Days that it holds are not run again."),
    ] = None,
) -> None:
    """Print a line for each day, with priority / unassigned / cost, and then the means."""
    try:
        done = _read_results(output) if output else {}
    except InputError as error:
        complain(str(error))
        raise typer.Exit(ExitStatus.BAD_INPUT) from None
    import_module("vroom")
    answer_request(msgspec.json.encode(generate_day(10, "all")), VroomSettings())
    out.print("Tasks | Kind | VROOM | routelens | routelens at a tenth of the time")
    rows = []
    for size in tasks or DAYS:
        level, limit, kinds = DAYS[min(DAYS, key=lambda listed: abs(listed - size))]
        for number, kind in enumerate(kinds):
            trial = ComparedDay(size, kind, seed + size + number, level, limit)
            if trial not in done:
                done[trial] = _solve_with_both(trial)
                if output:
                    write_atomically(output, msgspec.json.Encoder().encode_lines(done.items()))
            rows.append(done[trial])
            out.print(" | ".join(map(str, [size, kind, *done[trial]])), soft_wrap=True)
        _print_summary(f"{size} tasks", rows[-len(kinds) :])
    _print_summary("All days", rows)


def _read_results(path: Path) -> dict[ComparedDay, Row]:
    check_writable(path)
    text = path.read_bytes() if path.is_file() else b""
    try:
        return dict(msgspec.json.Decoder(tuple[ComparedDay, Row]).decode_lines(text))
    except msgspec.DecodeError:
        raise InputError(f"{path} does not hold results of this comparison") from None


def _solve_with_both(trial: ComparedDay) -> Row:
    text = msgspec.json.encode(generate_day(trial.tasks, trial.kind, trial.seed))
    started = time.monotonic()
    answers = [TimedAnswer.of(vroom_answer(text, trial.level, trial.limit), started)]
    for share in SHARES:
        settings, started = VroomSettings(limit=share * answers[0].seconds), time.monotonic()
        answers.append(TimedAnswer.of(answer_request(text, settings), started))
    return answers


def _print_summary(title: str, rows: Sequence[Row]) -> None:
    for column, share in enumerate(SHARES, 1):
        pairs = [(row[column], row[0]) for row in rows]
        more = sum(ours.service > theirs.service for ours, theirs in pairs)
        gaps = [100 * (a.cost / b.cost - 1) for a, b in pairs if a.service == b.service]
        taken = [ours.seconds / theirs.seconds for ours, theirs in pairs]
        line = f"{title}, at {share:g} of the time (we took {min(taken):.2f} to {max(taken):.2f}): "
        line += f"we serve more on {more}, less on {len(pairs) - more - len(gaps)} and the same on "
        line += str(len(gaps))
        if gaps:
            line += f", at a cost of {fmean(gaps):+.1f}% ({min(gaps):+.1f}% to {max(gaps):+.1f}%)"
            line += f", higher on {sum(gap > 0 for gap in gaps)}"
        out.print(line, soft_wrap=True)


if __name__ == "__main__":
    typer.run(main)
