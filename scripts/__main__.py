"""Entry point of `routelens` and of `python -m routelens.scripts`."""

import signal
import sys
import time
import traceback

#: Python's own status for a crash is 1, which here means that no solution is feasible.
CRASHED = 70


def main() -> None:
    started = time.monotonic()  # before the imports, because a time limit covers them
    signal.signal(signal.SIGTERM, signal.default_int_handler)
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
