"""A process that answers one request after another, so that a crash costs only one of them.

It reads frames from standard input and writes frames to standard output. A frame is its length
followed by its bytes. A request is two frames, the settings and the body. An answer is one frame,
whose first byte is the answer's code. An empty frame at the start says that the solver is ready.
"""

import os
import signal
import struct
import sys
import traceback
from contextlib import suppress
from threading import Event
from typing import BinaryIO

import msgspec

from ...data.vroom.answer import Json
from ...data.vroom.generator import generate_day
from ..vroom_solving import VroomCaller, VroomCode, VroomSettings, answer_request, failure

FRAME_LENGTH = struct.Struct("!Q")
#: Asks the worker to end its search at once. Where there is no such signal, it is replaced.
STOP_SIGNAL = getattr(signal, "SIGUSR1", None)


def main() -> None:
    # A signal to all of the service's processes must not end the solves that are running.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    is_unwanted, service = Event(), os.getppid()
    if STOP_SIGNAL:
        signal.signal(STOP_SIGNAL, lambda *_: is_unwanted.set())
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing that a library prints is taken for an answer

    _warm_up()
    _write(answers, b"")
    while (settings := _read(requests)) is not None:
        is_unwanted.clear()
        caller = VroomCaller(should_stop=lambda: is_unwanted.is_set() or os.getppid() != service)
        answer = _answer(_read(requests) or b"", settings, caller)
        _write(answers, bytes([answer["code"]]) + msgspec.json.encode(answer))


def _warm_up() -> None:
    day = msgspec.json.encode(generate_day(6, "all"))
    if (answer := answer_request(day, VroomSettings(effort=0)))["code"]:
        raise RuntimeError(answer["error"])


def _answer(body: bytes, settings: bytes, caller: VroomCaller) -> Json:
    try:
        return answer_request(body, msgspec.json.decode(settings, type=VroomSettings), caller)
    except Exception as error:
        # The error's own message could quote the request, so the log gets only where it arose.
        frames = "".join(traceback.format_tb(error.__traceback__))
        sys.stderr.write(f"A solve failed with {type(error).__name__}:\n{frames}")
        return failure(VroomCode.INTERNAL_ERROR, f"internal error: {type(error).__name__}")


def _read(stream: BinaryIO) -> bytes | None:
    header = stream.read(FRAME_LENGTH.size)
    return stream.read(*FRAME_LENGTH.unpack(header)) if header else None


def _write(stream: BinaryIO, frame: bytes) -> None:
    stream.write(FRAME_LENGTH.pack(len(frame)) + frame)
    stream.flush()


if __name__ == "__main__":
    with suppress(BrokenPipeError):  # the service has ended
        main()
