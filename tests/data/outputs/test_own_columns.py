import csv
import io

from views import solved, triangle

from routelens.data import read_solution, routes_dataframe
from routelens.data.outputs.geojson import feature_collection
from routelens.data.outputs.saving import save
from routelens.data.outputs.stop_table import csv_bytes

OWN = {
    "phone": ["0100", "007", "", "=1+1"],
    "=note": ["", "a, b\nc", "", ""],
    "Route": ["", "north", "north", "south"],
    "vehicle": ["", "any", "", ""],
    "distance": ["", "far", "", ""],
}


def test_the_csv_keeps_them_as_text_after_ours():
    content = csv_bytes(solved(triangle(own_columns=OWN), [[1, 2]])).decode()
    headings, first, _, unserved = (row[-5:] for row in csv.reader(io.StringIO(content)))
    assert headings == ["phone", "'=note", "Route (input)", "vehicle (input)", "distance (input)"]
    assert first == ["007", "a, b\nc", "north", "any", "far"]
    assert unserved == ["'=1+1", "", "south", "", ""]


def test_a_csv_with_headings_like_ours_opens_as_the_same_plan(tmp_path):
    view = solved(triangle(own_columns=OWN))
    save(tmp_path / "plan.csv", view)
    assert read_solution(tmp_path / "plan.csv", view.instance) == view.solution


def test_the_dataframe_has_them():
    view = solved(triangle(own_columns=OWN))
    table = routes_dataframe(view.instance, view.solution)
    assert table["phone"].dropna().tolist() == ["007", "=1+1"]
    assert (table["distance"][0], table["distance (input)"][0]) == (3, "far")


def test_geojson_has_them_for_depots_and_stops():
    view = solved(triangle(own_columns=OWN, metric="great-circle"))
    depot, first, *_ = (each["properties"] for each in feature_collection(view)["features"][2:])
    assert depot == {"id": "depot", "depot": True, "phone": "0100"}
    assert (first["route"], first["Route (input)"], first["phone"]) == (1, "north", "007")
