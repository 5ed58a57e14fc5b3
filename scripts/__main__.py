"""Entry point of `routelens` and of `python -m routelens.scripts`."""

import atexit
import gc
import signal
import sys
import time
import traceback
import warnings

#: Python's own status for a crash is 1, which here means that no solution is feasible.
CRASHED = 70
_OBJECTS_PER_COLLECTION = 50_000


def main() -> None:
    started = time.monotonic()  # before the imports, because a time limit covers them
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    # Imports make a great many objects and little garbage. Looking for it among them, as they are
    # made and again on exit, would slow every command's start and end.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)
    try:
        from .cli import run

        sys.exit(run(sys.argv[1:], started))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except Exception:
        traceback.print_exc()
        sys.exit(CRASHED)


if __name__ == "__main__":
    main()
