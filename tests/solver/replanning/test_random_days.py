"""`solve(now=...)` on small random days, against a naive checker and against brute force."""

import math
from dataclasses import replace
from itertools import chain, pairwise, permutations, product

import numpy as np
import pytest
from naive_fleets import FEATURES, random_fields

from routelens.data import (
    Instance,
    Profile,
    Solution,
    evaluate,
    itineraries,
    read_solution,
    write_solution,
)
from routelens.data.model.day_log import DayLog
from routelens.data.model.declarations import Shape, declared
from routelens.solver import solve

CLOSE = 1e-6


def random_day(seed, customers):
    """An instance, its morning's plan, which may lack an order, and a time during that plan."""
    rng = np.random.default_rng(seed)
    while True:
        features = [name for name in FEATURES if rng.random() < 0.15 and name != "zero_limits"]
        fields = random_fields(rng, customers, features) | {"allow_unserved": True}
        instance = Instance(**fields)
        plan = solve(instance, method="alns", max_iterations=60).solution
        if rng.random() < 0.7:
            visits = [plan.visits(route) for route in range(len(plan.routes))]
            visits = [[node for node in nodes if node != customers] for nodes in visits]
            plan = Solution.from_visits(visits, instance.depots, plan.vehicle_types)
        if plan.routes and evaluate(instance, plan).feasible:
            days = itineraries(instance, plan)
            first, last = min(day.departure for day in days), max(day.end for day in days)
            return instance, plan, round(rng.uniform(first, last + 3) * 2) / 2


def begun(day, now):
    steps = (step for step in day.steps if step.start < now and step.kind != "end")
    return [(step.kind, step.node, step.start, step.leave, step.load) for step in steps]


def check_past_is_kept(instance, before, after, now):
    new_days = {after.name(at): day for at, day in enumerate(itineraries(instance, after))}
    carrier, arrays = {}, instance.arrays
    for at, old in enumerate(itineraries(instance, before)):
        new = new_days.get(before.name(at))
        if not (past := begun(old, now)):
            assert new is None or not begun(new, now)
            continue
        done = [node for kind, node, *_ in past if kind == "stop"]
        if new is None:  # it was only loading
            assert not done
            continue
        assert (new.vehicle_type, begun(new, now)) == (old.vehicle_type, past)
        loading = [step for step in old.steps if step.kind in ("start", "reload")]
        trip = old.trips[sum(step.start < now for step in loading) - 1]
        for stop in old.nodes[trip].tolist():
            if arrays.deliveries[stop].any() or arrays.pickup_of[stop] in done:
                carrier[stop] = before.name(at)
    for log in before.log.routes if before.log else ():  # goods that an earlier plan left out
        carrier = (
            dict.fromkeys(log.on_board, log.name) | carrier if is_same_trip(log, now) else carrier
        )
    for name, day in new_days.items():
        assert name in map(before.name, range(len(before.routes))) or not begun(day, now)
        for step in day.steps:
            if step.kind in ("start", "reload"):
                loaded_at = step.start
            elif step.kind == "stop" and step.start >= now:
                assert carrier.get(step.node, name) == name
                if arrays.deliveries[step.node].any() and loaded_at < now:
                    assert step.node in carrier


def is_same_trip(log, now):
    return all(step.start >= now for step in log.future if step.kind in ("reload", "end"))


def check_day_is_possible(instance, day):
    """Check the whole day's steps against the instance, with no help from the evaluation."""
    vehicle, arrays, steps = day.vehicle, instance.arrays, day.steps
    network, places = day.network, [step for step in steps if step.node is not None]
    passed = [step for step in day.log.past if step.kind == "pass"]
    for here, there in pairwise(places):
        via = [step.node for step in passed if here.leave <= step.arrival <= there.start]
        way = [here.node, *via, there.node]
        travel = min(
            network.travel_times(nodes[:-1], nodes[1:]).sum() / vehicle.speed_factor
            for nodes in (way, [here.node, there.node])
        )
        between = steps[steps.index(here) + 1 : steps.index(there)]
        assert there.start >= here.leave + travel + sum(b.service for b in between) - CLOSE
    for step, following in pairwise(steps):
        assert step.start + step.setup + step.service <= step.leave + CLOSE
        assert step.leave <= following.start + CLOSE
        assert (step.load <= arrays.capacities[day.vehicle_type] + CLOSE).all()
        if step.kind in ("stop", "break"):
            windows = step.break_.start_windows if step.break_ else arrays.windows_of(step.node)
            assert any(opens - CLOSE <= step.start <= closes + CLOSE for opens, closes in windows)
    assert [step.break_ for step in steps if step.break_] == list(vehicle.breaks)
    totals = {
        "max_shift": steps[-1].leave - steps[0].leave,
        "max_distance": day.distance,
        "max_driving": day.driving_time,
        "max_stops": sum(step.kind == "stop" for step in steps),
        "latest": steps[-1].leave,
    }
    for name, total in totals.items():
        assert getattr(vehicle, name) is None or total <= getattr(vehicle, name) + CLOSE


@pytest.mark.parametrize("seed", range(40))
def test_the_past_stays_and_the_day_is_possible_after_each_of_two_replannings(seed):
    instance, plan, now = random_day(seed, customers=7)
    for time in (now, now + 4):
        result = solve(instance, initial=plan, now=time, max_iterations=60)
        assert result.feasible
        check_past_is_kept(instance, plan, result.solution, time)
        for day in itineraries(instance, result.solution):
            check_day_is_possible(instance, day)
        plan = result.solution


def continuations(instance, plan):
    """Every way to go on from the plan's past, with up to two more vehicles."""
    logs = [log for log in (*plan.log.routes, *plan.log.without_stops) if log.past]
    done = set(chain.from_iterable(log.past_visits for log in logs))
    stops = [stop for stop in range(1, instance.num_customers + 1) if stop not in done]
    kinds = range(len(instance.vehicle_types))
    vehicles = [(log.vehicle_type, log) for log in logs] + [(k, None) for k in kinds for _ in "12"]

    def routes(kind, log, own):
        reloads = [(), *((depot,) for depot in instance.vehicle_types[kind].reload_depots)]
        first = reloads[1:] if log and log.is_bound_for_depot else reloads
        for order in permutations(own):
            for before in product(*[first, *[reloads] * len(own)][: len(own)]):
                rest = [
                    n for depot, stop in zip(before, order, strict=True) for n in (*depot, stop)
                ]
                yield (log.past_visits if log else []) + rest

    for owners in product(range(-1, len(vehicles)), repeat=len(stops)):
        shares = [
            [s for s, o in zip(stops, owners, strict=True) if o == v] for v in range(len(vehicles))
        ]
        used = [(*each, own) for each, own in zip(vehicles, shares, strict=True) if own or each[1]]
        for visits in product(*(routes(*each) for each in used)):
            solution = Solution.from_visits(visits, instance.depots, [each[0] for each in used])
            if len(solution.routes) == len(used):
                yield solution.with_log(DayLog(plan.log.now, tuple(each[1] for each in used)))


def standing(instance, plan, morning):
    """Goods on board come first, and planned stops before new ones."""
    judged, planned = evaluate(instance, plan), set(chain.from_iterable(morning.routes))
    logs = [log for log in plan.log.routes if log]
    carried = set().union(*(log.on_board for log in logs))
    lost = [stop for stop in judged.unserved if instance.arrays.prizes[stop] == math.inf]
    counts = len(carried.intersection(judged.unserved)), len(planned.intersection(lost)), len(lost)
    return not judged.feasible, *counts, round(judged.cost, 6)


@pytest.mark.parametrize("seed", [*range(100, 125), 2024])
def test_the_rest_of_a_tiny_day_is_as_good_as_brute_force_makes_it(seed):
    instance, morning, now = random_day(seed, customers=4)
    instance = replace(instance, priorities=None, ranking="priority-levels")
    while True:  # until brute force has few enough stops left
        plan = solve(instance, initial=morning, now=now, max_iterations=200).solution
        if sum(log.is_known_stop for route in plan.log.routes for log in route.past) >= 2:
            break
        if (now := now + 3) > 100:
            return
    best = min(standing(instance, each, morning) for each in continuations(instance, plan))
    assert standing(instance, plan, morning) == best


def without_stop(instance, stop):
    """The instance after an order is cancelled. The two stops of a shipment are not."""
    keep = [node for node in range(instance.num_nodes) if node != stop]
    fields = {name: getattr(instance, name) for name in declared(Instance)}

    def rest(values):
        if isinstance(values, dict):
            return {key: rest(each) for key, each in values.items()}
        if isinstance(values, Profile):
            return Profile(**{key: each[np.ix_(keep, keep)] for key, each in values.tables.items()})
        return [values[node] for node in keep] if isinstance(values, tuple) else values[keep]

    for name, field in declared(Instance).items():
        if fields[name] is not None and (field.shape is not Shape.VALUE or name == "profiles"):
            is_matrix = field.shape is Shape.MATRIX
            fields[name] = fields[name][np.ix_(keep, keep)] if is_matrix else rest(fields[name])
    name_of = instance.ids.__getitem__
    fields["fleet"] = [
        replace(
            each,
            start=name_of(each.start),
            end=None if each.end is None else name_of(each.end),
            reload=[*map(name_of, each.reload_depots)],
        )
        for each in instance.fleet
    ]
    if fields["loading_depots"]:
        fields["loading_depots"] = [[*map(name_of, each)] for each in fields["loading_depots"]]
    return Instance(**fields)


def stop_times(instance, plan):
    return {
        instance.ids[step.node]: (plan.name(route), step.start, step.leave)
        for route, day in enumerate(itineraries(instance, plan))
        for step in day.steps
        if step.kind == "stop"
    }


@pytest.mark.filterwarnings("ignore::routelens.data.InputWarning")
@pytest.mark.parametrize("seed", [*range(200, 230), 3114])
@pytest.mark.slow
def test_cancellations_reports_and_breakdowns_leave_the_past_alone_through_files(seed, tmp_path):
    instance, plan, now = random_day(seed, customers=7)
    instance = replace(instance, ids=[f"n{node}" for node in range(instance.num_nodes)])
    instance = replace(instance, service_times=instance.arrays.service)
    rng, path = np.random.default_rng(seed), tmp_path / "plan.json"
    write_solution(path, plan, instance=instance)
    for time in (now, now + 3, now + 8):
        before = stop_times(instance, plan)
        if len(before) < 2:
            return
        instance = without_stop(instance, rng.integers(3, instance.num_customers + 1))
        done = [name for name in instance.ids if name in before and before[name][2] < time]
        reports = (
            np.full(instance.num_nodes, np.inf)
            if instance.done_at is None
            else instance.done_at.copy()
        )
        is_reported = bool(done) and rng.random() < 0.4
        if is_reported:
            reports[instance.ids.index(rng.choice(done))] = rng.uniform(max(time - 8, 0), time)
            instance = replace(instance, done_at=reports)
        given = read_solution(path, instance, outdated=True)
        broken = [0] * (rng.random() < 0.25)
        result = solve(instance, initial=given, now=time, broken=broken, max_iterations=30)
        plan, after = result.solution, stop_times(instance, result.solution)

        for name, (route, start, leave) in after.items():
            if (report := reports[instance.ids.index(name)]) < np.inf:
                assert leave == pytest.approx(report)
            elif start < time and not is_reported:
                assert before[name] == (route, start, leave)
        assert is_reported or all(
            after[name] == was
            for name, was in before.items()
            if was[1] < time and name in instance.ids
        )
        for day in itineraries(instance, plan):
            moments = [
                each for step in day.steps for each in (step.arrival, step.start, step.leave)
            ]
            assert all(later >= earlier - CLOSE for earlier, later in pairwise(moments))
        assert set(plan.log.reasons) == set(result.unserved)

        result.save(path)
        saved = read_solution(path, instance)
        assert stop_times(instance, saved) == after
        assert evaluate(instance, saved).violations == result.violations
        assert evaluate(instance, saved).cost == pytest.approx(result.cost)
