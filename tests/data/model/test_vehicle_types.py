import dataclasses
import math
import pickle

import numpy as np
import pytest

from routelens.data import (
    InputError,
    Instance,
    Solution,
    VehicleType,
    fleet_constraints,
    generate,
    write_instance,
)
from routelens.data.model.constraints import CLASSIC, unsupported

POINTS = [[0, 0], [1, 0], [2, 0], [3, 0]]
DAY = [[0, 99]] * 4


def build(van=None, **fields):
    given = {"demands": [0, 1, 1, 0], "capacity": 5, "fleet": van and [VehicleType(**van)]}
    return Instance.from_coordinates(POINTS, **given | fields)


def test_further_depots_follow_the_customers():
    instance = build(
        {"start": 3, "end": "x", "reload": [1]},
        depot=[1, 3],
        ids=["pickup", "x", "delivery", "y"],
        demands=[2, 0, -2, 0],
        pickup_of=[-1, -1, 0, -1],
    )
    assert instance.ids == ("x", "pickup", "delivery", "y")
    assert (instance.num_customers, instance.depots) == (2, (0, 3))
    assert instance.pickup_of.tolist() == [0, 0, 1, 0]
    [van] = instance.fleet
    assert (van.start, van.end, van.reload, instance.label(3)) == (3, 0, (0,), "depot 'y'")
    assert instance.neighbours(1).tolist() == [[1], [2], [1], [2]]


def test_without_a_fleet_each_depot_has_vehicles_that_return_to_it():
    arrays = build(depot=[0, 3]).arrays
    assert arrays.starts.tolist() == arrays.ends.tolist() == [0, 3]
    assert (arrays.capacities.tolist(), arrays.counts.tolist()) == ([[5], [5]], [2, 2])


def test_capacity_and_vehicles_sum_a_fleet_up():
    fleet = [VehicleType(count=2, capacity=3), VehicleType(count=1, capacity=8)]
    instance = build(fleet=fleet, capacity=None)
    for copy in (dataclasses.replace(instance), pickle.loads(pickle.dumps(instance))):
        assert (copy.capacity, copy.vehicles, copy.fleet) == (8, 3, instance.fleet)
    with pytest.raises(InputError, match="capacity is 9, but the fleet says otherwise"):
        dataclasses.replace(instance, capacity=9)


def test_the_arrays_have_one_type_for_every_instance():
    def layout(instance):
        arrays = [a for a in instance.arrays if isinstance(a, np.ndarray)]
        return [(a.dtype, a.ndim, a.flags.c_contiguous, a.flags.writeable) for a in arrays]

    windows = [[], [(70, 80), (0, 5), (75, 90)], [], []]
    rich = build(
        {"extra_capacities": {"m3": math.inf}, "skills": "cold", "open": True},
        extra_returns={"m3": [0, 1, 0, 0]},
        time_windows=[[0, 99], [20, 30], [0, 99], [0, 99]],
        extra_windows=windows,
        skills=["", "cold", "", ""],
    )
    assert layout(pickle.loads(pickle.dumps(rich))) == layout(generate(5, seed=0))
    assert rich.arrays.windows_of(1) == [[0, 5], [20, 30], [70, 90]]


@pytest.mark.parametrize(
    ("van", "fields", "name"),
    [
        (None, {"fleet": [VehicleType(), VehicleType()]}, "several vehicle types"),
        ({"start": 0}, {"depot": [0, 3]}, "several depots"),
        ({"end": "none"}, {}, "open routes"),
        ({"fixed_cost": 1}, {}, "fixed costs"),
        ({"distance_cost": 0}, {}, "distance costs"),
        ({"time_cost": 1}, {}, "time costs"),
        ({"earliest": 1}, {}, "working hours"),
        ({"latest": 50}, {}, "working hours"),
        ({"max_shift": 50}, {}, "a longest shift"),
        ({"max_distance": 50}, {}, "a most distance"),
        ({"max_stops": 2}, {}, "a most number of stops"),
        ({"reload": True}, {}, "reloads"),
        ({"skills": ["x"]}, {"skills": [[], ["x"], [], []]}, "skills"),
        ({"extra_capacities": {"v": 1}}, {"extra_demands": {"v": [0] * 4}}, "several load dim"),
        (None, {"returns": [0, 1, 0, 0]}, "returns to the depot"),
        (None, {"pickup_of": [0, 0, 1, 0], "demands": [0, 1, -1, 1]}, "requests among"),
        (None, {"time_windows": DAY, "extra_windows": [[], [(100, 101)], [], []]}, "several time"),
        (None, {"release_times": [0, 1, 0, 0]}, "release times"),
        (None, {"prizes": [None, 0, None, None]}, "prizes"),
        (None, {"allow_unserved": True}, "unserved stops"),
        (None, {"durations": np.ones((4, 4)), "time_windows": DAY}, "travel times"),
    ],
)
def test_each_constraint_is_named_and_not_lost_in_a_file(van, fields, name, tmp_path):
    instance = build(van, **fields)
    [named] = fleet_constraints(instance)
    assert named.startswith(name)
    [need] = unsupported(instance, CLASSIC)
    with pytest.raises(InputError, match=need):
        write_instance(tmp_path / "a.vrp", instance)
    assert not list(tmp_path.iterdir())


def test_what_changes_nothing_is_no_constraint():
    idle = {"returns": [0] * 4, "prizes": [None] * 4, "durations": np.ones((4, 4))}
    instance = build({"count": 2, "skills": "cold"}, **idle)
    assert (fleet_constraints(instance), instance.vehicles) == ((), 2)


@pytest.mark.parametrize(
    ("van", "fields", "message"),
    [
        ({"name": "van", "start": "mars"}, {"ids": "wxyz"}, "'van': its start 'mars' .* are: 'w'"),
        ({"end": 2}, {}, "its end '2' is not a depot"),
        ({"end": 0, "open": True}, {}, "open, so it cannot end"),
        ({"count": 2}, {"depot": [0, 3]}, "say where its vehicles start"),
        ({"count": 0}, {}, "no vehicles"),
        ({"fixed_cost": -1}, {}, "fixed cost must be from 0"),
        ({"max_stops": 1.5}, {}, "whole number"),
        ({"earliest": 9, "latest": 8}, {}, "before its earliest"),
        ({"name": "van"}, {"capacity": None}, "vehicle type 'van' has no capacity"),
        ({"extra_capacities": {"breaks": 1}}, {}, "'breaks', but no stop has such a load"),
        (None, {"extra_demands": {"volume": [0] * 4}}, "no capacity for 'volume'"),
        (None, {"extra_demands": {n: [0] * 4 for n in range(16)}}, "17 load dimensions exceed"),
        (None, {"fleet": [VehicleType()] * 1001}, "1,001 vehicle types exceed"),
        (None, {"fleet": [VehicleType("a")] * 2}, "two vehicle types are called 'a'"),
        (None, {"fleet": "vans.csv"}, "list of VehicleType"),
        (None, {"depot": [0, 2]}, "the demand of depot 3 must be 0"),
        (None, {"prizes": [0, -1, 0, 0]}, "customer 1 has a prize of -1"),
        (None, {"skills": ["cold", "", "", ""]}, "the depot cannot have skills"),
        (None, {"time_windows": DAY, "extra_windows": [[], [(9, 8)], [], []]}, "ends at 8"),
        ({"count": 2, "time_cost": 1}, {"objective": "cumulative"}, "with vehicle costs"),
    ],
)
def test_bad_fleets_are_named(van, fields, message):
    with pytest.raises(InputError, match=message):
        build(van, **fields)


def test_a_solution_keeps_types_and_reloads_with_their_routes():
    solution = Solution.from_visits([[], [1, 0, 2, 4, 3], [0]], [0, 4], [5, 6, 7])
    assert solution == Solution([[1, 2, 3]], [6], [[(2, 4), (1, 0)]])
    assert (solution.visits(0), solution.vehicle_type(0)) == ([1, 0, 2, 4, 3], 6)
    with pytest.raises(InputError, match=r"2 entries for 1 route$"):
        Solution([[1]], [0, 0])
    with pytest.raises(InputError, match="cannot reload after 2"):
        Solution([[1]], reloads=[[(2, 0)]])


def test_summaries_are_short():
    assert repr(Solution([[2, 1]])) == "Solution(routes=((2, 1),))"
    assert repr(Solution([range(1, 2000), [2000]])) == "<Solution: 2 routes, 2,000 stops>"
    assert repr(VehicleType("van", count=2)) == "VehicleType(name='van', count=2)"
    assert repr(build(depot=[0, 3], name="day")) == (
        "<Instance 'day': 2 customers, 2 depots, 2 vehicle types; Euclidean, exact>"
    )
