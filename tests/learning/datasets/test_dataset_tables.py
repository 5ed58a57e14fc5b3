"""Reading, checking and splitting data sets."""

import pandas as pd
import pytest
from planted import solution_rows

from routelens.data import InputError
from routelens.learning import read_dataset, train
from routelens.learning.datasets.tables import split_by_instance, write_dataset


def test_the_split_keeps_an_instance_on_one_side():
    training, held_out = split_by_instance(solution_rows(100), seed=0)
    assert (len(training), len(held_out)) == (140, 60)
    assert set(training["instance"]).isdisjoint(held_out["instance"])


def test_rows_in_any_order_are_paired_again(tmp_path):
    write_dataset(tmp_path / "t.parquet", solution_rows(5).sample(frac=1, random_state=0))
    columns = ["instance", "label"]
    assert read_dataset(tmp_path / "t.parquet")[columns].equals(solution_rows(5)[columns])


def stamped(table, version):
    table.attrs["format_version"] = version
    return table


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (stamped(solution_rows(5), 99), "upgrade routelens"),
        (solution_rows(5).drop(columns="S07"), "no column 'S07'"),
        (solution_rows(5).assign(S07="wide"), "'S07' must hold finite numbers"),
        (solution_rows(5).assign(label="good"), "a label is none of"),
        (solution_rows(5).iloc[1:], "instance i000 needs exactly one"),
        (solution_rows(3), "at least 4 instances"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, table, message):
    table.to_parquet(tmp_path / "t.parquet")
    with pytest.raises(InputError, match=message):
        train(tmp_path / "t.parquet", tmp_path / "model")


def test_a_bad_dataframe_is_refused(tmp_path):
    table = solution_rows(5)
    for bad, message in [
        (pd.concat([table, table["S07"]], axis=1), "more than one column 'S07'"),
        (table.iloc[:0], "at least 4 instances"),
        (table.to_numpy(), "a DataFrame or a path"),
    ]:
        with pytest.raises(InputError, match=message):
            train(bad, tmp_path)
