"""A dispatcher's day: late orders, cancellations, delays, a broken van, and fair shifts."""

import json
from pathlib import Path

import openpyxl
import pytest

# A van covers 1 a minute, and every stay takes 10. Anna drives east and Ben north, from 08:00.
STOPS = {
    "depot": "0,0,,07:50-18:00",
    **{f"E{n}": f"{20 * n},0,1,{'-' if n > 1 else '08:00-08:30'}" for n in range(1, 5)},
    **{f"N{n}": f"0,{20 * n},1,{'-' if n > 1 else '08:00-08:30'}" for n in range(1, 4)},
}
FLEET = {"V1": "Anna,4,yes,18:00", "V2": "Ben,4,yes,18:00"}
PROBLEM = ["stops.csv", "--fleet", "fleet.csv", "--speed", 60]
MORNING = {
    "route_ids": [["E1", "E2", "E3", "E4"], ["N1", "N2", "N3"]],
    "route_vehicles": ["V1", "V2"],
}
PLANNED = {"E1": 500, "E2": 530, "E3": 560, "E4": 590, "N1": 500, "N2": 530, "N3": 560}


def write_day(without=(), done=None, release=None, fleet=FLEET, **stops):
    rows = [
        f"{name},{cells},10,{(done or {}).get(name, '')},{(release or {}).get(name, '')}"
        for name, cells in (STOPS | stops).items()
        if name not in without
    ]
    heading = "id,x,y,demand,window,service (min),done at,release"
    Path("stops.csv").write_text("\n".join([heading, *rows]))
    vehicles = [f"{name},{cells}" for name, cells in fleet.items() if name not in without]
    Path("fleet.csv").write_text("\n".join(["id,driver,capacity,reload,latest", *vehicles]))


@pytest.fixture(autouse=True)
def morning(routelens, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_day()
    Path("typed.json").write_text(json.dumps(MORNING))
    outputs = [f"--output=plan.{suffix}" for suffix in ("json", "xlsx", "csv")]
    assert routelens("check", *PROBLEM, "typed.json", *outputs).status == 0


@pytest.fixture
def replan(routelens):
    def run(now, *options, plan="plan.json", status=0):
        settings = ["--initial", plan, "--now", now, "--max-iterations", 60, "--json"]
        outcome = routelens("solve", *PROBLEM, *settings, *options)
        assert outcome.status == status, outcome.err
        return json.loads(outcome.out), " ".join(outcome.err.split())

    return run


def starts(record):
    routes = zip(record["route_ids"], record["starts"], strict=True)
    return {name: time for ids, times in routes for name, time in zip(ids, times, strict=True)}


def changes(record):
    return {row["id"]: row for row in record["changes"]["stops"]}


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv"])
def test_a_cancellation_and_a_late_order_leave_the_past_alone_in_every_file(
    routelens, replan, suffix
):
    write_day(without=["E1"], L="0,10,1,-")
    record, said = replan("09:05", "--output", f"later.{suffix}", plan=f"plan.{suffix}")
    times = starts(record)
    assert times == {name: PLANNED[name] for name in times if name != "L"} | {"L": 650}
    assert record["reloads"][1][0]["arrival"] == 630  # Ben fetches its goods after his last stop
    assert record["distance"] == 160 + 120 + 20
    assert changes(record)["L"]["after"] == {
        "route": 2, "vehicle": "V2", "driver": "Ben", "trip": 2, "time": 650
    }  # fmt: skip
    assert "served already" in changes(record)["E1"]["note"]
    assert "At 09:05, 3 stops are done" in said and "Warning" not in said

    checked = routelens("check", *PROBLEM, f"later.{suffix}", "--json")
    assert "Warning" not in checked.err
    assert (starts(json.loads(checked.out)), json.loads(checked.out)["now"]) == (times, 545)
    assert starts(replan("10:35", plan=f"later.{suffix}")[0]) == times


def test_a_vehicle_that_is_home_loads_a_late_order_no_earlier_than_now(replan):
    write_day(L="0,10,1,-")
    record, _ = replan("12:00")
    assert starts(record) == PLANNED | {"L": 740}


def test_a_van_on_its_way_to_a_cancelled_stop_takes_the_goods_back(replan):
    write_day(without=["E4", "N2"])
    record, _ = replan("08:35")
    assert starts(record)["N3"] == 550  # Ben no longer stops at N2
    assert record["route_loads"] == [4, 3]
    assert changes(record)["N3"]["change"] == "earlier"


def test_a_reported_time_delays_the_rest_and_the_late_stop_is_named(replan):
    write_day(done={"E1": "09:10"}, E3="60,0,1,08:00-09:30")
    record, said = replan("09:15", status=1)
    assert [starts(record)[name] for name in ("E1", "E2", "E3")] == [540, 570, 600]
    assert changes(record)["E3"]["note"] == "30 min after its window"
    assert ["'E3'" in violation for violation in record["violations"]] == [True]  # E1 is over
    assert "Route 1 (V1, Anna) finished stop 'E1' 40 min later than planned." in said

    record, said = replan("09:15", "--allow-unserved")
    assert record["unserved_ids"] == ["E3"]
    assert record["unserved_reasons"] == ["window out of reach"]


def test_a_stop_that_was_reported_far_ahead_of_its_turn_was_served_first(replan):
    write_day(done={"E1": "08:30", "E3": "09:12"})
    assert replan("09:15")[0]["route_ids"][0][:3] == ["E1", "E2", "E3"]
    write_day(done={"N3": "08:30"}, N3="0,15,1,-", N1="0,20,1,-")
    assert replan("08:30")[0]["route_ids"][1][0] == "N3"


@pytest.mark.parametrize(
    ("changed", "options"),
    [
        ({"without": ["V1"]}, []),
        ({"fleet": FLEET | {"V1": "Anna,4,yes,09:05"}}, []),
        ({}, ["--broken", "anna"]),
        ({}, ["--broken", "1"]),
    ],
)
def test_a_broken_van_keeps_its_past_and_its_goods(routelens, replan, changed, options):
    write_day(**changed)
    record, said = replan("09:05", *options, "--output", "later.xlsx", status=1)
    assert record["route_ids"] == [["E1", "E2"], ["N1", "N2", "N3"]]
    assert record["unserved_reasons"] == ["broken vehicle"] * 2
    assert "Route 1 (V1, Anna) has broken down after 2 stops" in said
    checked = routelens("check", *PROBLEM, "later.xlsx", "--allow-unserved", "--json")
    assert (checked.status, json.loads(checked.out)["distance"]) == (0, 40 + 120)

    write_day(**changed, release={"E3": "11:00", "E4": "11:00"})
    record, _ = replan("09:30", plan="later.xlsx")
    assert sorted(record["route_ids"][1][3:]) == ["E3", "E4"]
    assert record["reloads"][1][0]["departure"] == 660


def test_check_refuses_an_edited_past_and_finds_goods_that_are_not_on_board(routelens, replan):
    record, _ = replan("08:25")

    def check(*routes):
        Path("edited.json").write_text(json.dumps(record | {"routes": None, "route_ids": routes}))
        return routelens("check", *PROBLEM, "edited.json")

    outcome = check(["E2", "E1", "E3", "E4"], ["N1", "N2", "N3"])
    assert outcome.status == 2 and "put it back as stop 1 of route 1" in " ".join(
        outcome.err.split()
    )
    outcome = check(["E1", "E2", "E3"], ["N1", "N2", "N3", "E4"])
    assert outcome.status == 1 and "'E4', whose goods are on another vehicle" in outcome.out


def test_a_van_that_breaks_down_before_its_next_stop_keeps_the_goods_for_it(replan):
    replan("08:35", "--output", "later.json")  # Anna is on her way to E2
    record, said = replan("08:40", "--broken", "Anna", "--keep=trips", plan="later.json", status=1)
    assert record["unserved_ids"] == ["E2", "E3", "E4"]
    assert set(record["unserved_reasons"]) == {"broken vehicle"} and "may be the cause" not in said


def test_a_delay_that_undoes_a_reload_leaves_its_goods_at_the_depot(replan):
    write_day(L="0,10,1,-")
    replan("09:05", "--keep=order", "--output", "later.json")
    replan("10:45", "--output", "later.json", plan="later.json")  # by then Ben has loaded for L
    write_day(L="0,10,1,-", done={"N1": "10:45"}, N1="0,20,1,-")
    record, _ = replan("10:50", "--keep=vehicles", plan="later.json")
    assert record["route_ids"][1] == ["N1", "N2", "N3", "L"]
    assert [each["position"] for each in record["reloads"][1]] == [3]


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan.csv", "later.json"])
def test_the_stop_that_a_van_is_driving_to_may_still_change(routelens, replan, plan):
    replan("08:35", "--output", "later.json")
    write_day(E2="40,0,1,14:00-15:00", E3="60,0,1,08:00-09:30")
    times = starts(replan("08:40", "--output", "put-off.xlsx", plan=plan)[0])
    assert times["E2"] == 840 and times["E3"] == 550  # she drives on from E2 at 08:50
    assert starts(replan("08:45", plan="put-off.xlsx")[0]) == times
    assert "before its time window opens" in routelens("check", *PROBLEM, "later.json").out

    write_day(E2="50,0,1,-")
    record, _ = replan("08:40", plan=plan)
    assert starts(record)["E2"] == 540 and record["distance"] == 160 + 120


def test_an_early_van_waits_for_the_windows_that_it_used_to_meet(replan):
    write_day(E2="40,0,1,08:50-12:00")
    replan("08:35", "--output", "later.json")
    write_day(E2="40,0,1,08:50-12:00", done={"E1": "08:22"})
    assert starts(replan("08:48", plan="later.json")[0])["E2"] == 530


def test_an_order_cannot_grow_once_it_is_loaded(routelens, replan):
    write_day(N3="0,60,2,-")
    assert replan("07:45")[0]["route_loads"][1] == 4
    outcome = routelens("solve", *PROBLEM, "--initial=plan.xlsx", "--now=08:10")
    assert outcome.status == 2 and "earlier amount of stop 'N3'" in " ".join(outcome.err.split())


def test_after_hours_the_reason_is_that_no_vehicle_is_left(replan):
    write_day(L="0,10,1,-")
    assert replan("19:00", status=1)[0]["unserved_reasons"] == ["no vehicle left"]


def test_edits_cannot_swap_a_van_on_the_road_or_use_a_broken_one(routelens, replan):
    def check(record, **edits):
        Path("edited.json").write_text(json.dumps(record | {"routes": None} | edits))
        outcome = routelens("check", *PROBLEM, "edited.json", "--allow-unserved")
        return outcome.status, " ".join((outcome.out + outcome.err).split())

    status, said = check(replan("08:25")[0], route_vehicles=["V2", "V1"], route_drivers=None)
    assert status == 2 and "its vehicle cannot change" in said

    write_day(L="0,10,1,-")
    record, _ = replan("09:05", "--broken=Anna", "--allow-unserved")
    routes = [["E1", "E2"], ["N1", "N2", "N3"], ["L"]]
    status, said = check(record, route_ids=routes, route_vehicles=["V1", "V2", "V1"], reloads=None)
    assert status == 1 and "route 3 ('V1') needs a vehicle that has broken down" in said


def test_a_plan_does_not_lose_its_past_in_silence(routelens, replan):
    replan("09:05", *(f"--output=later.{suffix}" for suffix in ("xlsx", "csv", "sol")))
    book = openpyxl.load_workbook("later.xlsx")
    del book["Summary"]
    book.save("later.xlsx")
    header, _, *rows = Path("later.csv").read_text().splitlines()
    Path("later.csv").write_text("\n".join([header, *rows]))
    for name in ("later.xlsx", "later.csv"):
        outcome = routelens("solve", *PROBLEM, "--initial", name, "--now=09:30")
        assert outcome.status == 2 and "what had been done" in " ".join(outcome.err.split())
    assert "does not hold the times" in replan("09:30", plan="later.sol")[1]


def test_the_drivers_are_told_of_a_new_plan_and_of_a_breakdown(replan):
    replan("09:05", "--broken=Anna", "--driver-pages=pages", status=1)
    anna, ben = (path.read_text() for path in sorted(Path("pages").iterdir()))
    assert "has broken down" in anna and "has broken down" not in ben
    assert "planned again at 09:05" in ben and 'value="N3"' in ben.partition('id="next"')[2]
    assert 'value="N2"' in ben.partition('id="next"')[0]


def test_the_changes_are_in_the_terminal_the_workbook_and_the_report(routelens):
    write_day(without=["N2"], **{"=<b>": "0,10,1,-"})
    files = ["--output", "later.xlsx", "--report", "later.html"]
    outcome = routelens(
        "solve",
        *PROBLEM,
        "--initial",
        "plan.xlsx",
        "--keep",
        "order",
        "--max-iterations",
        60,
        *files,
    )
    [line] = [line for line in outcome.out.splitlines() if line.startswith("N2")]
    assert line.split() == ["N2", "cancelled", "route", "2", "(V2,", "Ben)", "08:50"]
    rows = openpyxl.load_workbook("later.xlsx")["Changes"].iter_rows(min_row=3, max_col=2)
    cells = [[(cell.value, cell.data_type) for cell in row] for row in rows]
    assert cells[2] == [("=<b>", "s"), ("added", "s")]
    section = Path("later.html").read_text().partition('id="changes"')[2].partition("</section>")[0]
    assert "=&lt;b&gt;" in section and "route 2 (V2, Ben)" in section


def test_balancing_says_what_it_cost(routelens):
    write_day(E1="20,0,1,-", N1="0,20,1,-", N2="10,1,1,-", N3="10,2,1,-", fleet={
        "V1": "Anna,6,no,18:00", "V2": "Ben,6,no,18:00"
    })  # fmt: skip
    options = ["--balance", "stops", "--balance-within", "50%", "--max-iterations", 200]
    files = ["--output", "even.xlsx", "--report", "even.html"]
    outcome = routelens("solve", *PROBLEM, *options, *files, "--json")
    record = json.loads(outcome.out)
    balance = record["balance"]
    assert (balance["spread"], balance["cheapest_spread"]) == (1, 5)
    assert 0 < balance["extra_cost"] == pytest.approx(record["cost"] - balance["cheapest_cost"])
    sentence = "differ by up to 1 stop, against 5 stops in the cheapest plan found. That costs"
    assert sentence in " ".join(outcome.err.split()) and sentence in Path("even.html").read_text()
    summary = openpyxl.load_workbook("even.xlsx")["Summary"]["A"]
    assert any(sentence in str(cell.value) for cell in summary)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--now 10:00", "add --initial"),
        ("--move-cost 1", "add --initial"),
        ("--balance-within 3%", "needs --balance"),
        ("--balance shift --balance-within much", "such as 5%"),
        ("--initial plan.json --broken 1", "add --now"),
        ("--initial plan.json --move-cost -1", "0 or more"),
        ("--initial plan.json --move-cost 1 --keep trips", "only one of the two"),
        ("--initial plan.json --now 10:00 --balance load", "not with --now"),
        ("--initial plan.json --now 10", "such as 10:00"),
        ("--initial plan.json --now 10:00 --broken Zoe", "give one of the routes 1, 2"),
        ("--initial plan.json --now 10:00 --method sisr", "use alns"),
        ("--initial plan.json --now 08:00", "done at 08:30, but it is only 08:00"),
        ("--initial later.json --now 08:45", "this plan was made at 09:00"),
        ("--initial damaged.json --now 10:00", "damaged"),
    ],
)
def test_refusals_name_the_cause(routelens, options, cause):
    write_day(done={"E1": "08:30"})
    record = json.loads(Path("plan.json").read_text())
    Path("later.json").write_text(json.dumps(record | {"log": record["log"] | {"now": 540}}))
    Path("damaged.json").write_text(json.dumps(record | {"log": record["log"] | {"routes": [1]}}))
    outcome = routelens("solve", *PROBLEM, *options.split())
    assert outcome.status == 2 and cause in " ".join(outcome.err.split())


def test_reported_times_are_not_ignored_in_silence(routelens):
    write_day(done={"E1": "08:30", "E2": "09:20"})
    assert "marked as done" in routelens("solve", *PROBLEM, "--max-iterations", 5).err
    assert "is not used for 'E2':" in " ".join(
        routelens("check", *PROBLEM, "plan.json").err.split()
    )
