"""The real worker's loop around a solver that does what the request says, and starts at once.

A request is `{"do": ACTION, "mark": PATH}`. The file PATH is made when the solve begins, and the
action `wait` lasts until that file is gone or the solve is unwanted.
"""

import json
import os
import time
from pathlib import Path

from routelens.scripts.server import worker


def answer_request(body, settings, caller):
    request = json.loads(body)
    action, mark = request.get("do"), request.get("mark")
    if mark:
        Path(mark).touch()
    if action == "crash":
        os._exit(1)
    if action == "raise":
        raise ValueError(body)
    while action == "hang" or (
        action == "wait" and Path(mark).exists() and not caller.should_stop()
    ):
        time.sleep(0.01)
    return {"code": 0, "pid": os.getpid(), "echo": request.get("echo")}


if __name__ == "__main__":
    worker.answer_request, worker._warm_up = answer_request, lambda: None
    worker.main()
