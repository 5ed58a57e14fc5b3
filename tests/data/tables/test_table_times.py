import datetime
from math import inf

import pandas as pd
import pytest
from tables import read_noting, table

from routelens.data import InputError, Instance

MINUTES = table("earliest (min),latest (min)", "0,600", "60,120", ",")
CLOCK = table("earliest,latest", "7:00,17:00", "8:00,9:00", ",")
BARE = table("earliest,latest,service", "0,600,", "60,120,10", ",,10")
UNIX = table("from,to", "1760400000,1760440000", "1760403600,1760407200", ",")


def windows(*cells):
    return table("window", *cells)


@pytest.mark.parametrize(
    ("text", "speed", "per_unit", "shown"),
    [
        (MINUTES, 30, 0.5, "30 km/h"),
        (MINUTES, 0.5, 0.5, "0.5 km/min (30 km/h)"),
        (MINUTES, "30 km/h", 0.5, "30 km/h"),
        (MINUTES, "10m/s", 0.6, "10 m/s (36 km/h)"),
        (CLOCK, "20mph", 20 * 1.609344 / 60, "20 mph (32.19 km/h)"),
        (CLOCK, "30", 0.5, "30 km/h"),
        (UNIX, 36, 0.01, "36 km/h"),
        (UNIX, 0.01, 0.01, "0.01 km/s (36 km/h)"),
        (BARE, 0.5, 0.5, "0.5 km per unit of time"),
        (table("service_min", 0, 5, 5), 30, 0.5, "30 km/h"),
        (table("service", "", "5 min", "1h30"), 30, 0.5, "30 km/h"),
        (table("note", "", "", ""), 30, 30, "30 km/h"),
        (MINUTES.replace("lat,lon", "x,y").replace("52.", "2."), 30, 30, "30 distance units per"),
        (CLOCK.replace("lat,lon", "x (m),y (m)").replace("52.", "2."), 30, 500, "30 km/h"),
    ],
)
def test_the_speed_is_per_unit_of_the_times(tmp_path, text, speed, per_unit, shown):
    instance, warnings = read_noting(tmp_path, text, speed=speed)
    assert instance.speed == pytest.approx(per_unit)
    assert instance.how_read[-1].startswith(f"Speed: {shown}")
    assert warnings == ""


@pytest.mark.parametrize(
    ("text", "service", "unit"),
    [
        (table("due (h),service (min)", "9,", "9,15", "9,30"), [0, 0.25, 0.5], "h"),
        (table("due_s,Unloading minutes", "9e3,", "9e3,15", "9e3,1"), [0, 900, 60], "s"),
        (
            table("due,service", "9e3,", "9e3,15", "9e3,1").replace("\n", "\n,,,,s,min\n", 1),
            [0, 900, 60],
            "s",
        ),
        (table("due,service (min)", "17,", "12,15", "12,30"), [0, 0.25, 0.5], "h"),
        (table("service", "0", "PT1H5M", "90 s"), [0, 65, 1.5], "min"),
        (table("service (mm:ss)", "", "05:30", "10:00"), [0, 5.5, 10], "min"),
        (table("due (h),service", "9,", "9,0:15", "9,0:30"), [0, 0.25, 0.5], "h"),
    ],
)
def test_service_times_take_the_unit_of_the_windows(tmp_path, text, service, unit):
    instance, _ = read_noting(tmp_path, text, speed=30)
    assert instance.service_times.tolist() == pytest.approx(service)
    assert instance.time_unit == unit


@pytest.mark.parametrize(
    "cells",
    [
        ("20:00-06:00", "23:30-00:30", "01:00-02:00"),
        ("20:00-30:00", "23:30-24:30", "25:00-26:00"),
        ("8pm to 6am", "11:30 PM - 12:30 AM", "1am-2am"),
        ("2000-0600", "2330-0030", "0100-0200"),
        (
            "20:00\N{FULLWIDTH TILDE}\N{FULLWIDTH DIGIT SIX}\N{FULLWIDTH COLON}00",
            "23h30-0h30",
            "1h-2h",
        ),
        (
            "2026-02-28T20:00/2026-03-01T06:00",
            "2026-02-28 23:30 - 2026-03-01 00:30",
            "1 Mar 2026 01:00 to 1 Mar 2026 02:00",
        ),
        (
            "28/02/2026 20:00 - 01/03/2026 6:00",
            "28/02/2026 23:30 - 01/03/2026 0:30",
            "01/03/2026 1:00 - 01/03/2026 2:00",
        ),
        (
            "2/28/26 8:00 PM - 3/1/26 6:00 AM",
            "2/28/26 11:30 PM - 3/1/26 12:30 AM",
            "3/1/26 1:00 AM - 3/1/26 2:00 AM",
        ),
        (
            "2026-02-28T20:00+01:00/2026-03-01T05:00Z",
            "2026-02-28T22:30Z/2026-02-28T23:30:00.000Z",
            "2026-03-01T02:00+02:00/2026-03-01T02:00+0100",
        ),
    ],
)
def test_spellings_of_one_night(tmp_path, cells):
    instance, warnings = read_noting(tmp_path, windows(*cells), speed=30)
    assert instance.time_windows.tolist() == [[1200, 1800], [1410, 1470], [1500, 1560]]
    assert instance.start_date == (datetime.date(2026, 2, 28) if "26" in cells[0] else None)
    assert warnings == ""


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("20:00-", "21:00-00:00", "-02:00"), [[1200, inf], [1260, 1440], [0, 1560]]),
        (("22:00-08:00", "01:00-", "21:00-"), [[1320, 1920], [1500, inf], [1260, inf]]),
        (("", "23:30-00:30", "01:00-02:00"), [[0, inf], [1410, 1470], [1500, 1560]]),
        (("03:00-12:00", "22:00-06:00", "any"), [[180, 720], [0, 360], [0, inf]]),
        (("", "23:00-23:30", "01:00-02:00"), [[0, inf], [1380, 1410], [60, 120]]),
    ],
)
def test_a_window_falls_on_the_day_that_the_vehicles_are_out(tmp_path, cells, expected):
    assert read_noting(tmp_path, windows(*cells), speed=30)[0].time_windows.tolist() == expected


@pytest.mark.parametrize(
    ("text", "speed", "message"),
    [
        (BARE, 30, "if they are minutes, that is 1800 km/h"),
        (MINUTES, 900, "900 km/h is unlikely"),
        (MINUTES, None, "no --speed is given, so travel is at 1 km/min (60 km/h)"),
        (table("service (h)", 0, 15, 20), 30, "17.5 hours is unlikely"),
        (table("window,service", "7:00-,", ",0.25", ",0.25"), 30, "15 seconds is unlikely"),
        (table("due,service (min)", "17,", "12,15", "12,30"), 30, "they are read as hours"),
        (table("due (min)", 1800, 930, 1215), 30, "write them with a colon"),
        (table("due (h)", "18.00", "9.30", "12.15"), 30, "write them with a colon"),
        (windows("", "8:00-9:00", ""), 30, "vehicles leave at midnight"),
        (windows("20:00-08:00", "06:00-23:00", ""), 30, "line 3: the window meets the depot's"),
        (windows("09:00-05:00", "", ""), 30, "close at 05:00 on the next day"),
        (table("due", "", "2026-01-01 9:00", "2026-01-03 9:00"), 30, "more than 24 hours"),
        (table("due", 0.95, 0.5, 0.5), 30, "fractions of a day"),
        (table("window,service (perc)", "7:00-,", ",5", ",5"), 30, "'perc' in the heading"),
        (CLOCK.replace("lat,lon", "x,y"), "30km/h", "taken to be in km"),
        (MINUTES.replace("lat,lon", "x_m,y_m").replace("(min)", "(s)"), 9, "if 9 km/h is meant"),
    ],
)
def test_doubtful_times_are_warned_of(tmp_path, text, speed, message):
    assert message in read_noting(tmp_path, text, speed=speed)[1]


@pytest.mark.parametrize(
    ("text", "speed", "message"),
    [
        (BARE, "30km/h", "the times have no unit"),
        (CLOCK, "30 knots", "unknown unit"),
        (CLOCK, "-3km/h", "above zero"),
        (UNIX, None, "needs a --speed"),
        (CLOCK, 0.5, "cannot be reached in time.* Note that a speed of 0.5 km/h"),
        (windows("7:00-18:00", "09:00-05:00", ""), 30, "line 3: .* write 29:00"),
        (windows("8:00-18:00", "06:00-07:00", ""), 30, "line 3: .* cannot be reached"),
        (windows("", "22:00-09:00", "08:00-23:00"), 30, "line 3: .* depot's opening time"),
        (table("due", "", "03/09/2026 9:00", "03/10/2026 9:00"), 30, "day first or month first"),
        (table("due", "", "2026-02-30 9:00", "2026-03-01 9:00"), 30, "not all valid"),
        (table("due", "9:00", "2026-03-01 9:00", "2026-03-02 9:00"), 30, "line 2: .* a date"),
        (table("due date", "", "2026-03-01", ""), 30, "line 3: .* without a time of day"),
        (table("service", "", "5 min", "7"), 30, "line 4: '7' .* not a duration"),
    ],
)
def test_unclear_times_are_refused(tmp_path, text, speed, message):
    with pytest.raises(InputError, match=message):
        read_noting(tmp_path, text, speed=speed)


def test_a_spreadsheets_day_numbers_are_dates(tmp_path):
    text = table("earliest,latest", "46090.3333,46091.25", "46090.375,", ",")
    instance, _ = read_noting(tmp_path, text, speed=30)
    assert instance.time_windows.tolist() == [[480, 1800], [540, inf], [0, inf]]
    assert instance.start_date == datetime.date(2026, 3, 9)
    assert read_noting(tmp_path, text, speed=720)[0].time_windows[1, 0] == 46090.375


def test_min_beside_max_is_not_minutes(tmp_path):
    text = table("tw_min,tw_max", "8,18", "9,12", ",")
    columns = {"earliest": "tw_min", "latest": "tw_max"}
    assert read_noting(tmp_path, text, speed=30, columns=columns)[0].time_unit is None


def test_timestamps_in_a_dataframe_follow_a_change_of_the_clocks():
    opens = pd.to_datetime(["2026-03-28 22:00", "2026-03-29 04:00"]).tz_localize("Europe/Paris")
    frame = pd.DataFrame({"lat": [48, 48.1], "lon": 2, "earliest": opens})
    instance = Instance.from_dataframe(frame, speed="30km/h")
    assert instance.time_windows[:, 0].tolist() == [22 * 60, 27 * 60]
