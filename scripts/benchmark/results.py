"""The results file: a CSV with one line for each run, appended as the run ends."""

import csv
import io
import os
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from ...data import InputError
from ...data.common.errors import blaming, check_format_version
from ...data.common.files import write_atomically

FORMAT_VERSION = 1
Status = Literal["ok", "infeasible", "unsupported", "failed"]
Trace = tuple[tuple[float, float], ...]  # seconds, and the best cost by then

# A spreadsheet takes a cell that starts with one of these for a formula, unless it is quoted.
QUOTED_STARTS = ("=", "+", "-", "@", "'")


class RunKey(NamedTuple):
    """What makes two runs the same run."""

    instance: str
    checksum: str
    budget: str
    solver: str
    seed: int


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One run. The fields are the file's columns, which docs/benchmarking.md describes."""

    instance: str
    solver: str
    seed: int
    budget: str
    status: Status = "failed"
    cost: float | None = None
    shortfall: str = ""
    reference: float | None = None
    gap: float | None = None
    vehicles: int | None = None
    reference_vehicles: int | None = None
    time_limit: float | None = None
    seconds: float | None = None
    cores: int | None = None
    iterations: int | None = None
    restarts: int | None = None
    restart_threshold: float | None = None
    customers: int | None = None
    objective: str = ""
    rounding: str = ""
    set: str = ""
    checksum: str = ""
    message: str = ""
    trace: Trace = ()
    format_version: int = FORMAT_VERSION  # last, so that a line cut short never looks whole

    @property
    def key(self) -> RunKey:
        return RunKey(self.instance, self.checksum, self.budget, self.solver, self.seed)


COLUMNS = {field.name: field.type for field in fields(RunRecord)}
LATER_COLUMNS = {"shortfall": "", "set": "", "restart_threshold": ""}  # which older files lack
HEADER = ",".join(COLUMNS) + "\n"


def gap_to(reference: float | None, cost: float) -> float | None:
    """How far the cost is above the reference, in percent."""
    return 100 * (cost - reference) / reference if reference else None


def one_line(text: str) -> str:
    """The text as the file stores it."""
    return " ".join(text.encode(errors="replace").decode().split())


def read_results(path: Path, *, to_extend: bool = False) -> list[RunRecord]:
    """Read every whole line. Of two lines for the same run, the first counts."""
    text = path.read_bytes().decode("utf-8-sig", errors="replace")
    if HEADER.startswith(text):
        return []
    header, *lines = text.split("\n")
    columns = _split(header)
    if "format_version" not in columns:
        raise InputError(f"{path} is not a results file of `routelens bench`")

    records: dict[RunKey, RunRecord] = {}
    for number, line in enumerate(lines, start=2):
        cells = dict(zip(columns, _split(line), strict=False))
        version = cells.get("format_version", "")
        if version.isdecimal():
            with blaming(path):
                check_format_version(int(version), FORMAT_VERSION)
        is_cut_short = number == len(lines) + 1 and not version
        if is_cut_short or not line.strip():
            continue
        record = _parse_record(LATER_COLUMNS | cells, f"{path}, line {number}")
        records.setdefault(record.key, record)
    if to_extend and (foreign := [column for column in columns if column not in COLUMNS]):
        raise InputError(f"{path}: adding runs would lose the column '{foreign[0]}'")
    return list(records.values())


def write_results(path: Path, records: Iterable[RunRecord]) -> None:
    write_atomically(path, (HEADER + "".join(map(_format_record, records))).encode())


def append_result(path: Path, record: RunRecord) -> None:
    with path.open("ab") as file:
        file.write(_format_record(record).encode())
        file.flush()
        os.fsync(file.fileno())


def _split(line: str) -> list[str]:
    try:
        return next(csv.reader([line]), [])
    except csv.Error:
        return []


def _parse_record(cells: dict[str, str], where: str) -> RunRecord:
    values = {}
    for column, kind in COLUMNS.items():
        try:
            values[column] = _parse_cell(cells[column], kind)
        except KeyError, ValueError:
            raise InputError(f"{where}: '{column}' is missing or damaged") from None
    record = RunRecord(**values)
    if record.status == "ok" and None in (record.cost, record.vehicles, record.seconds):
        raise InputError(f"{where}: a run that is ok needs a cost, vehicles and seconds")
    return record


def _parse_cell(text: str, kind: Any) -> Any:
    if kind is str:
        return text.removeprefix("'")
    if kind is Status:
        return {status: status for status in get_args(Status)}[text]
    if kind is Trace:
        points = (point.split(":") for point in text.split())
        return tuple((float(seconds), float(cost)) for seconds, cost in points)
    if optional := get_args(kind):
        return optional[0](text) if text else None
    return kind(text)


def _format_record(record: RunRecord) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_format_cell, astuple(record)))
    return line.getvalue()


def _format_cell(value: Any) -> str:
    if isinstance(value, str):
        text = one_line(value)
        return f"'{text}" if text.startswith(QUOTED_STARTS) else text
    if isinstance(value, tuple):
        return " ".join(f"{seconds:.4g}:{cost:.10g}" for seconds, cost in value)
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value)
