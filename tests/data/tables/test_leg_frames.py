"""DataFrames and arrays of legs are read as the same tables in a file are."""

import numpy as np
import pandas as pd
import pytest

from routelens.data import InputError, InputWarning, Instance

IDS = ["depot", "a", "b"]
STOPS = pd.DataFrame(
    {
        "id": IDS,
        "name": ["Yard", "Mill", "Bakery"],
        "lat": [52.0, 52.1, 52.05],
        "lon": [5.0, 5.1, 4.9],
        "service (min)": [0, 5, 5],
    }
)
MINUTES = pd.DataFrame([[0, 20, 15], [21, 0, 25], [16, 26, 0]], index=IDS, columns=IDS)
SHUFFLED = MINUTES.iloc[[2, 0, 1], [1, 2, 0]]
NAMES = dict(zip(IDS, STOPS["name"], strict=True))


@pytest.mark.parametrize(
    "durations",
    [
        SHUFFLED.rename(index=str.upper, columns=str.upper),
        SHUFFLED.rename(index=NAMES, columns=NAMES),
        (SHUFFLED * 60).rename_axis("time (s)"),
        (SHUFFLED * 60).rename_axis("seconds").reset_index(),
        SHUFFLED.apply(pd.to_timedelta, unit="min"),
        (MINUTES.to_numpy() * 60).astype("timedelta64[s]"),
        SHUFFLED.unstack().rename_axis(["to", "from"]).rename("minutes"),
    ],
)
def test_spellings_of_one_table_of_times(durations):
    instance = Instance.from_dataframe(STOPS, durations=durations)
    assert instance.durations.tolist() == MINUTES.to_numpy().tolist()


def test_unlikely_units_are_warned_of():
    with pytest.warns(InputWarning, match="the travel times come to"):
        Instance.from_dataframe(STOPS, durations=SHUFFLED * 60)
    with pytest.warns(InputWarning, match="times the straight lines"):
        Instance.from_dataframe(STOPS, matrix=SHUFFLED * 1000, durations=SHUFFLED)


def test_a_triangle_is_mirrored():
    with pytest.warns(InputWarning, match="one direction only"):
        instance = Instance.from_dataframe(STOPS, durations=MINUTES.where(np.tri(3) > 0))
    assert instance.durations[0].tolist() == [0, 21, 16]


def test_timedeltas_are_not_counted_in_nanoseconds():
    service = pd.Series(pd.to_timedelta([0, 5], unit="min"))
    with pytest.raises(InputError, match="service_times must be numbers"):
        Instance.from_coordinates([[0, 0], [1, 1]], [0, 1], capacity=1, service_times=service)
