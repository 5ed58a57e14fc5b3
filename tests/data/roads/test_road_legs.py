"""Legs come whole and right, in blocks that the server allows, and only once."""

import os
import time

import numpy as np
import pytest
from fake_osrm import instance_at, kilometres, serving, town

from routelens.data import InputError, InputWarning, with_roads
from routelens.data.roads import cache

SAMPLE = 16  # the legs that tell whether the cache still holds


def fetch(osrm, places, **options):
    """Check the distances, and return how many legs the server sent for them."""
    before = osrm.legs_sent
    instance = with_roads(instance_at(places), osrm.url, **options)
    np.testing.assert_allclose(instance.matrix, kilometres(places))
    return osrm.legs_sent - before


def test_a_large_table_comes_in_blocks_with_progress(osrm):
    progress = []
    assert fetch(osrm, town(130), on_progress=lambda *step: progress.append(step)) == 130**2
    assert len(progress) == len(osrm.requests) == 6
    assert progress == sorted(progress)
    assert progress[-1] == (130**2, 130**2)


@pytest.mark.parametrize("most_places", [2, 3, 7, 20])
def test_a_smaller_limit_is_found_from_refusals(osrm, most_places):
    osrm.most_places = most_places
    assert fetch(osrm, town(9 if most_places < 7 else 24)) in (9**2, 24**2)


def test_a_url_that_is_too_long_counts_as_a_refusal(osrm):
    osrm.faults = [lambda handler, _: handler.send(b"<html>URI Too Long", 414)]
    assert fetch(osrm, town(8)) == 8**2 + 8


def test_a_server_that_allows_no_table_is_given_up(osrm):
    osrm.most_places = 0
    with pytest.raises(InputError, match="refuses even the smallest table"):
        fetch(osrm, town(40))
    assert len(osrm.requests) == 7


def test_stops_on_one_spot_are_asked_once(osrm):
    assert fetch(osrm, town(3) * 4) == 3**2


def test_longitudes_beyond_180_are_sent_as_west(osrm):
    instance = with_roads(instance_at([(10, 350), (10, 351)]), osrm.url)
    osrm.snaps[10, -8] = 6000
    assert instance.matrix[0, 1] == 56
    with pytest.raises(InputError, match="no road within"):
        with_roads(instance_at([(10, 350), (10, 352)]), osrm.url)


def test_known_places_in_any_order_cost_only_the_sample(osrm):
    places = town(130)
    fetch(osrm, places)
    assert fetch(osrm, places) == SAMPLE
    assert fetch(osrm, places[:20:-2]) == SAMPLE


@pytest.mark.parametrize("late", [1, 3, 150])
def test_late_orders_cost_only_their_own_legs(osrm, late):
    fetch(osrm, town(110))
    assert fetch(osrm, town(110 + late)) == (110 + late) ** 2 - 110**2 + SAMPLE


def test_a_new_depot_costs_only_its_own_legs(osrm):
    fetch(osrm, town(30)[1:])
    assert fetch(osrm, town(30)) == 30**2 - 29**2 + SAMPLE


def test_days_that_share_some_places_are_right_and_never_cost_more_than_all(osrm):
    rng, places = np.random.default_rng(1), town(40)
    for _ in range(12):
        day = [places[index] for index in rng.permutation(40)[: rng.integers(2, 25)]]
        assert fetch(osrm, day) <= len(day) ** 2 + SAMPLE


def test_a_fetch_that_broke_off_goes_on_from_there(osrm):
    osrm.faults = [None] * 4 + [lambda handler, _: handler.send(b"")]
    with pytest.raises(InputError):
        fetch(osrm, town(130))
    assert fetch(osrm, town(130)) < 0.8 * 130**2


def test_another_profile_at_the_same_address_clears_the_cache(osrm):
    fetch(osrm, town(8))
    osrm.metres_a_second = 4
    fetch(osrm, town(12, seed=1))
    by_bike = with_roads(instance_at(town(8)), osrm.url)
    np.testing.assert_allclose(by_bike.durations, kilometres(town(8)) * 1000 / 4 / 60)


def test_each_server_has_its_own_cache(osrm):
    fetch(osrm, town(8))
    with serving() as other:
        assert fetch(other, town(8)) == 8**2
    assert fetch(osrm, town(8)) == SAMPLE


def test_with_the_server_down_a_whole_cache_serves_and_a_partial_one_does_not(osrm):
    fetch(osrm, town(8))
    osrm.stop()
    with pytest.warns(InputWarning, match="from the cache, unchecked.*cannot be reached"):
        fetch(osrm, town(8))
    with pytest.raises(InputError, match="cannot be reached"):
        fetch(osrm, town(9))


def test_old_answers_are_deleted(osrm, cache_folder):
    fetch(osrm, town(8))
    old = list(cache_folder.rglob("*.npz"))
    for path in old:
        os.utime(path, (0, time.time() - 8 * 24 * 3600))
    assert fetch(osrm, town(8)) == 8**2
    assert not any(path.exists() for path in old)


def test_another_format_version_is_not_read(osrm, monkeypatch):
    fetch(osrm, town(8))
    monkeypatch.setattr(cache, "FORMAT_VERSION", cache.FORMAT_VERSION + 1)
    assert fetch(osrm, town(8)) == 8**2


def test_no_days_mean_no_cache(osrm, cache_folder, monkeypatch):
    monkeypatch.setenv("ROUTELENS_OSRM_CACHE_DAYS", "0")
    assert [fetch(osrm, town(8)) for _ in range(2)] == [8**2] * 2
    assert not cache_folder.exists()


def test_a_damaged_file_never_gives_a_wrong_leg(osrm, cache_folder):
    rng = np.random.default_rng(0)
    fetch(osrm, town(6))
    for attempt in range(30):
        path = max(cache_folder.rglob("*.npz"), key=lambda path: path.stat().st_size)
        content = bytearray(path.read_bytes())
        spot = rng.integers(len(content))
        content[spot] ^= 1 << rng.integers(8)
        path.write_bytes(content if attempt % 5 else content[: spot * (attempt > 0)])
        fetch(osrm, town(6))


def test_a_cache_that_cannot_be_written_costs_only_a_warning(osrm, cache_folder):
    cache_folder.write_text("a file")
    with pytest.warns(InputWarning, match="the roads are not cached") as warnings:
        fetch(osrm, town(8))
    assert len(warnings) == 1
