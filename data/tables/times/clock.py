"""Clock times, dates and durations as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from ...common.errors import InputError, listed
from ...common.units import SECONDS, TIME_UNITS, split_amounts

DAY = 24 * 60  # minutes
DATE = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+\.?,?\s++)?(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|"
    r"\d\d?[ -][a-z]{3,9}[ -]\d{4}|[a-z]{3,9} \d\d?,? \d{4})"
)
CLOCK = re.compile(
    rf"({DATE}(,?\s++|T))?(?P<hours>\d\d?)"
    r"([:h](?P<minutes>[0-5]\d)(:(?P<seconds>[0-5]\d([.,]\d++)?))?|h|(?=\s*([ap]|uhr)))\s*"
    r"((?P<half>[ap])\.?m\.?|uhr|h|hrs)?"
    r"(?(date)\s*(?P<zone>Z|UTC|GMT|[-+]\d\d(:?[0-5]\d)?)?)",
    re.IGNORECASE,
)
DATE_ALONE = re.compile(DATE, re.IGNORECASE)
STOPWATCH = re.compile(r"(?:(\d++) days?,? )?(\d++):([0-5]\d)(?::([0-5]\d(?:\.\d++)?))?")
DATE_LAYOUTS = {
    "plain": ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"),
    "day first": ("%d %m %Y", "%d %m %y"),
    "month first": ("%m %d %Y", "%m %d %y"),
}


class ClockTime(NamedTuple):
    minutes: float  # after midnight
    date: str | None = None  # as written, since only all dates together tell day from month
    zone: int | None = None  # minutes ahead of UTC


def parse_clock_time(cell: str) -> ClockTime:
    match = CLOCK.fullmatch(cell)
    if not match and DATE_ALONE.fullmatch(cell):
        raise ValueError("is a date without a time of day: add one, or --ignore the column")
    if not match or int(match["hours"]) > (12 if match["half"] else 47):
        raise ValueError("is not a clock time such as 08:30, as other times in the table are")
    hours = int(match["hours"])
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "p" else 0)
    seconds = float((match["seconds"] or "0").replace(",", "."))
    minutes = 60 * hours + int(match["minutes"] or 0) + seconds / 60
    return ClockTime(minutes, match["date"], _zone(match["zone"]) if match["zone"] else None)


def duration_in_minutes(cell: str) -> float | None:
    """Read `0:15`, `15 min`, `1h30` or `PT15M`. A bare number is not a duration."""
    if match := STOPWATCH.fullmatch(cell):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return days * DAY + hours * 60 + minutes + seconds / 60
    parts = split_amounts(cell.lower().removeprefix("pt"))
    if not parts or not all(re.fullmatch(r"\d++([.,]\d++)?", amount) for amount, _ in parts):
        return None
    units = [TIME_UNITS.get(word, "") for _, word in parts]
    if units == ["h", ""] and not parts[1][1]:
        units[1] = "min"
    if not all(units):
        return None
    amounts = (float(amount.replace(",", ".")) for amount, _ in parts)
    return sum(amount * SECONDS[unit] for amount, unit in zip(amounts, units, strict=True)) / 60


def day_numbers(written: Iterable[str]) -> tuple[dict[str, int], date | None]:
    """Return the days from the first date to each, and the first date if it is unambiguous."""
    texts = sorted(set(written))
    orders = ["day first"] if all("." in text for text in texts) else ["day first", "month first"]
    readings = []
    for order in orders:
        days = [_parse_date(text, DATE_LAYOUTS["plain"] + DATE_LAYOUTS[order]) for text in texts]
        if all(days):
            readings.append([day.toordinal() for day in days if day])
    if len(texts) == 1 and not readings:
        return {texts[0]: 0}, None
    counts = {tuple(day - min(days) for day in days) for days in readings}
    if len(counts) != 1:
        fault = "can be read day first or month first" if counts else "are not all valid"
        raise InputError(f"the dates {listed(texts, 4)} {fault}: write them as 2026-03-09")
    firsts = {min(days) for days in readings}
    first = date.fromordinal(firsts.pop()) if len(firsts) == 1 else None
    return dict(zip(texts, counts.pop(), strict=True)), first


def _parse_date(text: str, layouts: tuple[str, ...]) -> date | None:
    for layout in layouts:
        with suppress(ValueError):
            return datetime.strptime(re.sub(r"[-/., ]+", " ", text), layout).date()
    return None


def _zone(text: str) -> int:
    if text[0] not in "+-":
        return 0
    minutes = 60 * int(text[1:3]) + int(text[3:].lstrip(":") or 0)
    return -minutes if text[0] == "-" else minutes
