"""routelens against VROOM on generated days, at the time that VROOM takes and at a tenth of it.

Run it on one idle core, with the extra `bench`:

    python -m routelens.scripts.benchmark.vroom_comparison

Each solver gets the text of the request and one thread, and its time includes reading that text.
"""

import time
from collections.abc import Sequence
from importlib import import_module
from statistics import fmean
from typing import Annotated, NamedTuple

import msgspec
import typer

from ...data.vroom.answer import Json
from ...data.vroom.generator import KINDS, generate_day
from ..console import out
from ..vroom_solving import VroomSettings, answer_request
from .vroom_peer import vroom_answer

#: The seed of the reported days. No setting was chosen on them.
REPORT_SEED = 7001
#: By the number of tasks: VROOM's level of exploration, and the kinds of day. At its highest level
#: VROOM would take many minutes for each of the largest days.
DAYS = {
    100: (5, KINDS),
    200: (5, ("plain", "windows", "shipments", "breaks", "costs", "all")),
    400: (3, ("plain", "windows", "shipments", "all")),
    1000: (1, ("plain", "windows", "all")),
}
#: VROOM's own time limit, which bounds the length of the whole run
LONGEST_SECONDS = 60
SHARES = (1, 0.1)


class TimedAnswer(NamedTuple):
    priority: int
    unassigned: int
    cost: int
    seconds: float

    @classmethod
    def of(cls, answer: Json, started: float) -> "TimedAnswer":
        totals = (answer["summary"][key] for key in cls._fields[:3])
        return cls._make([*totals, time.monotonic() - started])

    @property
    def service(self) -> tuple[int, int]:
        """The larger, the better. It decides before the cost."""
        return self.priority, -self.unassigned

    def __str__(self) -> str:
        return f"{self.priority} / {self.unassigned} / {self.cost} in {self.seconds:.2f} s"


def main(
    seed: int = REPORT_SEED,
    tasks: Annotated[list[int] | None, typer.Option(help="Only days of these sizes.")] = None,
) -> None:
    """Print a line for each day, with priority / unassigned / cost, and then the means."""
    import_module("vroom")
    answer_request(msgspec.json.encode(generate_day(10, "all")), VroomSettings())
    out.print("Tasks | Kind | VROOM | routelens | routelens at a tenth of the time")
    rows = []
    for size in tasks or DAYS:
        level, kinds = DAYS.get(size, (5, KINDS))
        of_size = []
        for number, kind in enumerate(kinds):
            of_size.append(_solve_with_both(generate_day(size, kind, seed + size + number), level))
            out.print(" | ".join(map(str, [size, kind, *of_size[-1]])), soft_wrap=True)
        _print_summary(f"{size} tasks", of_size)
        rows += of_size
    _print_summary("All days", rows)


def _solve_with_both(day: Json, level: int) -> list[TimedAnswer]:
    text, started = msgspec.json.encode(day), time.monotonic()
    answers = [TimedAnswer.of(vroom_answer(text, level, LONGEST_SECONDS), started)]
    for share in SHARES:
        settings, started = VroomSettings(limit=share * answers[0].seconds), time.monotonic()
        answers.append(TimedAnswer.of(answer_request(text, settings), started))
    return answers


def _print_summary(title: str, rows: Sequence[list[TimedAnswer]]) -> None:
    for column, share in enumerate(SHARES, 1):
        pairs = [(row[column], row[0]) for row in rows]
        more = sum(ours.service > theirs.service for ours, theirs in pairs)
        gaps = [100 * (a.cost / b.cost - 1) for a, b in pairs if a.service == b.service]
        line = f"{title}, at {share:g} of the time: we serve more on {more}, less on "
        line += f"{len(pairs) - more - len(gaps)} and the same on {len(gaps)}"
        if gaps:
            line += f", at a cost of {fmean(gaps):+.1f}% ({min(gaps):+.1f}% to {max(gaps):+.1f}%)"
        out.print(line, soft_wrap=True)


if __name__ == "__main__":
    typer.run(main)
