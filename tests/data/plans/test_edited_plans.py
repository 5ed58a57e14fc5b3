"""An edit of a saved plan either counts, or is reported as not read."""

import re
import warnings
from dataclasses import replace
from datetime import date, time

import openpyxl
import pytest
from views import AWKWARD_IDS, drivers_day, fleet_day, solved, triangle

from routelens.data import InputError, Solution, VehicleType, evaluate, read_solution
from routelens.data.outputs.saving import save
from routelens.data.outputs.view import SolutionView

NIGHT = {"time_windows": [(1380, 1800), (1440, 1560), *[(1320, 1800)] * 2], "clock_times": True}


@pytest.fixture
def reread(tmp_path):
    """Return the solution after an edit of its workbook, and the warnings as one text."""

    def run(view, edit=lambda book: None, name="plan.xlsx"):
        save(path := tmp_path / name, view)
        if path.suffix == ".xlsx":
            edit(book := openpyxl.load_workbook(path))
            book.save(path)
        else:
            path.write_text(edit(text := path.read_text()) or text)
        with warnings.catch_warnings(record=True, action="always") as caught:
            solution = read_solution(path, view.instance)
        return solution, "\n".join(str(each.message) for each in caught)

    return run


def cell(sheet, name, heading):
    column = next(each.column for row in sheet for each in row if each.value == heading)
    return sheet.cell(next(e.row for row in sheet["A:B"] for e in row if e.value == name), column)


def swap_rows(sheet, first, second, columns=slice(None)):
    rows = (sheet[cell(sheet, name, "ID").row][columns] for name in (first, second))
    for one, other in zip(*rows, strict=True):
        one.value, other.value = other.value, one.value
        one.number_format, other.number_format = other.number_format, one.number_format


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "plan.json"])
def test_a_plan_with_breaks_and_names_is_read_back_without_a_word(reread, name):
    solution, said = reread(view := drivers_day(), name=name)
    assert (solution, solution.names, said) == (view.solution, (4, "North"), "")


@pytest.mark.parametrize(
    "view",
    [
        fleet_day(),
        solved(triangle(**NIGHT)),
        solved(triangle(**NIGHT, start_date=date(2026, 3, 9))),
        solved(
            triangle(ids=AWKWARD_IDS, own_columns={"a\r\nb": ["007", " x\ry\x07 ", "1e3", "é"]})
        ),
    ],
)
def test_saving_in_another_program_is_no_edit(reread, view):
    solution, said = reread(view)
    assert (solution.routes, said) == (view.solution.routes, "")


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "plan.json"])
@pytest.mark.parametrize("start", [{"start": "east"}, {"open_start": True, "end": "east"}])
def test_a_reload_before_the_first_stop_is_kept(reread, name, start):
    van = VehicleType("van", capacity=30, extra_capacities={"volume": 20}, reload=["west"], **start)
    instance = replace(fleet_day().instance, fleet=[van], vehicles=None, capacity=None)
    plan = Solution([[1, 2, 3]], [0], [[(0, 0)]])
    solution, said = reread(SolutionView(instance, plan), name=name)
    assert (solution.reloads, said) == (plan.reloads, "")


def test_tabs_may_be_renamed_sorted_and_copied(reread):
    def edit(book):
        book.copy_worksheet(book["Route 2"]).title = "Route 9"
        book["Route 1"].title = "Anna"
        book.move_sheet("Anna", 2)
        book.create_sheet("Notes")["A1"] = "ID"

    solution, said = reread(solved(triangle()), edit)
    assert (solution.routes, solution.names) == (((1, 2), (3,), (3,)), ("Anna", 2, 9))
    assert said.endswith("so these are not read: 'Notes'")


@pytest.mark.parametrize(("tab", "name"), [("Changes", "Changes"), ("17", 17), ("007", "007")])
def test_a_tab_may_have_a_number_or_the_name_of_another_kind_of_sheet(reread, tab, name):
    view = drivers_day()
    solution, said = reread(view, lambda book: setattr(book.worksheets[1], "title", tab))
    assert solution.routes[solution.names.index(name)] == view.solution.routes[0] and not said


def test_a_name_that_no_tab_can_hold_is_kept(reread):
    names = ("a/b: " + "long " * 9 + "way", 7)
    view = SolutionView(triangle(), Solution([[1, 2], [3]], names=names))
    assert {*reread(view)[0].names} == {*names}


def test_edited_numbers_give_the_order(reread):
    def edit(book):
        cell(book["Route 4"], "school", "No.").value = 0.5

    solution, said = reread(drivers_day(), edit)
    assert solution.routes[0] == (2, 1) and "'No.' of the sheet 'Route 4' was edited" in said


def test_a_reload_keeps_its_place_among_edited_numbers(reread):
    def edit(book):
        swap_rows(book["Route 1"], "bakery", "school", slice(1))

    assert reread(fleet_day(), edit)[0].visits(0) == [2, 0, 1]


@pytest.mark.parametrize("columns", [slice(None), slice(1, 2)])
def test_moved_rows_or_ids_give_the_order_without_a_word(reread, columns):
    solution, said = reread(
        drivers_day(), lambda book: swap_rows(book["Route 4"], "bakery", "school", columns)
    )
    assert (solution.routes[0], said) == ((2, 1), "")


@pytest.mark.parametrize(
    ("tab", "row", "column", "value", "message"),
    [
        ("Route 4", "school", "No.", 1, "'No.' of the sheet 'Route 4' is not read"),
        ("Route 4", "school", "Arrive", time(9), "row 14 of the sheet 'Route 4' are not read"),
        ("Route 4", "bakery", "Phone", "01632 1", "row 12 of the sheet 'Route 4' are not read"),
        ("Route 4", "Leaves", "ID", time(9), "row 7 of the sheet 'Route 4' are not read"),
        ("Route 4", "Driver", "ID", "Ben", "'Ben' of route 4 is not read, .* 'V1' to 'Anna'"),
        ("Summary", "V1", "Driver", "Ben", "of the sheet 'Summary' are not read"),
    ],
)
def test_other_edits_are_reported(reread, tab, row, column, value, message):
    view = drivers_day()
    solution, said = reread(
        view, lambda book: setattr(cell(book[tab], row, column), "value", value)
    )
    assert solution == view.solution and "\n" not in said
    assert re.search(message, said)


def test_a_moved_break_is_reported(reread):
    solution, said = reread(
        drivers_day(), lambda book: swap_rows(book["Route 4"], "Break", "school")
    )
    assert solution.routes[0] == (1, 2) and "each break is placed anew" in said


@pytest.mark.parametrize("name", ["plan.csv", "plan.json"])
def test_an_edited_driver_is_reported_in_every_format(reread, name):
    _, said = reread(drivers_day(), lambda text: text.replace("Ben", "Cy"), name)
    assert "the driver 'Cy' of route 'North' is not read" in said


def test_a_broken_rule_names_its_route_as_the_plan_does():
    plan = Solution([[1, 2, 3]], names=["North"])
    assert evaluate(triangle(), plan).violations[0].startswith("route 'North' ")


def test_names_are_distinct_and_new_ones_avoid_the_old():
    plan = Solution([[1], [], [2], [3]], names=[5, 6, 7, 8])
    assert plan.names == (5, 7, 8) and plan == Solution([[1], [2], [3]])
    assert plan.named([2, None, 2], avoid=[1]).names == (2, 3, 4)
    with pytest.raises(InputError, match="a name of its own"):
        Solution([[1], [2]], names=[1, 1])
