"""A failure of the process is never reported as an infeasible instance."""

import signal
from pathlib import Path

import numpy as np
import pytest

from routelens.data import Instance
from routelens.scripts import __main__, cli

DEMO = Path(__file__).parents[2] / "examples" / "demo.vrp"


def test_running_out_of_memory_is_one_message_and_leaves_no_file(routelens, monkeypatch, tmp_path):
    monkeypatch.setattr(Instance, "distance_matrix", lambda *_: np.empty(2**60, np.uint8))
    outcome = routelens("solve", DEMO, "--method", "sisr", "--output", tmp_path / "routes.sol")
    assert outcome.status == 2
    assert outcome.err.count("Error: out of memory") == 1
    assert "Traceback" not in outcome.err
    assert not list(tmp_path.iterdir())


def test_a_crash_keeps_its_traceback_and_has_a_status_of_its_own(monkeypatch, capsys):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(cli, "run", lambda *_: 1 / 0)
    with pytest.raises(SystemExit) as stop:
        __main__.main()
    assert stop.value.code == 70
    assert "ZeroDivisionError" in capsys.readouterr().err
