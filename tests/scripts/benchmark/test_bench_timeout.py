import os
import re
import signal
import subprocess
import sys
from functools import partial

import pytest

from routelens.scripts.benchmark.timeout import call_with_timeout

posix = pytest.mark.skipif(os.name != "posix", reason="needs named pipes")


def test_the_value_comes_back():
    assert call_with_timeout(partial(divmod, 7, 2), 60) == (3, 1)


@pytest.mark.parametrize(
    ("function", "cause"),
    [(partial(divmod, 7, 0), "ZeroDivisionError"), (partial(os._exit, 9), "status 9")],
)
def test_an_error_or_a_crash_is_named(function, cause):
    with pytest.raises(ChildProcessError, match=cause):
        call_with_timeout(function, 60)


def test_a_hang_in_native_code_is_stopped():
    with pytest.raises(TimeoutError, match="overran"):
        call_with_timeout(partial(re.match, "(a+)+$", "a" * 99 + "b"), 0.5)


@posix
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_what_the_function_started_ends_with_the_caller(tmp_path, ending):
    os.mkfifo(pipe := tmp_path / "pipe")
    script = (
        "import functools, os, signal\n"
        "from routelens.scripts.benchmark.timeout import call_with_timeout\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "call_with_timeout(functools.partial(os.system, '(sleep 30; echo alive) > pipe'), 60)"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with (
        subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, env=environment) as caller,
        pipe.open() as grandchild,
    ):
        caller.send_signal(getattr(signal, ending))
        assert grandchild.read() == ""
