"""The report in Chromium, at the widths of a desk and of a phone, and on paper."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from views import AWKWARD_IDS, crowd, fleet_day, solved, triangle

from routelens.scripts.outputs.report import write_report

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")

MARKUP = '"}</style><img src=x>'

# Uses the page as a reader would, and leaves what it saw where --dump-dom shows it.
VISIT = """{
const one = (selector) => document.querySelector(selector);
const every = (selector) => [...document.querySelectorAll(selector)];
const isSeen = (element) => {
  const box = element.getBoundingClientRect();
  return element.checkVisibility() && box.width > 0 && box.left >= 0 && box.right <= innerWidth;
};
const texts = (selector) => every(selector).filter(isSeen).map((element) => element.textContent);
function send(type, target, at = {}) {
  target.dispatchEvent(new PointerEvent(type, {bubbles: true, clientX: at.x, clientY: at.y}));
}
function pointAt(route, type) {
  const path = every(".route .dots")[route];
  const at = path.getPointAtLength(0).matrixTransform(path.getScreenCTM());
  send(type, document.elementFromPoint(at.x, at.y), at);
}
const state = () => ({
  heading: texts("#route-title b"),
  stops: texts("#stops tr:first-child td:nth-child(2)"),
  tooltip: one("#tooltip").hidden ? null : one("#tooltip").textContent,
  drawn: one("#highlight").getBoundingClientRect().height > 0,
});
const seen = {
  title: document.title,
  intruders: every("img").length + document.scripts.length - 3,
  overflow: document.documentElement.scrollWidth - innerWidth,
  routes: texts("#legend b"),
  sheets: texts(".sheet tr:first-child td:nth-child(2)"),
  cutOff: every(".sheet td:not(:empty)").filter((cell) => !isSeen(cell)).length,
  label: getComputedStyle(one(".sheet td:nth-child(3)"), "::before").content,
  lanes: texts(".day li"),
};
pointAt(0, "pointermove"); seen.hovered = state();
send("pointerleave", one("#map")); seen.left = state();
pointAt(1, "click"); send("pointerleave", one("#map")); seen.chosen = state();
const before = one("#map").viewBox.baseVal.width;
one("#zoom-in").click();
seen.zoom = before / one("#map").viewBox.baseVal.width;
parent.document.querySelector("pre").textContent = JSON.stringify(seen);
}"""


@pytest.fixture
def browse(tmp_path):
    def run(page, *options):
        path = tmp_path / "visited.html"
        path.write_text(page, encoding="utf-8")
        flags = [
            *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
            *("--disable-background-networking", "--disable-component-update"),
            *("--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path / 'profile'}"),
        ]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")
        command = [BROWSER, *flags, *options, path.as_uri()]
        return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout

    return run


def page_with(script, view, folder):
    write_report(folder / "report.html", view)
    page = (folder / "report.html").read_text(encoding="utf-8")
    return page.replace("</body>", f"<script>{script}</script></body>")


@pytest.fixture
def visit(browse, tmp_path):
    def run(view, width):
        """In a frame, as Chromium's window cannot be as narrow as a phone."""
        page = html.escape(page_with(VISIT, view, tmp_path))
        frame = f'<iframe width="{width}" height="1200" srcdoc="{page}"></iframe>'
        dom = browse(f'<meta charset="utf-8"><pre></pre>{frame}', "--dump-dom")
        return json.loads(html.unescape(re.search(r"<pre>(\{.*?\})</pre>", dom)[1]))

    return run


@pytest.mark.parametrize("width", [1280, 390])
def test_a_fleets_stops_can_be_read_and_its_routes_chosen(visit, width):
    seen = visit(fleet_day(own_columns={"notes": ["ring twice " * 20] * 6}), width)
    assert seen["overflow"] <= 0
    assert seen["cutOff"] == 0
    assert seen["routes"] == ["Route 1", "Route 2"]
    assert seen["sheets"] == ["west", "bakery", "west", "school", "west", "east", "market"]
    assert seen["label"] == ('"Window"' if width == 390 else "none")
    assert seen["lanes"] == ["1. bakery", "2. school", "1. market"]
    assert seen["hovered"]["stops"] == seen["sheets"][:5]
    assert re.match(r"bakery\nRoute 1, stop 1\n.* Arrive\s09:00 ", seen["hovered"]["tooltip"], re.S)
    assert seen["left"] == {"heading": [], "stops": [], "tooltip": None, "drawn": False}
    assert (seen["chosen"]["heading"], seen["chosen"]["drawn"]) == (["Route 2"], True)
    assert seen["zoom"] == pytest.approx(2)


def test_the_users_text_stays_text(visit):
    fields = {"name": MARKUP, "load_unit": MARKUP, "own_columns": {MARKUP: [MARKUP] * 4}}
    seen = visit(solved(triangle(ids=AWKWARD_IDS, **fields)), 300)
    assert (seen["title"], seen["intruders"]) == (f"{MARKUP} · routelens", 0)
    assert seen["hovered"]["stops"] == ["depot", *AWKWARD_IDS[1:3], "depot"]
    assert f"{MARKUP} {MARKUP}" in seen["hovered"]["tooltip"]
    assert json.loads(seen["label"]) == f"Deliver ({MARKUP})"


@pytest.mark.parametrize(("button", "pages"), [("#print-sheets", 2), (".sheet + .sheet .print", 1)])
def test_each_driver_gets_a_printed_page(browse, tmp_path, button, pages):
    press = f"window.print = () => {{}}; document.querySelector('{button}').click();"
    browse(page_with(press, fleet_day(), tmp_path), f"--print-to-pdf={tmp_path / 'sheets.pdf'}")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "sheets.pdf").read_bytes())) == pages


def test_a_route_of_25_stops_with_their_details_prints_on_one_page(browse, tmp_path):
    view = crowd(25, 25)
    own = {"Address": "12 Candle Row, York", "Notes": "Ring the kitchen", "Phone": "01632 960107"}
    instance = replace(
        view.instance,
        own_columns={heading: [text] * 26 for heading, text in own.items()},
        time_windows=[(480, 1080)] * 26,
        clock_times=True,
    )
    press = "window.print = () => {}; document.querySelector('#print-sheets').click();"
    page = page_with(press, replace(view, instance=instance), tmp_path)
    browse(page, f"--print-to-pdf={tmp_path / 'sheets.pdf'}")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "sheets.pdf").read_bytes())) == 1
