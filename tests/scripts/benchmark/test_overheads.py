import re

import pytest

from routelens.scripts.benchmark import overheads


@pytest.mark.slow
def test_each_overhead_is_measured(capsys, monkeypatch):
    monkeypatch.setattr(overheads, "REPEATS", 1)
    overheads.main(customers=200, seconds=0.3, empty_cache=False)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 12 and all(re.search(r": \d+\.\d\d m?s", line) for line in lines)
    assert "20 stops on" in lines[7]
