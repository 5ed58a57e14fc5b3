import datetime
import io
import math

import numpy as np
import pandas as pd
import pytest

from routelens.data import InputError, Instance, read_instance
from routelens.data.tables.sheets import sheet

STOPS = "id,x,y,demand\ndepot,0,0,0\nCafé,1.5,-2,1200\nb,3,4,5\n"
SEMICOLONS = STOPS.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, capacity=2000, **options):
        path = tmp_path / "stops.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_instance(path, capacity=capacity, **options)

    return read


def with_columns(headings, *rows):
    cells = zip(STOPS.splitlines(), [headings, *rows], strict=True)
    return "".join(f"{line},{more}\n" for line, more in cells)


@pytest.mark.parametrize(
    "content",
    [
        STOPS,
        STOPS.encode("cp1252"),
        STOPS.encode() + b"# \xe9",
        STOPS.replace(",", "\t").encode("utf-16"),
        STOPS.replace(",", "   "),
        STOPS.replace(",", " , ").replace("Café", '"Café"'),
        STOPS.replace("1200", '"1,200"').replace("-2", "\N{MINUS SIGN}2"),
        STOPS.replace("1.5", '"1,5"'),
        STOPS.replace("id,x,y,demand", 'Stop Name,X_Coord,yCoord,"Weight\n(kg)"'),
        STOPS.replace("depot,0,0,0", "depot,0,0"),
        STOPS.replace("depot,0,0,0\n", "") + "depot,0,0,\n",
        "# " + STOPS + "# the end",
        STOPS + "Total,,,1205\n",
        STOPS + "Total,4.5,2,1205\n",
        "Tuesday, north;;\n\n" + SEMICOLONS.replace("\n", ";;\r\n;;;\r\n"),
        f"Here are the stops, as id,x,y:\n\n```csv\n{STOPS}```\nTell me if you need 3 more.",
        "| " + STOPS.replace(",", " | ").replace("\n", " |\n| ").replace("\n", "\n|:--|--:|\n", 1),
        STOPS.replace("demand\n", "demand\n,km,[km],(kg)\n"),
        STOPS.replace("demand\n", "demand\ntext,m,m,crates\n"),
        STOPS.translate({ord(sign): ord(sign) + 0xFEE0 for sign in "0123456789.-"}),
        STOPS.translate({ord(sign): ord(sign) + 0xFEE0 for sign in "0123456789.-,xy"}),
        STOPS.replace("id,x,y,demand", "ORDER_CODE,customer_x,customerY,Total package weight kg"),
        "sep=;\n" + SEMICOLONS.replace("1200", "1.200"),
        SEMICOLONS.replace("1200", "1\N{NO-BREAK SPACE}200,00"),
        with_columns("Phone,Notes on time,Priority,#skill,Day", *["1,ring,,a,Mon"] * 3),
    ],
)
def test_spellings_of_one_table(read, content):
    instance = read(content)
    assert instance.ids == ("depot", "Café", "b")
    assert instance.coordinates.tolist() == [[0, 0], [1.5, -2], [3, 4]]
    assert instance.demands.tolist() == [0, 1200, 5]
    assert instance.rounding == "exact"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STOPS.replace("1.5", "1,5"), "line 3: there are more cells"),
        (STOPS.replace("1.5", "n/a"), "line 3: 'n/a' in the column 'x' is not a number"),
        (STOPS.replace("1200", ""), "line 3: the column 'demand' is empty"),
        (STOPS.replace("1.5", "1").replace("1200", '"1,200"'), "line 3: '1,200' .* ambiguous"),
        (SEMICOLONS.replace("1,5", "1.500"), "line 3: '1.500' .* ambiguous"),
        (STOPS.replace("1200", '"1200'), "line 3: the quotes"),
        (STOPS.replace("b,", "Café,"), "line 4: the id 'Café' is used twice"),
        (STOPS.replace("b,", "Depot,"), "line 4: the demand of depot 'Depot' must be 0"),
        (STOPS.replace("depot,0,0,0\n", ""), "line 2: no stop has the id 'depot'"),
        (STOPS.replace("1200", "2001"), "line 3: stop 'Café' has a demand of 2001"),
        (STOPS.replace("Café", "Москва").encode("cp1251"), "line 3: .* save the file as UTF-8"),
        (STOPS.replace("demand", "colour"), "needs a column demand"),
        (STOPS.replace(",y", ",v"), "needs the columns x and y"),
        (STOPS + "Total Rennes,,,4", "line 5: the column 'x' is empty"),
        (STOPS.replace("\n", "\nT,,,\n", 1), "line 2: the column 'x' is empty"),
        (STOPS + "#12,,,4", "line 5: the column 'x' is empty"),
        (with_columns("Break", "", 1, 2), "'Break' looks like a constraint"),
        (with_columns("requiredSkills", "", "a", ""), "line 3: .* needs the skill 'a'"),
        (with_columns("Termin", "", "8:00", ""), "'Termin' looks like a constraint"),
        (with_columns("Day", "", "Mon", "Tue"), "'Day' holds several days"),
        (with_columns("Volume", 0, 1, 2), "'Volume' and 'demand' both give the demand"),
        (with_columns("Capacity", 2000, 2000, 3000), "line 4: .* mixed fleet"),
        (with_columns("lat,lon", *["1,1"] * 3), "keep one pair"),
        (with_columns("due", "", "9:00", ""), "needs a --speed"),
        (with_columns("due", "", "9:00", 600), "line 4: '600' .* not a clock time"),
        (STOPS.replace("x,y", "x (m),y (km)"), "differ in their units"),
        (with_columns("Depot", "", "north", "south"), "'Depot' names depots, such as 'north'"),
        (with_columns("Deliver to", "", "b", ""), "line 4: .* the amounts 5 and 1200"),
        (f"```\n{STOPS}```\n```\n{STOPS}```", "line 7: a second code block"),
        (f"Here:\n```csv\n{STOPS.replace('1.5', '?')}```", "line 5: '.' in the column 'x'"),
        (with_columns("window", "", "8-9 or later", ""), "line 3: .* not a window"),
    ],
)
def test_doubtful_tables_are_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_customer_may_be_called_total(read):
    assert read(STOPS + "Total,7,7,7\n").num_customers == 3


def test_the_capacity_comes_from_the_option_or_a_column(read):
    assert read(with_columns("Capacity", 1500, "", ""), capacity=None).capacity == 1500
    with pytest.raises(InputError, match="--capacity"):
        read(STOPS, capacity=None)


def test_a_table_stops_being_read_at_the_limit(read, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_CUSTOMERS", 1)
    with pytest.raises(InputError, match="exceeds the limit"):
        read(STOPS + '"never reached')


def test_angles(read):
    instance = read("Long;Lat;Qty\n-4,125;48.085;\n4°30'W;48,5° N;1\n")
    assert instance.coordinates.tolist() == [[48.085, -4.125], [48.5, -4.5]]
    assert (instance.metric, instance.ids) == ("great-circle", ("depot", "1"))
    with pytest.raises(InputError, match=r"line 2: .* is not N or S: are latitude and longitude"):
        read("Lat;Long;Qty\n4°W;48°N;\n4°30'W;48,5° N;1\n")
    with pytest.raises(InputError, match=r"line 3: .* over 60 minutes"):
        read("Lat;Long;Qty\n48°N;4°W;\n48°75'N;4°W;1\n")


@pytest.mark.parametrize(
    "columns",
    [
        ("ready_time,due_time,service_time", "7:00,,0", "08:00,13:30,15", ",,"),
        ("Opens,Closes,Service (h)", "7am,,", "8:00 AM,1:30 p.m.,0.25", "12 am,,0"),
        ("Time window,Duration", "7h-,0", "08:00:00 - 13h30,0:15", ","),
    ],
)
def test_clock_times_become_minutes(read, columns):
    instance = read(with_columns(*columns), speed=30)
    assert instance.time_windows.tolist() == [[420, math.inf], [480, 810], [0, math.inf]]
    assert instance.service_times.tolist() == [0, 15, 0]
    assert (instance.clock_times, instance.speed) == (True, 0.5)


def test_numeric_times_keep_their_unit(read):
    instance = read(with_columns("earliest,latest", "0,99", "5,9.5", "0,99"), speed=2)
    assert instance.time_windows[1].tolist() == [5, 9.5]
    assert (instance.clock_times, instance.speed) == (False, 2)


@pytest.mark.parametrize("dtype", ["float32", "Float32", "object"])
def test_a_float32_column_is_read_as_it_prints(dtype):
    demands = pd.Series([None, *[np.float32(0.2)] * 5], dtype=dtype)
    frame = pd.DataFrame({"x": range(6), "y": np.float32(0.1), "demand": demands})
    instance = Instance.from_dataframe(frame, 1, vehicles=1)
    assert instance.demands.tolist() == [0, *[0.2] * 5]
    assert instance.coordinates[1].tolist() == [1, 0.1]


@pytest.mark.filterwarnings("ignore:the depot has no opening time")
def test_a_dataframe_reads_like_a_file():
    frame = pd.read_csv(io.StringIO(STOPS.replace("depot,0,0,0", "depot,0,0,")), index_col="id")
    frame["due"] = [None, datetime.time(9, 30), None]
    frame["service"] = pd.to_timedelta([0, 90, 0], unit="s")
    instance = Instance.from_dataframe(frame, 2000, speed=60, vehicles=2)
    assert instance.ids == ("depot", "Café", "b")
    assert (instance.time_windows[1, 1], instance.service_times[1]) == (570, 1.5)
    with pytest.raises(InputError, match="row 1: stop 'Café' has a demand of 1200"):
        Instance.from_dataframe(frame, 100, speed=60)
    with pytest.raises(InputError, match="'frequency' looks like a constraint"):
        Instance.from_dataframe(frame.assign(frequency=1), 2000)
