"""Against the real osrm-routed, on a made-up coast. `.ci/with-osrm` installs it."""

import os
import socket
import subprocess
import time
import warnings
from contextlib import contextmanager
from itertools import count, permutations
from pathlib import Path

import numpy as np
import pytest
from fake_osrm import instance_at

from routelens.data import InputError, InputWarning, read_instance, with_roads
from routelens.data.roads import osrm
from routelens.data.roads.shapes import road_shapes

STEP = 0.0005  # degrees between crossings, or 56 m
#: The south-west corner and the crossings on a side. Only the first is large to OSRM.
GRIDS = [((2, 20), 36), ((2.004, 20.021), 4), ((2.01, 20.08), 4), ((2.012, 20.018), 2)]
TOWN = [(2.0012, 20.001), (2.009, 20.0103), (2.016, 20.0042)]
NEAR = [(2.0042, 20.021), (2.0055, 20.0222)]  # 400 m off the coast
FAR = [(2.0102, 20.08), (2.0115, 20.0812)]  # 7 km off it
YARD = [(2.0121, 20.018), (2.0125, 20.0182)]  # under 100 m from the coast road

pytestmark = pytest.mark.filterwarnings("error::routelens.data.InputWarning")


def map_text():
    nodes, ways, numbers = [], [], count(1)
    for (south, west), side in GRIDS:
        grid = np.array([next(numbers) for _ in range(side**2)]).reshape(side, side)
        for (up, across), node in np.ndenumerate(grid):
            place = f'lat="{south + up * STEP:.4f}" lon="{west + across * STEP:.4f}"'
            nodes.append(f'<node id="{node}" version="1" {place}/>')
        for street in (*grid, *grid.T):
            parts = "".join(f'<nd ref="{node}"/>' for node in street)
            kind = '<tag k="highway" v="residential"/>'
            ways.append(f'<way id="{len(ways) + 1}" version="1">{parts}{kind}</way>')
    return f'<osm version="0.6">{"".join(nodes + ways)}</osm>'


@contextmanager
def serving_map(folder, text, *options):
    if not os.environ.get("ROUTELENS_TEST_OSRM_TOOLS"):
        pytest.skip("ROUTELENS_TEST_OSRM_TOOLS does not name a folder with OSRM")
    tools, prepared = Path(os.environ["ROUTELENS_TEST_OSRM_TOOLS"]), folder / "map.osrm"
    (folder / "map.osm").write_text(text)
    for program, *arguments in (
        ["osrm-extract", "--profile", tools / "share/profiles/car.lua", folder / "map.osm"],
        ["osrm-partition", prepared],  # contracting a regular grid would take a minute
        ["osrm-customize", prepared],
    ):
        command = [tools / "bin" / program, "--threads", "1", *arguments]
        subprocess.run(command, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        host, port = free.getsockname()
    options += ("--algorithm", "mld", "--ip", host, "--port", str(port))
    command = [tools / "bin/osrm-routed", *options, prepared]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(1200):
                with socket.socket() as probe:
                    if server.poll() is not None or probe.connect_ex((host, port)) == 0:
                        break
                time.sleep(0.05)
            yield f"http://{host}:{port}"
        finally:
            server.kill()


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with serving_map(tmp_path_factory.mktemp("coast"), map_text()) as address:
        yield address


def test_stops_on_islands_are_refused_by_name_also_from_the_cache(url):
    for _ in range(2):
        with pytest.raises(InputError, match=r"no road leads to stop 's3', stop 's4'\."):
            with_roads(instance_at([*TOWN, NEAR[0], FAR[0], YARD[0]]), url)


def test_each_island_keeps_its_own_legs(url):
    alone = [with_roads(instance_at(island), url).matrix for island in (NEAR, FAR)]
    with pytest.warns(InputWarning, match="an unreachable stop stays unserved"):
        instance = with_roads(instance_at([*TOWN[:2], *NEAR, *FAR], allow_unserved=True), url)
    nodes = np.arange(6)
    is_banned = instance.is_banned(nodes[:, None], nodes)
    np.testing.assert_array_equal(is_banned, nodes[:, None] // 2 != nodes // 2)
    np.testing.assert_array_equal([instance.matrix[2:4, 2:4], instance.matrix[4:, 4:]], alone)
    assert (road_shapes(instance, [[2, 3]])[2, 3][:, 1] >= 20.021).all()


@pytest.mark.parametrize("side", [1, 2, 100])
def test_no_leg_depends_on_what_else_was_asked_or_cached(url, side, monkeypatch, cache_folder):
    def legs(places):
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return with_roads(instance_at(places, allow_unserved=True), url).matrix

    day = [*YARD, TOWN[0], *NEAR]
    expected = legs(day)
    assert np.isfinite(expected[:3, :3]).all() and np.isinf(expected[:3, 3:]).all()
    monkeypatch.setattr(osrm, "TABLE_SIDE", side)
    for earlier_days in permutations([YARD, NEAR, [*TOWN[:2], NEAR[0], YARD[1]]], 2):
        for path in cache_folder.rglob("*.npz"):
            path.unlink()
        for places in earlier_days:
            legs(places)
        np.testing.assert_allclose(legs(day), expected, atol=0.001)
        assert legs(NEAR)[0, 1] == expected[3, 4]


def test_a_stop_beyond_the_servers_radius_is_named(tmp_path):
    with (
        serving_map(tmp_path, map_text(), "--default-radius", "200") as address,
        pytest.raises(InputError, match="finds no road near stop 's2'"),
    ):
        with_roads(instance_at([*TOWN[:2], (2.008, 20.05), TOWN[2]]), address)


def test_the_sample_with_two_islands(public_data, tmp_path):
    folder = public_data / "inputs/islands"
    with (
        serving_map(tmp_path, (folder / "map.osm").read_text()) as address,
        pytest.raises(InputError, match="leads to stop 'near island', stop 'far island'"),
    ):
        read_instance(folder / "stops.csv", osrm=address, capacity=9)
