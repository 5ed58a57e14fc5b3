"""Calls a function in a process of its own, and ends that process if it takes too long.

Nothing less stops native code that hangs, or the Java process that a peer has started. This file
is also the child's program, so it imports only the standard library.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory


def call_with_timeout[Value](function: Callable[[], Value], seconds: float) -> Value:
    """Return the value of `function`, which must be picklable.

    Raises
    ------
    TimeoutError
        If it has not returned after `seconds`.
    ChildProcessError
        If it raised or crashed.
    """
    with TemporaryDirectory(prefix="routelens-") as name:
        folder = Path(name)
        (folder / "function").write_bytes(pickle.dumps(function))
        # With TMPDIR, the files that a killed process leaves go with the folder.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": name}
        with (
            (folder / "log").open("wb") as log,
            subprocess.Popen(
                [sys.executable, "-P", __file__, name],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=environment,
                start_new_session=True,
            ) as child,
        ):
            try:
                status = child.wait(seconds)
            except subprocess.TimeoutExpired:
                raise TimeoutError(f"it overran, and was stopped after {seconds:.4g} s") from None
            finally:
                _kill_with_descendants(child.pid)
        if status:
            last_line = (folder / "log").read_text(errors="replace").strip().splitlines()[-1:]
            raise ChildProcessError(": ".join([f"it ended with status {status}", *last_line]))
        return pickle.loads((folder / "value").read_bytes())


def _kill_with_descendants(leader: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):  # macOS, if only zombies are left
            os.killpg(leader, signal.SIGKILL)


def _end_with_the_caller() -> None:
    """Standard input closes however the caller dies. A thread could not act: a hang has the GIL."""
    if sys.platform != "win32" and os.fork() == 0:
        sys.stdin.read()
        _kill_with_descendants(os.getpgrp())


if __name__ == "__main__":
    _end_with_the_caller()
    call = pickle.loads(Path(sys.argv[1], "function").read_bytes())
    Path(sys.argv[1], "value").write_bytes(pickle.dumps(call()))
