import io
import json

import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from views import AWKWARD_IDS, crowd, solved, timed_triangle, triangle

from routelens.data import InputError, read_solution


def test_the_dataframe_is_the_csv(tmp_path):
    result = solved(timed_triangle(), [[2, 1]]).search
    result.save(tmp_path / "routes.csv")
    table = result.to_dataframe()
    assert table["route"].tolist() == [1, 1, pd.NA]
    written = pd.read_csv(io.StringIO(table.to_csv(index=False)))
    pd.testing.assert_frame_equal(written, pd.read_csv(tmp_path / "routes.csv"), check_dtype=False)


def test_the_dataframe_has_ids_as_they_were_given():
    table = solved(triangle(ids=AWKWARD_IDS)).search.to_dataframe()
    assert tuple(table["id"]) == AWKWARD_IDS[1:]


def test_plot_draws_on_the_given_axes_or_on_a_figure_that_pyplot_shows():
    result = solved(triangle(name="town")).search
    left, right = Figure().subplots(1, 2)
    assert result.plot(right) is right
    assert (len(left.collections), right.get_title("left")) == (0, "town")
    axes = result.plot()
    assert axes is pyplot.gca()
    assert axes.collections[1].get_segments()[0][-2:].tolist() == [[3, 0], [3, 4]]
    pyplot.close(axes.figure)


def test_save_follows_the_suffix(tmp_path):
    result = solved(triangle()).search
    result.save(str(tmp_path / "a.SOL"))
    result.save(tmp_path / "a.json")
    assert read_solution(tmp_path / "a.SOL") == result.solution
    assert json.loads((tmp_path / "a.json").read_text())["iterations"] == 1000


@pytest.mark.parametrize(
    ("name", "cause"), [("a.txt", r"\.sol, \.json"), ("a.geojson", "latitude")]
)
def test_save_refuses_what_it_cannot_write(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        solved(triangle()).search.save(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_result_prints_as_a_short_summary():
    assert repr(solved(triangle(name="town")).search).splitlines() == [
        "town: 3 customers, capacity 5. Distances: Euclidean, exact.",
        "Method alns ran for 4.0 s: 1000 iterations, 0 restarts, seed 0, 1 worker.",
        "Cost 22  ·  Vehicles 2",
    ]
    failure = repr(solved(crowd(900, 1).instance, [[n, n + 1] for n in range(1, 800, 2)]).search)
    assert "Not feasible" in failure
    assert len(failure) < 600
