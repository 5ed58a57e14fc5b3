import time
from types import SimpleNamespace

import pytest
from fake_osrm import serving
from urllib3.util import retry

from routelens.data.roads import cache, connection


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    """Not by ROUTELENS_CACHE, under which the solvers would compile anew."""
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")
    for variable in (cache.DAYS_VARIABLE, connection.TIMEOUT_VARIABLE):
        monkeypatch.delenv(variable, raising=False)
    return tmp_path / "cache"


@pytest.fixture
def pauses(monkeypatch):
    """The pauses between attempts, noted in place of being made."""
    noted = []
    monkeypatch.setattr(retry, "time", SimpleNamespace(sleep=noted.append, time=time.time))
    return noted


@pytest.fixture
def osrm(pauses):
    with serving() as server:
        yield server
