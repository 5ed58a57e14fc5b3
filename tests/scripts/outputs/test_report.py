import html
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from views import OPERATORS, crowd, fleet_day, solved, timed_triangle, triangle, without_coordinates

from routelens.data import Solution, generate
from routelens.data.outputs.view import SolutionView
from routelens.features import FEATURES
from routelens.learning import explain_solution
from routelens.scripts.outputs import charts
from routelens.scripts.outputs.report import write_report
from routelens.solver import solve


class Settings:
    def sentences(self):
        return ["Long strings.", "That is because the routes have 40 stops."]


@pytest.fixture
def page_of(tmp_path):
    def render(view):
        write_report(tmp_path / "report.html", view)
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return render


def words_of(page):
    shown = re.sub(r"<(style|script).*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", shown)).split())


def sections_of(page):
    return re.findall(r'<section id="(\w+)"', page)


def test_the_plan_comes_first_and_the_search_last(page_of):
    page = page_of(solved(replace(timed_triangle(), allow_unserved=True), [[1, 2]]))
    expected = ["routes", "timeline", "unserved", "overview", "sheets", "facts", "search"]
    assert sections_of(page) == expected


def test_a_checked_plan_of_a_fleet(page_of):
    page = page_of(fleet_day())
    assert "search" not in sections_of(page)
    assert 'title="Route 2: 9 of 20, volume 9 of 10"' in page
    for words in (
        "Stops served 3 of 4 Unserved 1 Vehicles 2 Distance 70 Working time 2 h 00 min Cost 142",
        "Fixed cost 25.00 + distance cost 100.00 + time cost 12.00 + prizes lost 5.00",
        "Route 1 bike 2 stops · distance 40 · 08:50 to 09:50 · 88% full",
        "Reload west 09:20 09:20 7 2 10",
        "farm Not worth its prize Window 08:00\N{EN DASH}15:00 Deliver 1 Prize 5",
        "30 for stop 'market' on route 2",
    ):
        assert words in words_of(page)


def test_totals_have_units_and_few_digits(page_of):
    instance = triangle(metric="great-circle", ids=list("dabc"), load_unit="kg")
    words = words_of(page_of(solved(instance)))
    assert "Distance 2,446 km" in words
    assert "2 stops · 1,333.6 km" in words
    assert "Load (kg) Full Distance (km)" in words


def test_the_date_of_a_single_day_stands_in_the_title_and_not_at_each_time(page_of):
    words = words_of(page_of(solved(replace(timed_triangle(), start_date=date(2026, 3, 3)))))
    assert "Tuesday 2026-03-03" in words
    assert "08:00 to 09:29 (may leave at 08:57)" in words


def test_the_page_says_what_changed(page_of):
    view = replace(solved(triangle()), changes=["Added: customer 3 (route 2)."])
    assert "earlier plan Added: customer 3 (route 2)." in words_of(page_of(view))


def test_a_stop_with_a_code_and_a_name_is_labelled_with_both(page_of):
    own = {"Phone": ["", "555", "", ""], "Customer": ["", "Mill", "", "Farm"]}
    page = page_of(solved(triangle(ids=["d", "01", "02", "03"], own_columns=own), [[1, 2]]))
    assert '"labels":["d","01 Mill","02","03 Farm"]' in page
    assert "1 01 Mill 2 3 3 Phone 555 2 02" in words_of(page)
    assert "03 Farm No room Deliver 4" in words_of(page)


def test_the_dial_is_for_routes_like_those_that_the_classifier_learned_from(page_of):
    instance = generate(100, seed=1)
    routes = solve(instance, method="sisr", max_iterations=5000).routes
    view = solved(instance, routes)
    page = page_of(view)
    for words in (*explain_solution(instance, view.solution).sentences, *FEATURES.values()):
        assert words in html.unescape(page)
    assert "looks optimal" in page
    assert not re.search(r"\b(src|href)=|url\(|@import", page)

    shuffled = [np.random.default_rng(0).permutation(route) for route in routes]
    assert "looks optimal" not in page_of(solved(instance, shuffled))


def test_other_routes_get_facts_and_no_dial(page_of):
    page = page_of(solved(timed_triangle()))
    assert "looks optimal" not in page
    assert "it has time windows" in page
    assert "90% full on average. The emptiest is that of route 2, at 80%." in page
    assert "10 for customer 3 on route 2; 6 for customer 2 on route 1; 2 for customer 1" in page
    assert "takes 57 min in all, and most on route 1" in page


def test_the_page_says_when_positions_are_estimated(page_of):
    assert "positions are estimated" in page_of(solved(without_coordinates()))


def test_the_page_shows_settings_operators_and_bounds(page_of):
    facts = {"operators": OPERATORS, "lower_bounds": {"LB1": 13.5}, "settings": Settings()}
    words = words_of(page_of(solved(timed_triangle(), **facts)))
    for expected in ("shaw removal 700 30 2.5", "Lower bound LB1 13.5", *Settings().sentences()):
        assert expected in words


def test_the_convergence_chart_starts_with_the_first_solution():
    chart = charts.convergence_chart(solved(triangle(), restart_times=(0.2, 1.2, 2.25)))
    assert re.findall(r"[MH]([\d.]+)", chart["path"]) == ["0", "0.0", "42.9", "100"]
    assert chart["restarts"] == [20, 50]


@pytest.mark.parametrize("routes", [[[1, 2]], []])
def test_the_page_names_stops_that_had_to_be_served(page_of, routes):
    words = words_of(page_of(solved(timed_triangle(), routes)))
    assert "Not feasible" in words
    assert "3 No room" in words


@pytest.mark.parametrize(
    "solution", [Solution([[99], [1, 1]], [1, 7]), Solution([[99], [99]], [0, 1])]
)
def test_a_broken_plan_is_still_drawn(page_of, solution):
    words = words_of(page_of(SolutionView(fleet_day().instance, solution)))
    assert "Not feasible" in words
    assert "Route 2" in words


def test_a_large_plan_has_every_sheet_in_a_small_page(page_of):
    page = page_of(crowd(3000, 10))
    assert page.count('class="route"') == page.count('<details class="sheet">') == 300
    assert page.count("<i data-route") == charts.MOST_BARS
    assert len(page) < 250 * 3000
