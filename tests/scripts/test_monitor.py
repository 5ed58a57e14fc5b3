import math
import signal

import pytest

from routelens.scripts import monitor
from routelens.solver import Progress


def test_checkpoints_save_only_new_bests_and_not_too_often():
    saved = []
    checkpoints = monitor.Checkpoints(saved.append)
    for seconds, cost in [(1, math.inf), (3, math.inf), (4, 9), (5, 8), (7, 8), (20, 8), (30, 7)]:
        checkpoints.consider(Progress(seconds, 0, 0, cost, 0.5, lambda at=seconds: at))
    assert saved == [4, 7, 30]


def test_a_signal_waits_for_the_solution_unless_there_is_none_or_the_user_insists(monkeypatch):
    interrupt = monitor.InterruptRequest()
    with interrupt.listening():
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)
        interrupt.defer = True
        signal.raise_signal(signal.SIGINT)
        monkeypatch.setattr(monitor, "INSIST_SECONDS", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert interrupt.made
    assert signal.getsignal(signal.SIGINT) != interrupt._note
