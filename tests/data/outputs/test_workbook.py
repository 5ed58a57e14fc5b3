"""The workbook is read with openpyxl, which shares no code with its writer."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import load_workbook
from views import crowd, drivers_day, fleet_day, solved, timed_triangle, triangle

from routelens.data import Instance, Solution
from routelens.data.outputs.saving import save


@pytest.fixture
def book_of(tmp_path):
    def write(view):
        save(tmp_path / "plan.xlsx", view)
        return load_workbook(tmp_path / "plan.xlsx")

    return write


def facts(sheet):
    return {row[0]: row[1] for row in sheet.values}


def cells(sheet, first_heading="No."):
    """The columns of the table that starts with this heading."""
    rows = list(sheet.rows)
    rows = rows[[row[0].value for row in rows].index(first_heading) :]
    rows = rows[: [*(row[0].value for row in rows), None].index(None)]
    return {heading.value: column for heading, *column in zip(*rows, strict=True) if heading.value}


def table(sheet, first_heading="No."):
    columns = cells(sheet, first_heading).items()
    return {heading: [cell.value for cell in column] for heading, column in columns}


def test_a_route_sheet_has_the_vehicle_and_a_row_for_each_place(book_of):
    book = book_of(fleet_day())
    assert book.sheetnames == ["Summary", "Route 1", "Route 2", "Unserved"]
    assert facts(book["Route 1"])["Vehicle"] == "bike"
    assert table(book["Route 1"]) == {
        "No.": ["Start", 1, "Reload", 2, "End"],
        "ID": ["west", "bakery", "west", "school", "west"],
        "Window": [None, "09:00\N{EN DASH}10:00", None, "08:00\N{EN DASH}15:00", None],
        "Arrive": [None, time(9), time(9, 20), time(9, 30), time(9, 50)],
        "Leave": [time(8, 50), time(9, 10), time(9, 20), time(9, 40), None],
        "Deliver": [None, 6, None, 7, None],
        "Collect": [None, 2, None, None, None],
        "On board": [6, 2, 7, 0, None],
        "Deliver (volume)": [None, 1, None, 2, None],
        "On board (volume)": [1, 0, 2, 0, None],
        "Drive": [None, 10, 10, 10, 10],
    }
    open_route = table(book["Route 2"])
    assert (open_route["No."], open_route["Leave"][-1]) == (["Start", 1], time(14, 30))


def test_the_summary_has_the_totals_and_a_row_for_each_route(book_of):
    summary = book_of(fleet_day())["Summary"]
    expected = {"Stops served": 3, "Unserved": 1, "Distance": 70, "Cost": 142, "Prizes lost": 5}
    expected |= {"Working time": timedelta(hours=2), "Feasible": "yes", "Format version": 1}
    assert facts(summary).items() >= expected.items()
    routes = table(summary, "Route")
    assert (routes["From"], routes["Cost"]) == (["west", "east"], [40, 97])
    assert summary.protection.sheet


def test_a_sheet_prints_on_one_page_unless_it_is_long(book_of):
    sheet = book_of(fleet_day())["Route 1"]
    top = cells(sheet)["ID"][0].row - 1
    assert sheet.print_title_rows == f"${top}:${top}"
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight or 1) == (
        True,
        1,
    )
    assert book_of(crowd(90, 90))["Route 1"].page_setup.fitToHeight == 0


def test_a_wide_sheet_wraps_its_texts_to_print_larger(book_of):
    def width(columns):
        view = fleet_day()
        text = ["12 Long Street, Old Town, York"] * view.instance.num_nodes
        own = {f"note {number}": text for number in range(columns)}
        sheet = book_of(replace(view, instance=replace(view.instance, own_columns=own)))["Route 1"]
        return sheet.column_dimensions[cells(sheet)["note 0"][0].column_letter].width

    assert width(6) < 20 < width(1)


def test_each_unserved_stop_has_its_reason_and_its_own_columns(book_of):
    instance = Instance.from_coordinates(
        [(0, 0), (1, 0), (2, 0), (3, 0)],
        [0, 5, 9, 1],
        5,
        vehicles=1,
        allow_unserved=True,
        ids=["yard", "a", "piano", "c"],
        own_columns={"reason": ["", "", "birthday", "refill"]},
    )
    assert table(book_of(solved(instance, [[1]]))["Unserved"], "ID") == {
        "ID": ["piano", "c"],
        "Reason": ["too heavy: it has a demand of 9, above the vehicle capacity of 5", "no room"],
        "reason (input)": ["birthday", "refill"],
        "Deliver": [9, 1],
    }


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "+358 40", "007", "1e3", "mailto:a", "<r><t>a</t></r>", "a\nb", "東"]
)
def test_the_users_text_stays_text(book_of, text):
    instance = triangle(name=text, ids=["d", text, "b", "c"], own_columns={text: [text] * 4})
    book = book_of(solved(instance))
    columns = cells(book["Route 1"])
    for cell in (book["Summary"]["A1"], columns["ID"][1], columns[text][1]):
        assert (cell.value, cell.data_type, cell.number_format) == (text, "s", "@")
        assert cell.hyperlink is None


def test_a_heading_that_is_also_ours_is_kept(book_of):
    own = {"id": list("abcd"), "id (input)": list("efgh"), "Drive": list("ijkl")}
    columns = table(book_of(solved(triangle(own_columns=own)))["Route 2"])
    assert (columns["ID"][1], columns["Drive"][1]) == ("3", 5)
    renamed = ("id (input) (input)", "id (input)", "Drive (input)")
    assert [columns[heading][1] for heading in renamed] == ["d", "h", "l"]


@pytest.mark.parametrize(
    ("day", "pattern"), [(None, 'hh:mm "+1d"'), (date(2026, 12, 31), "yyyy-mm-dd hh:mm")]
)
def test_a_time_past_midnight_says_its_day(book_of, day, pattern):
    windows = [(1320, 1800), (1530, 1560), (1320, 1800), (1320, 1800)]
    view = solved(triangle(time_windows=windows, clock_times=True, start_date=day))
    leave = cells(book_of(view)["Route 1"])["Leave"][1]
    assert (leave.number_format, leave.value.time()) == (pattern, time(1, 30))
    assert day is None or leave.value == datetime(2027, 1, 1, 1, 30)


def test_the_column_of_the_facts_is_wide_enough_for_a_date(book_of):
    windows = [(1320, 1800), (1530, 1560), (1320, 1800), (1320, 1800)]
    view = solved(triangle(time_windows=windows, clock_times=True, start_date=date(2026, 1, 1)))
    assert book_of(view)["Route 1"].column_dimensions["B"].width > len("2026-01-01 22:00")


def test_a_broken_plan_says_who_is_late_and_who_is_left_out(book_of):
    instance = replace(timed_triangle(), service_times=[0, 10, 200, 10])
    book = book_of(replace(solved(instance), solution=Solution([[2, 1]]), search=None))
    assert facts(book["Summary"])["Feasible"] == "NO"
    assert table(book["Route 1"])["Late by"] == [None, None, timedelta(minutes=89), None]
    assert any(str(line).startswith("route 1 ") for line in facts(book["Route 1"]))
    assert table(book["Unserved"], "ID")["Reason"] == ["on no route"]


def test_a_plan_without_routes_is_still_written(book_of):
    assert book_of(solved(timed_triangle(), [])).sheetnames == ["Summary", "Unserved"]


def test_a_result_saves_a_workbook(tmp_path):
    solved(triangle()).search.save(tmp_path / "plan.XLSX")
    assert table(load_workbook(tmp_path / "plan.XLSX")["Route 2"])["ID"] == ["depot", "3", "depot"]


def test_a_sheet_has_the_driver_the_loading_the_needs_and_the_break(book_of):
    book = book_of(drivers_day())
    assert book.sheetnames == ["Summary", "Route 4", "North"]
    expected = {"Vehicle": "V1", "Driver": "Anna", "Loading starts": time(10, 45)}
    assert facts(book["Route 4"]).items() >= expected.items()
    columns = table(book["Route 4"])
    assert columns["No."] == ["Start", 1, "Break", 2, "End"]
    assert (columns["Needs"][1], columns["Setup"][3]) == ("chilled", timedelta(minutes=5))
    assert [columns[each][2] for each in ("ID", "Arrive", "Leave")] == [
        None,
        time(12),
        time(12, 30),
    ]
    assert table(book["North"])["ID"] == [None, "market", None]
    routes = cells(book["Summary"], "Route")
    assert [cell.value for cell in routes["Driver"]] == ["Anna", "Ben"]
    assert routes["Cost"][1].number_format == "#,##0.00"
