import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from routelens.data import InputError, generate, write_instance
from routelens.learning import build_dataset, explain, read_dataset, train
from routelens.solver import solve
from routelens.solver.settings.record import LEARNED


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("instances")
    for seed in range(4):
        write_instance(folder / f"{seed}.vrp", generate(40, seed=seed, route_size=seed + 1))
    timed = replace(generate(9, seed=0), time_windows=[[0, 9000]] * 10)
    write_instance(folder / "timed.vrp", timed)
    return folder, build_dataset(folder, folder / "runs.parquet", rows="settings", iterations=1500)


def test_an_instances_runs_share_their_features_and_span_each_setting(built):
    folder, dataset = built
    assert "time windows" in dataset.skipped["timed"]
    for _, runs in read_dataset(folder / "runs.parquet").groupby("instance"):
        assert (len(runs), runs["S19"].nunique(), runs["sweeps"].nunique()) == (8, 1, 1)
        gaps = 100 * (runs["cost"] / runs["cost"].min() - 1)
        assert runs["gap"].tolist() == pytest.approx(gaps.tolist(), abs=1e-4)
        low, high = LEARNED["packing_reward"]
        eighths = 8 * np.log(runs["packing_reward"] / low) / np.log(high / low)
        assert np.sort(eighths) == pytest.approx(np.arange(8) + 0.5, abs=0.52)


def test_the_table_repeats(built, tmp_path):
    folder, dataset = built
    again = build_dataset(folder, tmp_path / "again.parquet", rows="settings", iterations=1500)
    pd.testing.assert_frame_equal(again.table, dataset.table)


def test_the_runs_lead_to_guidance_that_solve_follows(built, tmp_path):
    train(built[1].table, tmp_path)
    explain(tmp_path)
    instance, path = generate(40, seed=1, route_size=2), tmp_path / "guidance.json"
    # So few runs may be marked as noise, and the shipped rules would then take their place.
    path.write_text(json.dumps(json.loads(path.read_text()) | {"settings_are_noise": False}))
    result = solve(instance, max_iterations=1500, guidance=path)
    assert result.settings.source == "learned"


@pytest.mark.parametrize(
    "options, cause",
    [({"rows": "settings", "method": "sisr"}, "only guided"), ({"iterations": 9}, "only to rows")],
)
def test_options_of_another_kind_are_refused(built, tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        build_dataset(built[0], tmp_path / "runs.parquet", **options)
