from views import OPERATORS, crowd, fleet_day, solved, triangle

from routelens.data import Instance
from routelens.scripts.outputs.terminal import print_solution


def test_the_terminal_shows_ids_as_text(capsys):
    print_solution(solved(triangle(ids=("depot", "[red]a[/]", "b\x1b[2J", ":smile:"))))
    printed = capsys.readouterr().out
    assert r"[red]a[/], b\x1b[2J" in printed
    assert ":smile:" in printed


def test_the_terminal_shows_operators_bounds_and_what_the_objective_ranks_first(capsys):
    instance = triangle(objective="vehicles-first")
    print_solution(solved(instance, operators=OPERATORS, lower_bounds={"LB2": 13.5}))
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "shaw removal 700 30 2.5" in lines
    assert lines[-1] == "Feasible. Vehicles 2 Cost 22 Lower bound LB2 13.5"


def test_the_terminal_names_every_unserved_customer(capsys):
    print_solution(solved(crowd(30, 1).instance, [[1]]))
    assert f"Unserved: {', '.join(map(str, range(2, 31)))} (no room)\n" in capsys.readouterr().out


def test_the_terminal_shows_a_fleet_with_the_parts_of_its_cost(capsys):
    print_solution(fleet_day())
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[2] == "2 =van $x^$ east open 1 9 9 30 25.00 60.00 12.00 13:30 14:30 market (14:00)"
    assert "Unserved: farm (not worth its prize)" in lines
    assert "Cost: fixed 25.00 + distance 100.00 + time 12.00 + prizes 5.00" in lines


def test_the_terminal_has_a_line_for_each_reason_to_leave_stops_out(capsys):
    places, demands = [(x, 0) for x in range(5)], [0, 5, 1, 9, 1]
    instance = Instance.from_coordinates(places, demands, 5, vehicles=1, allow_unserved=True)
    print_solution(solved(instance, [[1]]))
    assert capsys.readouterr().out.splitlines()[2:4] == [
        "Unserved: 2, 4 (no room)",
        "Unserved: 3 (too heavy: it has a demand of 9, above the vehicle capacity of 5)",
    ]


def test_many_stops_that_no_vehicle_can_serve_share_a_line(capsys):
    places, demands = [(x, 0) for x in range(31)], [0, 1, *range(11, 40)]
    print_solution(
        solved(Instance.from_coordinates(places, demands, 5, allow_unserved=True), [[1]])
    )
    assert f"{', '.join(map(str, range(2, 31)))} (too heavy)\n" in capsys.readouterr().out


def test_a_window_out_of_reach_is_explained(capsys):
    windows = [(480, 1080), (400, 450), (480, 720), (480, 720)]
    instance = triangle(time_windows=windows, clock_times=True, allow_unserved=True)
    print_solution(solved(instance, [[2], [3]]))
    assert "1 (window out of reach: the earliest arrival is 08:03," in capsys.readouterr().out
