import json
import re

from fake_osrm import instance_at, serving, town
from openpyxl import load_workbook
from views import solved

from routelens.data import with_roads
from routelens.data.outputs.picture import draw
from routelens.data.outputs.saving import save
from routelens.data.outputs.wording import ROAD_CREDIT
from routelens.data.roads import cache
from routelens.scripts.outputs.report import write_report


def test_all_that_shows_roads_credits_them(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")
    with serving() as osrm:
        view = solved(with_roads(instance_at(town(3)), osrm.url), [[1, 2]])
        save(tmp_path / "plan.xlsx", view)
        assert "route" not in osrm.requests
        save(tmp_path / "plan.geojson", view)
    write_report(tmp_path / "plan.html", view)
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    between_stops = re.search(r'class="legs" d="[^"]*"/><path d="M([^"]*)h0', page)[1]
    assert len(between_stops.split()) / 2 == 2 + len(view.roads[1, 2]) > 2
    assert ROAD_CREDIT in page
    assert json.loads((tmp_path / "plan.geojson").read_text())["attribution"] == ROAD_CREDIT
    assert ROAD_CREDIT in [text.get_text() for text in draw(view).axes[0].texts]
    assert ROAD_CREDIT in [
        row[0] for row in load_workbook(tmp_path / "plan.xlsx")["Summary"].values
    ]
