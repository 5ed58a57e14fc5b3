"""The pages for the drivers' phones, also in Chromium at a phone's width."""

import shutil
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest
from views import AWKWARD_IDS, drivers_day

from routelens.data import Solution
from routelens.scripts.outputs.driver_pages import write_driver_pages
from routelens.scripts.outputs.links import NAVIGATION, call_links, navigation_link

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
ON_A_MAP = {"metric": "great-circle", "speed": 1000}
ANNA, BEN = "route-4-v1-anna.html", "route-north-v2-ben.html"
MARKUP = '"></a></script><img src=x onerror=alert(1)>'


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        flags = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=BROWSER, args=flags, timeout=120_000)


@pytest.fixture
def phone(browser):
    size = {"width": 390, "height": 800}
    with browser.new_context(
        viewport=size, is_mobile=True, has_touch=True, offline=True
    ) as context:
        context.set_default_timeout(120_000)
        yield context.new_page()


def ticks(page, path=None):
    page.goto(path.as_uri()) if path else page.reload()
    return page.eval_on_selector_all("input", "boxes => boxes.map(box => box.checked)")


def test_each_page_is_small_and_has_only_its_own_stops(tmp_path):
    write_driver_pages(tmp_path / "new", drivers_day(**ON_A_MAP))
    anna, ben = ((tmp_path / "new" / name).read_text(encoding="utf-8") for name in (ANNA, BEN))
    assert all(
        word in anna for word in ("bakery", "Needs chilled", "lunch, 30 min", "loading starts")
    )
    assert not any(word in ben for word in ("bakery", "school", "Anna", "960107", "yard"))
    assert "market" not in anna and len(anna) < 10_000


def test_only_our_own_outdated_pages_are_removed(tmp_path):
    write_driver_pages(tmp_path, view := drivers_day())
    (tmp_path / "route-notes.html").write_text("mine")
    shutil.copy(tmp_path / BEN, tmp_path / "kept.html")
    write_driver_pages(tmp_path, replace(view, solution=Solution([[1, 2, 3]], [0], names=["../x"])))
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"route-x-v1-anna.html", "route-notes.html", "kept.html"}


def test_a_file_in_place_of_the_folder_is_refused(routelens, tmp_path):
    (tmp_path / "pages").write_text("")
    outcome = routelens("solve", "examples/stops.csv", "--driver-pages", tmp_path / "pages")
    assert outcome.status == 2 and "is a file, where a folder is needed" in outcome.err


@pytest.mark.parametrize(
    ("heading", "text", "links"),
    [
        ("Phone", "+44 (0)1632 960114", ["tel:+441632960114"]),
        ("Tel. No", "(202) 555-0123 ext. 4 / 030/123456", ["tel:2025550123", "tel:030123456"]),
        ("Reach us", "+31 6 1234 5678", ["tel:+31612345678"]),
        ("Mobile", "javascript:alert(1)", []),
        ("Phone", "01632 960107;postd=*21#", ["tel:01632960107"]),
        ("Fax", "+31 6 1234 5678", []),
        ("Hotel booking", "12345678", []),
    ],
)
def test_only_the_digits_of_phone_numbers_are_dialled(heading, text, links):
    assert [link for _, link in call_links([(heading, text)])] == links


def test_without_coordinates_the_address_leads_the_way():
    cells = [("Street", "1 A&B #2"), ("Email address", "a@b"), ("City", "York")]
    assert navigation_link(None, cells) == f"{NAVIGATION}?api=1&destination=1+A%26B+%232,+York"
    assert navigation_link(None, cells[1:2]) == ""


@pytest.mark.slow
def test_ticks_are_large_survive_a_reload_and_belong_to_one_driver_and_day(phone, tmp_path):
    write_driver_pages(tmp_path, drivers_day(start_date=date(2026, 3, 9)))
    write_driver_pages(tmp_path / "next", drivers_day(start_date=date(2026, 3, 10)))
    assert ticks(phone, tmp_path / ANNA) == [False, False]
    box = phone.get_by_label("Done: school")
    assert min(box.bounding_box()[side] for side in ("width", "height")) >= 48
    box.tap()
    assert ticks(phone) == [False, True]
    assert phone.inner_text("#progress") == "1 of 2 done" and phone.is_hidden("#unsaved")
    assert ticks(phone, tmp_path / "next" / ANNA) == [False, False]
    assert ticks(phone, tmp_path / BEN) == [False]

    view = drivers_day(start_date=date(2026, 3, 9))
    write_driver_pages(tmp_path, replace(view, solution=Solution([[2, 3, 1]], [0], names=[4])))
    assert ticks(phone, tmp_path / ANNA) == [True, False, False]
    phone.clock.set_fixed_time(datetime.now() + timedelta(days=1))
    assert not any(ticks(phone))


def test_ticks_without_a_date_outlast_a_new_plan_but_not_the_night(phone, tmp_path):
    write_driver_pages(tmp_path, view := drivers_day())
    ticks(phone, tmp_path / ANNA)
    phone.get_by_label("Done: bakery").tap()
    notes = {"note": ["Changed"] * view.instance.num_nodes}
    write_driver_pages(tmp_path, replace(view, instance=replace(view.instance, own_columns=notes)))
    assert ticks(phone) == [True, False]
    phone.clock.set_fixed_time(datetime.now() + timedelta(hours=11))
    assert not any(ticks(phone))


def test_the_users_text_stays_text_and_fits_the_screen(phone, tmp_path):
    own = {"Phone": [f"01632 960107 {MARKUP}"] * 4, MARKUP: ["x" * 200] * 4}
    write_driver_pages(tmp_path, drivers_day(ids=AWKWARD_IDS, own_columns=own, **ON_A_MAP))
    requests = []
    phone.on("request", lambda request: requests.append(request.url))
    phone.goto((tmp_path / ANNA).as_uri())
    assert requests == [phone.url] and phone.locator("img, script").count() == 1
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    assert phone.locator(".stop h2").all_inner_texts() == [*AWKWARD_IDS[1:3]]
    links = phone.locator(".stop").first.locator("a").all()
    assert [link.get_attribute("href") for link in links] == [
        f"{NAVIGATION}?api=1&destination=30.000000,0.000000",
        "tel:01632960107",
    ]
    assert min(link.bounding_box()["height"] for link in links) >= 44
