import numpy as np
import pytest
from views import solved, triangle

from routelens.data import Instance
from routelens.data.outputs.geojson import feature_collection
from routelens.data.outputs.picture import draw
from routelens.data.outputs.records import solution_record


class Settings:
    def sentences(self):
        return ["Long routes, so long strings.", "They have 40 stops."]

    def as_json(self):
        return {"string": 30}


def by_road():
    places = [(60, 24), (60, 24.1), (60.1, 24.1)]
    instance = Instance.from_coordinates(places, [0, 1, 1], 2, metric="great-circle")
    view = solved(instance, [[1, 2]])
    vars(view)["roads"] = {(1, 2): np.array([(60.05, 24.3)])}
    return view


def test_settings_are_in_the_json_and_their_first_sentence_in_the_summary():
    view = solved(triangle(), settings=Settings())
    assert solution_record(view)["settings"] == {"string": 30}
    assert "long strings" in repr(view.search)
    assert "40 stops" not in repr(view.search)
    assert "settings" not in solution_record(solved(triangle()))


def test_geojson_follows_the_roads_that_are_known():
    path = feature_collection(by_road())["features"][0]["geometry"]["coordinates"]
    assert path == [[24, 60], [24.1, 60], [24.3, 60.05], [24.1, 60.1], [24, 60]]


def test_the_picture_follows_the_roads():
    [trip] = draw(by_road()).axes[0].collections[1].get_segments()
    assert trip[-2] == pytest.approx([16.66, 5.6], abs=0.01)  # kilometres from the depot
