"""`routelens vroom`"""

import math
import sys
import traceback
from importlib import metadata
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from ...data import InputError
from ...data.common.errors import in_file, quoted
from ...data.common.files import check_writable, write_atomically
from ...data.common.limits import MAX_FILE_BYTES
from ...data.common.text import read_bytes
from ...data.vroom.answer import Json
from ...data.vroom.routing import routing_servers
from ..console import complain, inform, out, warn
from ..vroom_options import Router, hosts_option, ports_option
from ..vroom_solving import (
    HIGHEST_EFFORT,
    VroomCaller,
    VroomCode,
    VroomSettings,
    answer_request,
    failure,
    refusal,
)

# Numbers are read as text, so that a bad one is answered in JSON like any other bad input.
Inline = Annotated[
    str | None, typer.Argument(metavar="[JSON]", help="The request itself.", show_default=False)
]
InputFile = Annotated[
    Path | None,
    typer.Option("-i", "--input", metavar="FILE", help="Read the request from this file."),
]
OutputFile = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FILE", help="Write the answer to this file."),
]
Limit = Annotated[
    str | None,
    typer.Option("-l", "--limit", metavar="SECONDS", help="Stop searching after this time."),
]
Threads = Annotated[
    str, typer.Option("-t", "--threads", metavar="N", help="Use at most this many threads.")
]
Effort = Annotated[
    str,
    typer.Option(
        "-x", "--explore", metavar="0..5", help="How long to search. Each level doubles the effort."
    ),
]
Geometry = Annotated[
    bool, typer.Option("-g", "--geometry", help="Add the shape and the distance of each route.")
]
PlanMode = Annotated[
    bool,
    typer.Option(
        "-c",
        "--choose-eta",
        help="Do not search. Choose times for the vehicles' steps, and list the rules they break.",
    ),
]
Hosts = Annotated[list[str] | None, hosts_option("-a", "--host")]
Ports = Annotated[list[str] | None, ports_option("-p", "--port")]
Version = Annotated[bool, typer.Option("-v", "--version", help="Show the version and exit.")]


def command(
    context: typer.Context,
    inline: Inline = None,
    input_file: InputFile = None,
    output_file: OutputFile = None,
    limit: Limit = None,
    threads: Threads = "4",
    effort: Effort = str(HIGHEST_EFFORT),
    geometry: Geometry = False,
    plan_mode: PlanMode = False,
    hosts: Hosts = None,
    ports: Ports = None,
    router: Router = "osrm",
    version: Version = False,
) -> None:
    """Solve a request in VROOM's JSON, with VROOM's flags.

    Example: `routelens vroom -i day.json -o answer.json`

    The request comes from `-i`, from the argument, or else from standard input. The exit status is
    the answer's `code`: 0 done, 1 internal error, 2 bad input, 3 a routing server failed.
    """
    if version:
        out.print(f"routelens {metadata.version('routelens')}, for the JSON of VROOM 1.15")
        return
    destination = None
    try:
        if output_file:
            _check_output(output_file, input_file)
            destination = output_file
        settings = VroomSettings(
            geometry=geometry,
            plan_mode=plan_mode,
            threads=_whole("-t", threads, least=1),
            effort=min(_whole("-x", effort, least=0), HIGHEST_EFFORT),
            limit=None if limit is None else _seconds(limit),
            servers=routing_servers(router, hosts or [], ports or []),
        )
        caller = VroomCaller(context.obj, on_compile=_announce_compiling)
        answer = answer_request(_request(inline, input_file), settings, caller)
    except InputError as error:
        answer = refusal(error)
    except Exception as error:
        traceback.print_exc()
        answer = failure(VroomCode.INTERNAL_ERROR, f"internal error: {error!r}")
    _deliver(answer, destination)
    raise typer.Exit(answer["code"])


def _check_output(output_file: Path, input_file: Path | None) -> None:
    check_writable(output_file)
    if input_file and output_file.is_file() and output_file.resolve() == input_file.resolve():
        raise InputError(f"the answer would overwrite the request in {input_file}")


def _request(inline: str | None, input_file: Path | None) -> bytes:
    if input_file:
        with in_file(input_file):
            return bytes(read_bytes(input_file))
    if inline is not None:
        return inline.encode(errors="surrogateescape")
    if len(text := sys.stdin.buffer.read(MAX_FILE_BYTES + 1)) > MAX_FILE_BYTES:
        raise InputError(f"the request exceeds the limit of {MAX_FILE_BYTES // 2**20:,} MiB")
    return text


def _whole(flag: str, text: str, least: int) -> int:
    if not (text.isdecimal() and len(text) < 10 and int(text) >= least):
        raise InputError(f"{flag} takes a whole number from {least}, not {quoted(text)}")
    return int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise InputError(f"-l takes a number of seconds, 0 or more, not {quoted(text)}")
    return seconds


def _announce_compiling() -> None:
    inform("Compiling the solver. This happens once, and does not count towards the time limit.")


def _deliver(answer: Json, destination: Path | None) -> None:
    for warning in answer.get("warnings", ()):
        warn(warning)
    if answer["code"]:
        complain(answer["error"])
        answer["error"] = answer["error"].encode(errors="replace").decode()  # a file's name
    text = msgspec.json.encode(answer) + b"\n"
    if destination:
        write_atomically(destination, text)
    else:
        sys.stdout.buffer.write(text)
        sys.stdout.buffer.flush()
