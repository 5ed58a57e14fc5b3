import re
from dataclasses import replace
from datetime import date

import pytest
from views import drivers_day, fleet_day, solved, timed_triangle, triangle

from routelens.scripts.outputs.timeline import WIDTH, timeline


def spans(path, first, last):
    """The lane, start and end of each span, on an axis from `first` to `last`."""
    step = (last - first) / WIDTH
    parts = (map(int, found) for found in re.findall(r"M(\d+) (\d+)h(\d+)", path))
    return [(y, round(first + x * step), round(first + (x + h) * step)) for x, y, h in parts]


def labels(view):
    return [label for _, label in timeline(view)["ticks"]]


def test_a_day_has_its_wait_its_visits_and_their_windows():
    view = solved(timed_triangle())
    assert labels(view)[::9] == ["08:00", "09:30"]
    day = timeline(view)["rows"][0]
    assert {kind: spans(path, 480, 570) for kind, path in day["lanes"].items()} == {
        "window": [(0, 540, 570), (1, 480, 570)],
        "wait": [(0, 483, 540)],
        "serve": [(0, 540, 550), (1, 554, 564)],
    }
    assert spans(day["bar"]["drive"], 480, 570) == [(0, 480, 569)]


def test_the_key_has_only_what_is_drawn():
    late = solved(replace(timed_triangle(), service_times=[0, 10, 200, 10]), [[2, 1]])
    assert list(timeline(late)["legend"]) == ["drive", "serve", "late", "window"]
    assert list(timeline(fleet_day())["legend"]) == ["drive", "serve", "load", "window"]


@pytest.mark.parametrize(("day", "midnight"), [(None, "+1d"), (date(2026, 12, 31), "01 Jan")])
def test_midnight_names_the_next_day(day, midnight):
    windows = [(1320, 1800), (1530, 1560), (1320, 1800), (1320, 1800)]
    view = solved(triangle(time_windows=windows, clock_times=True, start_date=day))
    assert labels(view)[3:6] == ["23:30", midnight, "00:30"]


def test_there_is_none_where_times_do_not_matter():
    assert timeline(solved(triangle())) is None


def test_loading_setups_and_breaks_are_drawn_where_they_happen():
    view = drivers_day()
    assert labels(view)[:: len(labels(view)) - 1] == ["10:30", "14:30"]
    bar = timeline(view)["rows"][0]["bar"]
    assert [spans(bar[kind], 630, 870) for kind in ("load", "break", "setup", "serve")] == [
        [(0, 645, 660)],
        [(0, 720, 750)],
        [(0, 780, 785)],
        [(0, 690, 700), (0, 785, 795)],
    ]
