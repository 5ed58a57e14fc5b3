import pytest

from routelens.data import (
    Break,
    InputError,
    Instance,
    Solution,
    VehicleType,
    evaluate,
    itineraries,
    why_unserved,
)

PLAN = Solution([[1, 2]])


def day(*breaks, van=None, **fields):
    """Two stops, 10 and 20 from the depot, each with a demand of 4 and a service of 5."""
    fleet = [VehicleType("van", capacity=9, breaks=breaks, **van or {})]
    given = {"demands": [0, 4, 4], "service_times": [0, 5, 5], "fleet": fleet} | fields
    return Instance.from_coordinates([[0, 0], [10, 0], [20, 0]], **given)


def timeline(instance):
    [route] = itineraries(instance, PLAN)
    return [(step.kind, step.start, step.leave) for step in route.steps]


def test_a_break_interrupts_driving():
    assert timeline(day(Break(3, (18, 18)))) == [
        ("start", 0, 0),
        ("stop", 10, 15),
        ("break", 18, 21),
        ("stop", 28, 33),
        ("end", 53, 53),
    ]


def test_a_break_does_not_interrupt_a_service():
    instance = day(Break(3, (12, 12)), time_windows=[[0, 99], [10, 10], [0, 99]])
    [breach] = evaluate(instance, PLAN).breaches
    assert (breach.rule, breach.stop, breach.excess) == ("breaks", 1, 3)
    assert evaluate(instance, PLAN).violations == (
        "route 1 ('van') starts a break at 15, but must start it by 12",
    )


def test_a_break_fills_a_wait():
    windows = [[0, 99], [10, 10], [40, 99]]
    assert timeline(day(Break(15), time_windows=windows))[2:4] == [
        ("break", 15, 30),
        ("stop", 40, 45),
    ]


def test_an_open_route_rests_after_its_last_stop_if_only_then_it_is_empty():
    instance = day(Break(3, max_load=0), van={"open": True, "open_start": True})
    [route] = itineraries(instance, PLAN)
    assert [(step.kind, step.node, step.position, step.load) for step in route.steps] == [
        ("start", None, 0, (8,)),
        ("stop", 1, 0, (4,)),
        ("stop", 2, 1, (0,)),
        ("break", None, 2, (0,)),
        ("end", None, 2, (0,)),
    ]
    assert (route.shift, route.distance) == (23, 10)


def test_a_load_during_a_break_is_named():
    instance = day(Break(3, max_load=1, name="ferry"), returns=[0, 0, 2])
    assert [breach.rule for breach in evaluate(instance, PLAN).breaches] == ["max_load"]
    assert (
        "during the break 'ferry', above the limit of 1" in evaluate(instance, PLAN).violations[0]
    )


def test_breaks_are_taken_in_the_order_of_their_first_windows():
    late, early = Break(1, [(50, 60)]), Break(2, [(70, 80), (5, 9)])
    assert day(late, early).fleet[0].breaks == (early, late)


def test_a_break_outside_the_working_hours_is_named():
    lunch, night = Break(30, (720, 780), name="lunch"), {"earliest": 1200}
    with pytest.raises(InputError, match="the break 'lunch' does not fit into the vehicle's hours"):
        day(lunch, van=night)
    assert why_unserved(day(lunch, van=night, allow_unserved=True), [1])[1].rule == "breaks"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Break(-1), "a break: the duration must be from 0"),
        (lambda: Break(1, [(9, 8)], name="tea"), "'tea': a window ends at 8, before it starts"),
        (lambda: Break(1, [1, 2, 3]), "list of .start, end. pairs"),
        (lambda: Break(1, [(None, 2)]), "the start of a window must be from 0"),
        (lambda: day(30), "must be a list of Break"),
        (lambda: day(*[Break(0)] * 101), "101 breaks of one vehicle exceed"),
        (lambda: day(Break(1, extra_max_loads={"m3": 1})), "'m3', but no stop has such a load"),
        (lambda: day(Break(1), vehicles=1, objective="cumulative"), "combined with breaks"),
    ],
)
def test_bad_breaks_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
