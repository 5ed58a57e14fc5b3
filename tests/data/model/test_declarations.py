"""No field can be added without a rule that checks it, and a need that methods can refuse."""

import math

import pytest

from routelens.data import InputError, Instance, Solution, VehicleType, evaluate, write_instance
from routelens.data.evaluation.route_rules import RULES
from routelens.data.evaluation.solution_rules import CHECKED_FIELDS
from routelens.data.model.constraints import constraints
from routelens.data.model.declarations import declared
from routelens.data.model.fleet import LIMITS
from routelens.data.model.problem import RoutingProblem

FIELDS = [*declared(RoutingProblem).values(), *declared(VehicleType).values()]

#: These only name or show things.
DESCRIPTIVE = {"name", "ids", "driver", "start_date", "lat_lon"}
#: No route can break these, since they decide its legs, times or cost. A naive judge tests them.
OBEYED = {
    *("coordinates", "metric", "rounding", "speed", "speed_factor", "clock_times"),
    *("start", "end", "open", "open_start", "earliest", "release_times"),
    *("service_times", "setup_times", "places", "service_times_by_type", "setup_times_by_type"),
    *("fixed_cost", "distance_cost", "time_cost", "driving_cost", "task_cost"),
    *("objective", "priorities", "ranking"),
}
#: Every method supports these.
BASIC = {"demands", "capacity", "coordinates", "matrix", "metric", "rounding"}
#: These have an effect only together with a field that has a need, or their values make the need.
DEPENDENT = {
    *("speed", "clock_times", "service_times", "places", "priorities", "profiles", "objective"),
    *("count", "extra_capacities", "start", "end", "skills"),
}


def test_every_field_is_checked_by_a_rule():
    checked = CHECKED_FIELDS.union(*(rule.fields for rule in RULES))
    assert {field.name for field in FIELDS} - DESCRIPTIVE - OBEYED == checked


def test_every_field_says_what_it_asks_of_a_method():
    assert {field.name for field in FIELDS if not field.need} == DESCRIPTIVE | BASIC | DEPENDENT


def one_stop(**van):
    fleet = [VehicleType(capacity=5, **van)]
    return Instance.from_coordinates([[0, 0], [3, 4]], [0, 1], fleet=fleet, allow_unserved=True)


@pytest.mark.parametrize("name", LIMITS)
def test_all_else_follows_from_the_declaration_of_a_limit(name, tmp_path):
    instance, plan = one_stop(**{name: 0}), Solution([[1]])
    [breach] = evaluate(instance, plan).breaches
    assert (breach.rule, breach.route, breach.stop, breach.limit) == (name, 0, 1, 0)
    assert evaluate(one_stop(**{name: breach.excess}), plan).feasible
    assert instance.arrays.limits[name].tolist() == [0]
    assert name in constraints(instance)
    assert name not in constraints(one_stop(**{name: math.inf}))
    with pytest.raises(InputError, match=LIMITS[name].need):
        write_instance(tmp_path / "a.vrp", instance)
    with pytest.raises(InputError, match=f"the {LIMITS[name].title} must be from 0"):
        one_stop(**{name: -1})
