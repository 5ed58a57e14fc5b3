from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from views import AWKWARD_IDS, OPERATORS, crowd, solved, triangle, without_coordinates

from routelens.data import Instance
from routelens.data.outputs.layout import lay_out
from routelens.data.outputs.picture import draw, write_picture


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml")])
def test_the_suffix_picks_the_format_and_names_are_not_read_as_mathematics(tmp_path, name, start):
    write_picture(tmp_path / name, solved(triangle(ids=AWKWARD_IDS, name=r"$\nope$ 東京")))
    assert (tmp_path / name).read_bytes().startswith(start)


def test_operators_get_their_own_panels():
    _, outcomes, weights = draw(solved(triangle(), operators=OPERATORS)).axes
    assert [bar.get_width() for bar in outcomes.patches] == [700, 300, 30, 20]
    assert [bar.get_width() for bar in weights.patches] == [2.5, 1.25]


@pytest.mark.parametrize("routes", [[[1, 2]], []])
def test_the_unserved_are_marked(routes):
    legend = draw(solved(without_coordinates(), routes)).axes[0].get_legend()
    assert "unserved" in [text.get_text() for text in legend.get_texts()]


def test_a_small_picture_numbers_each_route_on_its_first_leg():
    texts = draw(solved(triangle(ids=("depot", "a", "b", "c")))).axes[0].texts
    places = {text.get_text(): text.get_position() for text in texts}
    assert places["1"] == pytest.approx((2, 0))
    assert places["2"] == pytest.approx((0, -10 / 3))


def test_the_operators_can_be_left_out():
    view = replace(solved(triangle(), operators=OPERATORS), routes_only=True)
    assert len(draw(view).axes) == 1


def test_more_routes_add_no_artists():
    few, many = (draw(crowd(customers, 2)).axes[0] for customers in (100, 1200))
    assert len(many.get_children()) <= len(few.get_children())


@pytest.mark.parametrize(("nodes", "height"), [(2, 1), (30, 1), (30, 0), (450, 1)])
def test_positions_estimated_from_a_matrix_keep_its_distances(nodes, height):
    points = np.random.default_rng(nodes).random((nodes, 2)) * (1, height)
    matrix = cdist(points, points)
    instance = Instance.from_matrix(matrix, np.zeros(nodes), 1)
    estimate = lay_out(solved(instance, [range(1, nodes)])).points
    np.testing.assert_allclose(cdist(estimate, estimate), matrix, atol=1e-6)
