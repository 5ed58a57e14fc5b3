import math

import numpy as np
import pandas as pd
import pytest

from routelens.data import InputError, InputWarning, Instance, Solution, evaluate
from routelens.solver import solve

NAMES = ["home", "a", "b"]
KM = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
TABLE = pd.DataFrame(KM, index=NAMES, columns=NAMES)
DEMANDS = [0, 1, 2]
SHUFFLED = TABLE.iloc[[2, 0, 1], [1, 0, 2]]


@pytest.mark.parametrize(
    ("matrix", "demands", "ids"),
    [
        (TABLE, DEMANDS, None),
        (pd.DataFrame(KM), DEMANDS, [2, 0, 1]),
        (pd.DataFrame(KM, [2, 0, 1], [2, 0, 1]).loc[[0, 1, 2], [0, 1, 2]], DEMANDS, [2, 0, 1]),
        (TABLE.reset_index(drop=True), DEMANDS, NAMES),
        (TABLE.add_prefix("to "), DEMANDS, None),
        (SHUFFLED, DEMANDS, NAMES),
        (SHUFFLED, pd.Series(DEMANDS, NAMES), None),
        (SHUFFLED, pd.Series(DEMANDS, NAMES)[::-1], NAMES),
        (TABLE.reindex(index=["z", *NAMES], columns=[*NAMES, "z"]), DEMANDS, NAMES),
        (pd.DataFrame(KM).iloc[[2, 0, 1]], DEMANDS, None),
        (pd.DataFrame(KM).iloc[:, [2, 0, 1]], DEMANDS, NAMES),
        (pd.DataFrame(KM, [7, 8, 9], ["7", "8", "9"])[::-1], DEMANDS, [7, 8, 9]),
    ],
)
def test_labels_decide(matrix, demands, ids):
    instance = Instance.from_matrix(matrix, demands, 5, ids=ids)
    assert (instance.matrix.tolist(), instance.demands.tolist()) == (KM, DEMANDS)


def test_ids_that_are_none_of_the_labels_follow_the_rows_with_a_warning():
    with pytest.warns(InputWarning, match="none of the stops' ids"):
        assert Instance.from_matrix(TABLE, DEMANDS, 5, ids="xyz").matrix.tolist() == KM


def test_travel_times_are_matched_to_the_distances():
    instance = Instance.from_matrix(TABLE, DEMANDS, 5, durations=SHUFFLED * 2)
    assert instance.travel_times([0, 2], [2, 1]).tolist() == [4, 12]


@pytest.mark.parametrize(
    ("matrix", "ids", "message"),
    [
        (SHUFFLED, None, "different orders"),
        (TABLE, ["home", "a", "c"], "no row for 'c'"),
        (TABLE.rename(columns={"b": "B"}), NAMES, "no column for 'b'"),
        (TABLE.iloc[[0, 1, 2, 2]], NAMES, "more than one row for 'b'"),
    ],
)
def test_labels_that_do_not_settle_the_order_are_refused(matrix, ids, message):
    with pytest.raises(InputError, match=message):
        Instance.from_matrix(matrix, DEMANDS, 5, ids=ids)


@pytest.mark.parametrize(
    "fields",
    [
        {"matrix": np.ma.masked_equal(KM, 4)},
        {"matrix": [[0, 1, 2], [3, 0, math.inf], [5, 6, 0]]},
        {"matrix": [[None, 1, 2], [3, None, None], [5, 6, None]]},
        {"matrix": TABLE.astype("Int64").mask(TABLE == 4)},
        {"matrix": TABLE.astype(object).mask(TABLE == 4, "")},
        {"matrix": KM, "durations": np.ma.masked_equal(KM, 4)},
    ],
)
def test_a_missing_value_bans_its_leg(fields):
    instance = Instance.from_matrix(demands=DEMANDS, capacity=5, ids=NAMES, **fields)
    assert evaluate(instance, Solution([[2, 1]])).feasible
    result = evaluate(instance, Solution([[1, 2]]))
    assert result.violations == ("route 1 takes the banned leg from stop 'a' to stop 'b'",)
    assert result.cost == 6
    assert 21 < instance.distances(1, 2) < math.inf


def test_a_solve_avoids_banned_legs_or_ends_infeasible():
    inf = math.inf
    star = [[0, 1, 1], [1, 0, inf], [1, inf, 0]]
    free = solve(Instance.from_matrix(star, DEMANDS, 5), max_iterations=50)
    assert (free.feasible, free.cost) == (True, 4)
    assert not solve(Instance.from_matrix(star, DEMANDS, 5, vehicles=1), max_iterations=50).feasible


def test_only_a_stop_that_no_detour_reaches_is_refused():
    ring = np.ma.masked_equal([[0, 1, 0], [0, 0, 1], [1, 0, 0]], 0)
    instance = Instance.from_matrix(ring, DEMANDS, 5, time_windows=[[0, 3]] * 3)
    assert evaluate(instance, Solution([[1, 2]])).feasible
    ring[1, 2], ring[1, 0] = np.ma.masked, 1
    with pytest.raises(InputError, match=r"customer 2 .* banned legs block the way from"):
        Instance.from_matrix(ring, DEMANDS, 5)


@pytest.mark.parametrize("kind", [np.array, pd.Series, list, lambda values: [0, *values[1:]]])
def test_float32_demands_mean_what_they_print(kind):
    demands = kind(np.array([0, *[0.2] * 5], dtype=np.float32))
    instance = Instance.from_matrix(np.ones((6, 6)), demands, 1, vehicles=1)
    assert evaluate(instance, Solution([range(1, 6)])).feasible
    assert Instance.from_matrix(KM, [0, 0.7, 0], np.float32(0.7)).capacity == 0.7
