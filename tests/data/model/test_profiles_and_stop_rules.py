import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from naive_fleets import FEATURES, random_fields

from routelens.data import (
    Break,
    InputError,
    Instance,
    Profile,
    Solution,
    VehicleType,
    evaluate,
    fleet_constraints,
    generate,
    write_instance,
)
from routelens.features import extract
from routelens.solver import choose_method

SQUARE = np.arange(16.0).reshape(4, 4)


def build(van=None, **fields):
    fleet = van and [VehicleType("van", **van)]
    given = {"demands": [0, 1, 1, 0], "capacity": 5, "fleet": fleet} | fields
    return Instance.from_coordinates([[0, 0], [1, 0], [2, 0], [3, 0]], **given)


def layout(instance):
    arrays = [each for each in instance.arrays if isinstance(each, np.ndarray)]
    return [(a.dtype, a.ndim, a.flags.c_contiguous, a.flags.writeable) for a in arrays]


def test_every_field_survives_a_copy_and_the_arrays_keep_their_types():
    instance = Instance(**random_fields(np.random.default_rng(0), 4, FEATURES))
    plan = Solution([[1, 2], [3, 4]], [0, 0])
    for copy in (dataclasses.replace(instance), pickle.loads(pickle.dumps(instance))):
        assert vars(evaluate(copy, plan)) == vars(evaluate(instance, plan))
        assert fleet_constraints(copy) == fleet_constraints(instance)
        assert layout(copy) == layout(generate(5, seed=0))
        tables = [table for each in copy.profiles.values() for table in each.tables.values()]
        assert not any(table.flags.writeable for table in tables)


@pytest.mark.parametrize(
    ("van", "fields", "name"),
    [
        ({"breaks": [Break(1)]}, {}, "breaks"),
        ({"profile": "a"}, {"profiles": {"a": Profile(SQUARE)}}, "travel profiles"),
        ({"speed_factor": 2}, {}, "speed factors"),
        ({"driving_cost": 1}, {}, "driving costs"),
        ({"task_cost": 1}, {}, "task costs"),
        ({"open_start": True}, {}, "routes without a start"),
        (None, {"leg_costs": SQUARE}, "a matrix of costs"),
        (None, {"setup_times": [0, 1, 0, 0]}, "setup times"),
        (None, {"setup_times_by_type": {"vehicle": [0, 1, 0, 0]}}, "setup times"),
        (None, {"service_times_by_type": {"vehicle": [0, 1, 0, 0]}}, "service times by vehicle"),
        (None, {"ranking": "priority-sum"}, "ranking by the sum"),
        (None, {"allowed_vehicles": ["", "vehicle", "", ""]}, "stops that only some vehicles"),
        (None, {"loading_depots": [(), 0, (), ()]}, "stops that are loaded at a given depot"),
    ],
)
def test_only_alns_takes_a_constraint_and_no_file_loses_it(van, fields, name, tmp_path):
    instance = build(van, **fields)
    assert choose_method(instance) == "alns"
    with pytest.raises(InputError, match=f"guided does not support.* {name}"):
        choose_method(instance, "guided")
    with pytest.raises(InputError, match=f"would lose.* {name}"):
        write_instance(tmp_path / "a.vrp", instance)


def test_the_fields_move_with_their_rows():
    instance = build(
        {"start": 3, "profile": "slow", "reload": [1]},
        depot=[3, 1],
        demands=[1, 0, 1, 0],
        profiles={"slow": Profile(durations=SQUARE)},
        leg_costs=SQUARE,
        loading_depots=[1, (), [3], ()],
        places=["mall", None, "mall", None],
        setup_times_by_type={"van": [7, 0, 8, 0]},
    )
    assert instance.loading_depots == ((), (3,), (0,), ())
    assert instance.network_of(0).travel_times(0, [1, 2, 3]).tolist() == [12, 14, 13]
    assert instance.leg_costs[0].tolist() == [0, 12, 14, 13]
    assert instance.arrays.places.tolist() == [0, 1, 1, 3]
    assert instance.arrays.setups.tolist() == [[0, 0, 0, 0], [0, 7, 8, 0]]


def test_a_profiles_labels_decide_its_order():
    table = pd.DataFrame(SQUARE, index=list("dcba"), columns=list("dcba"))
    instance = build({"profile": "own"}, ids="abcd", profiles={"own": Profile(table)})
    assert instance.network_of(0).distances(0, [1, 2, 3]).tolist() == [14, 13, 12]


def test_a_name_means_the_copies_of_its_type_at_every_depot():
    instance = build(
        depot=[0, 3],
        fleet=[VehicleType("van"), VehicleType("bike", start=0)],
        allowed_vehicles=["", "van", "", ""],
        service_times_by_type={"van": [0, 2, 2, 0]},
    )
    assert instance.arrays.may_visit[:, 1].tolist() == [True, True, False]
    assert instance.arrays.stay_rows.tolist() == [1, 1, 0]


def test_a_fleet_that_holds_nothing_can_serve_stops_without_loads():
    instance = dataclasses.replace(build({"capacity": 0}, demands=[0] * 4, capacity=None))
    plan = Solution([[1, 2, 3]])
    assert (instance.capacity, instance.min_vehicles) == (0, 1)
    assert evaluate(instance, plan).feasible
    assert extract(instance, plan)["S19"] == 0


def test_two_stops_outweigh_one_only_by_the_sum_of_priorities():
    instance = build(priorities=[0, 30, 30, 50], allow_unserved=True, ranking="priority-sum")
    two, one = (evaluate(instance, Solution([route])).shortfall for route in ([1, 2], [3]))
    assert (two, one) == ((50, 1), (60, 2))


@pytest.mark.parametrize(
    ("van", "fields", "message"),
    [
        ({"profile": "bike"}, {}, "'van': its profile is 'bike', but the instance has no profiles"),
        ({"speed_factor": 0}, {}, "the speed factor must be above zero"),
        ({"task_cost": -1}, {}, "the task cost must be from 0"),
        ({"open_start": True, "count": 1}, {"depot": [0, 3]}, "say where its vehicles end"),
        (None, {"profiles": {"a": SQUARE}}, "profiles must map names to profiles"),
        (None, {"profiles": {"a": Profile(SQUARE[1:])}}, "profile 'a': matrix must have the shape"),
        (None, {"profiles": {"a": Profile(None, -SQUARE)}}, "'a': the depot has a travel time of"),
        (None, {"leg_costs": -SQUARE}, "the depot has a leg cost of -1"),
        (None, {"setup_times": [1, 0, 0, 0]}, "the depot cannot have a setup time"),
        (None, {"service_times_by_type": {"bus": [0] * 4}}, "'bus' is not a vehicle type"),
        (None, {"setup_times_by_type": {"vehicle": [0, -1, 0, 0]}}, "setup time of -1"),
        (None, {"allowed_vehicles": ["", "bus", "", ""]}, "customer 1: 'bus' is not a vehicle"),
        (None, {"loading_depots": [(), 2, (), ()]}, "customer 1: its loading depot '2' is not a"),
        (None, {"places": "ab"}, "places has 2 entries for 4 stops"),
        (None, {"ranking": "sum"}, "the ranking must be one of"),
        (None, {"ranking": "priority-sum", "priorities": [0, -1, 0, 0]}, "a priority of -1"),
        (None, {"ranking": "priority-sum", "priorities": [0, 2e6, 0, 0]}, "from 0 to 1e.06"),
        ({"max_driving": 2, "speed_factor": 2}, {}, "3 is too far: .* drives for at least 3, and"),
        (
            {"start": 0},
            {"depot": [0, 3], "loading_depots": [(), 3, (), ()]},
            "customer 1 must be loaded at depot 3, where no vehicle that may serve it starts",
        ),
        (
            None,
            {
                "fleet": [VehicleType("bus", count=0), VehicleType("van")],
                "allowed_vehicles": ["", "bus", "", ""],
            },
            "customer 1 may be served only by 'bus'",
        ),
        (
            None,
            {
                "fleet": [VehicleType("bus", skills="cold"), VehicleType("van")],
                "allowed_vehicles": ["", "van", "", ""],
                "skills": ["", "cold", "", ""],
            },
            "needs the skill 'cold', which no vehicle that may serve it has",
        ),
    ],
)
def test_bad_fields_are_named(van, fields, message):
    with pytest.raises(InputError, match=message):
        build(van, **fields)
