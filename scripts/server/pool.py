"""A fixed number of worker processes, and a bounded queue for them."""

import asyncio
import logging
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import AsyncIterator, Coroutine, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from http import HTTPStatus
from typing import IO, Any

import msgspec

from ..vroom_solving import VroomCode, VroomSettings
from .settings import RequestRefused, ServiceLimits
from .worker import FRAME_LENGTH, STOP_SIGNAL

WORKER_COMMAND = (sys.executable, "-P", "-m", f"{__package__}.worker")
CHUNK_BYTES = 2**18
RETRY_SECONDS = 5  # for a client that was turned away, and for a worker that did not start
ALL_STARTED = "All workers have started."
STOPPING_SECONDS = 1  # a worker that takes longer to give up a solve is replaced

log = logging.getLogger(__name__)


class WorkerPool:
    def __init__(self, limits: ServiceLimits, command: Sequence[str] = WORKER_COMMAND) -> None:
        self._limits, self._command = limits, command
        self._admitted = 0
        self._has_started = self._is_failing = False
        self._idle: asyncio.Queue[Process] = asyncio.Queue()
        self._turn = asyncio.Lock()
        self._processes: set[Process] = set()
        self._chores: set[asyncio.Task[Any]] = set()

    @property
    def is_ready(self) -> bool:
        return self._has_started and not self._is_failing

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self._in_background(self._start_all())
        try:
            yield
        finally:
            for chore in self._chores:
                chore.cancel()
            await asyncio.gather(*self._chores, return_exceptions=True)
            await asyncio.gather(*map(self._end, list(self._processes)))

    @contextmanager
    def admission(self) -> Iterator[None]:
        """Hold a place for one request, from before its body is read until it is answered."""
        if self._admitted >= self._limits.workers + self._limits.queue:
            raise _unavailable("the service is busy")
        self._admitted += 1
        try:
            yield
        finally:
            self._admitted -= 1

    async def solve(self, body: IO[bytes], settings: VroomSettings) -> tuple[VroomCode, bytes]:
        """Return a worker's answer. Cancelling this frees the worker."""
        worker = await self._next_worker()
        reply = None
        try:
            async with asyncio.timeout(self._limits.seconds + self._limits.grace_seconds):
                await _send(worker, msgspec.json.encode(settings), body)
                reply = self._in_background(_receive(worker))
                frame = await asyncio.shield(reply)
        except asyncio.CancelledError:
            self._in_background(self._reclaim(worker, reply))
            raise
        except (OSError, EOFError) as error:
            fault = "ran out of time" if isinstance(error, TimeoutError) else "crashed"
            log.error("A solve %s. Its worker is replaced.", fault)
            self._in_background(self._replace(worker))
            status = HTTPStatus.INTERNAL_SERVER_ERROR
            raise RequestRefused(status, VroomCode.INTERNAL_ERROR, f"the solve {fault}") from None
        self._idle.put_nowait(worker)
        return VroomCode(frame[0]), frame[1:]

    async def _next_worker(self) -> Process:
        async with self._turn:  # first come, first served
            while not self._is_failing:
                with suppress(TimeoutError):
                    async with asyncio.timeout(RETRY_SECONDS):
                        worker = await self._idle.get()
                    if worker.returncode is None:
                        return worker
                    self._in_background(self._replace(worker))
        raise _unavailable("the solver does not start")

    async def _start_all(self) -> None:
        await self._start()  # alone, so that the others find the solver compiled
        await asyncio.gather(*(self._start() for _ in range(self._limits.workers - 1)))
        log.info(ALL_STARTED)

    async def _start(self) -> None:
        while True:
            worker = None
            try:
                worker = await asyncio.create_subprocess_exec(
                    *self._command, stdin=PIPE, stdout=PIPE
                )
                self._processes.add(worker)
                await _receive(worker)
                break
            except OSError, EOFError:
                log.error("A worker did not start. The next try is in %d s.", RETRY_SECONDS)
            if worker:
                await self._end(worker)
            self._is_failing = not self._processes
            await asyncio.sleep(RETRY_SECONDS)
        if not self.is_ready:
            log.info("The solver is ready.")
        self._has_started, self._is_failing = True, False
        self._idle.put_nowait(worker)

    async def _reclaim(self, worker: Process, reply: asyncio.Task[bytes] | None) -> None:
        """Take a worker back from a solve that nobody waits for."""
        if reply and STOP_SIGNAL:
            with suppress(OSError, EOFError):
                if not reply.done():
                    worker.send_signal(STOP_SIGNAL)
                await asyncio.wait_for(reply, STOPPING_SECONDS)
                self._idle.put_nowait(worker)
                return
        await self._replace(worker)

    async def _replace(self, worker: Process) -> None:
        await self._end(worker)
        await self._start()

    async def _end(self, worker: Process) -> None:
        with suppress(ProcessLookupError):
            worker.kill()
        await worker.wait()
        self._processes.discard(worker)

    def _in_background(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        chore = asyncio.create_task(work)
        self._chores.add(chore)
        chore.add_done_callback(self._chores.discard)
        return chore


def _unavailable(reason: str) -> RequestRefused:
    return RequestRefused(
        HTTPStatus.SERVICE_UNAVAILABLE,
        VroomCode.INTERNAL_ERROR,
        f"{reason}: try again in {RETRY_SECONDS} seconds",
        {"Retry-After": str(RETRY_SECONDS)},
    )


async def _send(worker: Process, settings: bytes, body: IO[bytes]) -> None:
    assert worker.stdin
    size = body.seek(0, 2)
    body.seek(0)
    worker.stdin.write(FRAME_LENGTH.pack(len(settings)) + settings + FRAME_LENGTH.pack(size))
    while chunk := body.read(CHUNK_BYTES):
        worker.stdin.write(chunk)
        await worker.stdin.drain()


async def _receive(worker: Process) -> bytes:
    assert worker.stdout
    header = await worker.stdout.readexactly(FRAME_LENGTH.size)
    return await worker.stdout.readexactly(*FRAME_LENGTH.unpack(header))
