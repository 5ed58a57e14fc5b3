import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from views import (
    AWKWARD_IDS,
    OPERATORS,
    crowd,
    fleet_day,
    solved,
    timed_triangle,
    triangle,
    without_coordinates,
)

from routelens.data import generate
from routelens.features import FEATURES
from routelens.learning import explain_solution
from routelens.scripts.outputs import charts
from routelens.scripts.outputs.report import write_report
from routelens.solver import solve

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)

# Uses the page as a reader would, and leaves what it saw where --dump-dom shows it.
VISIT = """
const seen = {title: document.title, scripts: document.scripts.length};
const texts = (selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
function send(type, target, at = {}) {
  target.dispatchEvent(new MouseEvent(type, {bubbles: true, clientX: at.x, clientY: at.y}));
}
function pointAt(route, type) {
  const path = document.querySelectorAll(".route .dots")[route];
  const at = path.getPointAtLength(0).matrixTransform(path.getScreenCTM());
  send(type, document.elementFromPoint(at.x, at.y), at);
}
const state = () => ({
  heading: texts("#route-title")[0],
  stops: texts("#stops td:first-child"),
  bars: [...document.querySelectorAll("#loads .active")].map((bar) => bar.dataset.route),
  opacity: Number(getComputedStyle(document.getElementById("map")).opacity),
  drawn: document.getElementById("highlight").getBoundingClientRect().height > 0,
});
pointAt(0, "mouseover"); seen.hovered = state();
send("mouseover", document.querySelector("h1")); seen.left = state();
pointAt(1, "click"); send("mouseover", document.querySelector("h1")); seen.pinned = state();
const width = () => document.getElementById("map").viewBox.baseVal.width;
const before = width();
document.getElementById("zoom-in").click();
seen.zoom = before / width();
document.body.innerHTML = "<pre></pre>";
document.querySelector("pre").textContent = JSON.stringify(seen);
"""


@pytest.fixture
def page_of(tmp_path):
    def render(view):
        write_report(tmp_path / "report.html", view)
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return render


def visit(page, folder):
    path = folder / "visited.html"
    path.write_text(page.replace("</body>", f"<script>{VISIT}</script></body>"), encoding="utf-8")
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        *("--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1280,1200"),
        f"--user-data-dir={folder / 'profile'}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = [BROWSER, *flags, "--dump-dom", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout
    return json.loads(html.unescape(re.search(r"<pre>(\{.*\})</pre>", dom)[1]))


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_in_a_browser_routes_light_up_and_ids_stay_text(page_of, tmp_path):
    seen = visit(page_of(solved(triangle(ids=AWKWARD_IDS, name="<b>town</b>"))), tmp_path)
    assert seen["title"] == "<b>town</b> · routelens"
    assert seen["scripts"] == 3  # the page's data and code, and the visit
    assert seen["hovered"] == {
        "heading": "Route 1",
        "stops": [*AWKWARD_IDS[1:3], "depot"],
        "bars": ["0"],
        "opacity": 0.3,
        "drawn": True,
    }
    assert (seen["left"]["bars"], seen["left"]["opacity"], seen["left"]["drawn"]) == ([], 1, False)
    assert (seen["pinned"]["heading"], seen["pinned"]["drawn"]) == ("Route 2", True)
    assert seen["zoom"] == pytest.approx(2)


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_the_page_of_a_fleet(page_of, tmp_path):
    page = page_of(fleet_day())
    for words in (
        "Cost: fixed 25 + distance 100 + time 12 + prizes 5",
        "bike, leaves at 08:50, 1 reload; cost: distance 40",
        'title="Route 2: 9 of 20, volume 9 of 10"',
        "The emptiest is that of route 1, at 88%",
        "30 for stop 'market' on route 2",
        "Unserved: farm (not worth its prize)",
    ):
        assert words in html.unescape(page)
    seen = visit(page, tmp_path)
    assert seen["hovered"]["stops"] == ["bakery", "west", "school", "west"]
    assert seen["pinned"]["stops"] == ["market"]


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


def test_the_page_shows_times_restarts_operators_and_bounds(page_of):
    facts = {"restart_times": (1.0, 3.0), "operators": OPERATORS, "lower_bounds": {"LB1": 13.5}}
    page = page_of(solved(timed_triangle(), **facts))
    assert "1 (08:03, waits until 09:00) 2 (09:14)" in page
    assert re.findall(r'class="restart" d="M([\d.]+)', page) == ["25.0", "75.0"]
    assert "<td>shaw</td>" in page
    assert "<dt>Lower bound LB1</dt><dd>13.5</dd>" in page


@pytest.mark.parametrize("routes", [[[1, 2]], []])
def test_the_page_names_the_unserved(page_of, routes):
    page = page_of(solved(triangle(), routes))
    assert "Not feasible" in page
    assert re.search("not served: .*customer 3", page)


def test_a_large_fleet_is_summarised(page_of):
    page = page_of(crowd(6000, 10))
    assert page.count('class="route"') == 600
    assert page.count("<i data-route") == charts.MOST_BARS
    assert "The first 150 of 600 routes" in page
    assert len(page) < 100 * 6000
