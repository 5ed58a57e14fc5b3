"""The figures are worked out by hand from `fleet_day`."""

from dataclasses import replace
from datetime import date

import pytest
from views import drivers_day, fleet_day, solved, timed_triangle, triangle

from routelens.data import (
    InputError,
    Instance,
    Solution,
    VehicleType,
    read_solution,
    routes_dataframe,
    write_solution,
)
from routelens.data.outputs.geojson import feature_collection
from routelens.data.outputs.picture import draw
from routelens.data.outputs.quantities import Quantities
from routelens.data.outputs.records import solution_record
from routelens.data.outputs.route_table import route_table, visits_column
from routelens.data.outputs.saving import save
from routelens.data.outputs.stop_table import csv_bytes, stop_table
from routelens.data.outputs.view import SolutionView

VAN = "=van $x^$"


def by_heading(view):
    columns = [*route_table(view), visits_column(view, view.routes, timed=True)]
    quantities = Quantities(view)
    return {name: tuple(quantities.text(c, kind) for c in cells) for name, kind, cells in columns}


def legend_of(view):
    figure = draw(view)
    figure.draw_without_rendering()
    legend = figure.axes[0].get_legend()
    return [text.get_text() for text in (legend.get_title(), *legend.get_texts())]


def test_the_json_has_vehicles_departures_costs_depots_and_reloads():
    record = solution_record(fleet_day())
    expected = {
        "routes": ((1, 2), (3,)),
        "route_vehicles": ["bike", VAN],
        "departures": [530, 810],
        "arrivals": [[540, 570], [840]],
        "returns": [590, 870],
        "cost": 142,
        "cost_parts": {"fixed": 25, "distance": 100, "time": 12, "prizes": 5},
        "route_from": ["west", "east"],
        "route_to": ["west", None],
        "route_extra_loads": [{"volume": 2}, {"volume": 9}],
        "reloads": [
            [{"position": 1, "depot": 0, "id": "west", "arrival": 560, "departure": 560}],
            [],
        ],
        "unserved_reasons": ["not worth its prize"],
    }
    assert {key: record[key] for key in expected} == expected
    assert [sum(parts.values()) for parts in record["route_cost_parts"]] == [40, 97]


def test_the_table_of_stops_has_a_row_for_a_reload_and_a_reason_for_a_stop_left_out():
    view = fleet_day()
    table = routes_dataframe(view.instance, view.solution)
    assert table["id"].tolist() == ["bakery", "west", "school", "market", "farm"]
    served = {
        "vehicle": ["bike", "bike", "bike", VAN],
        "trip": [1, 2, 2, 1],
        "load": [6, 6, 7, 9],
        "on_board": [2, 7, 0, 0],
        "on_board_volume": [0, 2, 0, 0],
        "pickup": [2, 0, 0, 0],
        "route_departure": ["08:50", "08:50", "08:50", "13:30"],
        "route_cost": [40, 40, 40, 97],
        "route_time_cost": [0, 0, 0, 12],
    }
    assert table[list(served)][:4].to_dict("list") == served
    assert table["route_to"].isna().tolist() == [False, False, False, True, True]
    assert table.loc[4, ["prize", "reason"]].tolist() == [5, "not worth its prize"]
    assert f",'{VAN}," in csv_bytes(view).decode()


def test_the_sol_file_numbers_vehicles_and_puts_the_depots_first(tmp_path):
    view = fleet_day()
    save(tmp_path / "a.sol", view)
    lines = (tmp_path / "a.sol").read_text().splitlines()
    assert (lines[0], *lines[-2:]) == ("Route #1: 2 0 3", "Route #5: 4", "Cost 142")
    with pytest.raises(InputError, match="need the instance"):
        write_solution(tmp_path / "b.sol", view.solution, 142)


@pytest.mark.parametrize("name", ["a.sol", "a.json", "a.csv"])
def test_a_saved_plan_opens_with_its_vehicles_and_reloads(tmp_path, name):
    view = fleet_day()
    save(tmp_path / name, view)
    assert read_solution(tmp_path / name, view.instance) == view.solution


def test_json_keeps_its_reloads_without_the_instance(tmp_path):
    view = fleet_day()
    save(tmp_path / "a.json", view)
    assert read_solution(tmp_path / "a.json").reloads == view.solution.reloads


def test_the_table_of_routes():
    columns = by_heading(fleet_day())
    assert columns["Vehicle"] == ("bike", VAN)
    assert (columns["From"], columns["To"]) == (("west", "east"), ("west", "open"))
    assert (columns["Load"], columns["Load (volume)"]) == (("7", "9"), ("2", "9"))
    assert [columns[f"{part} cost"][1] for part in ("Fixed", "Distance", "Time")] == [
        "25.00",
        "60.00",
        "12.00",
    ]
    assert (columns["Leaves"], columns["Done"]) == (("08:50", "13:30"), ("09:50", "14:30"))
    assert "bakery (09:00), [reload at west] (09:20), school" in columns["Visits (arrival)"][0]


def test_geojson_follows_reloads_and_open_ends():
    view = fleet_day(metric="great-circle", speed=1000)
    bike, van, *points = feature_collection(view)["features"]
    assert bike["geometry"]["coordinates"] == [[0, 0], [10, 0], [0, 0], [8, 6], [0, 0]]
    assert van["geometry"]["coordinates"] == [[0, 40], [30, 40]]
    facts = van["properties"]
    assert (facts["vehicle"], facts["route_fixed_cost"], facts["load_volume"]) == (VAN, 25, 9)
    assert [each["properties"]["id"] for each in points if "depot" in each["properties"]] == [
        "west",
        "east",
    ]


def test_the_picture_draws_the_legs_that_are_driven_and_lists_the_vehicles():
    view = fleet_day()
    axes = draw(view).axes[0]
    legs = [segment.tolist() for segment in axes.collections[0].get_segments()]
    assert (len(legs), legs[-1]) == (5, [[40, 0], [40, 30]])
    assert axes.lines[0].get_xydata().tolist() == [[0, 0], [40, 0]]
    assert legend_of(view) == [
        "Cost: fixed 25.00 + distance 100.00 + time 12.00 + prizes 5.00",
        "1: bike, leaves at 08:50, 1 reload; cost: distance 40.00",
        f"2: {VAN}, leaves at 13:30, open end; cost: fixed 25.00 + distance 60.00 + time 12.00",
        "unserved",
    ]


def test_the_picture_sums_up_a_large_fleet_by_type():
    fleet = [VehicleType("van", fixed_cost=3)]
    instance = Instance.from_coordinates([(0, 0)] + [(0, 1)] * 20, [0] + [1] * 20, 1, fleet=fleet)
    view = SolutionView(instance, Solution([stop] for stop in range(1, 21)))
    assert legend_of(view)[1:] == ["van: 20 routes; cost: fixed 60 + distance 40"]


@pytest.mark.parametrize(
    "solution", [Solution([]), Solution([[99], [1, 5]], [1, 7], [[], [(0, 0), (2, 3)]])]
)
def test_an_empty_or_broken_plan_is_still_shown(solution):
    view = replace(fleet_day(), solution=solution)
    assert not solution_record(view)["feasible"]
    assert b"market" in csv_bytes(view)
    assert len(by_heading(view)["Route"]) == len(solution.routes)
    assert legend_of(view)[-1] == "unserved"


def test_without_a_fleet_the_keys_stay_and_the_useful_departure_stands_beside_the_times():
    view = solved(timed_triangle())
    assert list(solution_record(view))[-4:] == ["routes", "arrivals", "starts", "returns"]
    assert stop_table(view)[0][-1] == "route_return"
    assert by_heading(view)["May leave"] == ("08:57", "08:00")


@pytest.mark.parametrize(
    ("day", "shown", "cell"),
    [(None, "01:30 +1d", "25:30"), (date(2026, 12, 31), "2027-01-01 01:30", "2027-01-01 01:30")],
)
def test_a_time_past_midnight_says_its_day(day, shown, cell):
    windows = [(1320, 1800), (1530, 1560), (1320, 1800), (1320, 1800)]
    view = solved(triangle(time_windows=windows, clock_times=True, start_date=day))
    assert f"waits until {shown})" in by_heading(view)["Visits (arrival)"][0]
    assert stop_table(view)[1][0]["start"] == cell


def test_names_drivers_and_breaks_are_in_the_json_the_tables_and_the_picture():
    view = drivers_day()
    record = solution_record(view)
    assert (record["route_names"], record["route_vehicles"]) == ([4, "North"], ["V1", "V2"])
    assert (record["route_drivers"], record["route_from"]) == (["Anna", "Ben"], ["yard", None])
    assert record["breaks"] == [[{"position": 1, "start": 720, "end": 750, "name": "lunch"}]] * 2
    table = routes_dataframe(view.instance, view.solution)
    assert table[["route", "driver", "route_breaks"]].iloc[-1].tolist() == [
        "North",
        "Ben",
        "12:00 to 12:30",
    ]
    assert by_heading(view)["Visits (arrival)"][1] == "market (11:40), [break] (12:00)"
    assert legend_of(view)[2].startswith("North: V2, Ben, leaves at 11:40, open start, open end")


def test_no_leg_is_drawn_to_an_open_start():
    view = drivers_day(metric="great-circle", speed=1000)
    line = feature_collection(view)["features"][1]
    assert line["geometry"]["coordinates"] == [[-50, 0], [-50, 0]]
    assert line["properties"]["driver"] == "Ben" and "route_from" not in line["properties"]
    assert len(draw(view).axes[0].collections[0].get_segments()) == 2
