"""Solutions as CVRPLIB's `.sol` files, and as the JSON that `solve` writes."""

import json
import re
from pathlib import Path

from ..errors import InputError, blaming, check_format_version, quoted
from ..files import PathLike, write_atomically
from ..solution import Solution
from ..text import read_text

JSON_FORMAT_VERSION = 1
ROUTE_LINE = re.compile(r"\s*+route\s*+#?\s*+\d*+\s*+:(.*)", re.IGNORECASE)
BROKEN_ROUTE_LINE = re.compile(r"\s*+(route\s*+[#\d]|\d++(\s++\d++)*+\s*+$)", re.IGNORECASE)


def read_solution(path: PathLike) -> Solution:
    """Read the `Route #1: 3 1 2` lines of a `.sol` file, or the `routes` of a JSON result.

    A stated cost is ignored: `evaluate` works it out.

    Raises
    ------
    InputError
        If the file is unreadable or malformed, or holds no routes.
    """
    with blaming(path):
        text = read_text(path)
        return _parse_json(text) if text.lstrip().startswith("{") else _parse_sol(text)


def write_solution(path: PathLike, solution: Solution, cost: float) -> None:
    """Write a `.sol` file, atomically."""
    lines = [
        f"Route #{number}: {' '.join(map(str, route))}\n"
        for number, route in enumerate(solution.routes, 1)
    ]
    write_atomically(path, "".join(lines) + f"Cost {cost:.15g}\n")


def solution_file_of(instance_file: Path) -> Path | None:
    """Find the `.sol` file beside an instance or, as CVRPLIB keeps them, in `../Solutions`."""
    beside = instance_file.with_suffix(".sol")
    apart = instance_file.parent / ".." / "Solutions" / beside.name
    return next((path for path in (beside, apart) if path.is_file()), None)


def _parse_sol(text: str) -> Solution:
    routes = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := ROUTE_LINE.match(line):
            routes.append(_parse_route(match[1], number))
        elif BROKEN_ROUTE_LINE.match(line):
            raise InputError(f"line {number}: expected 'Route #1: 3 1 2', not {quoted(line)}")
    if not routes:
        raise InputError(
            "no routes found: expected lines such as 'Route #1: 3 1 2', or the JSON of a solve"
        )
    return Solution(routes)


def _parse_route(text: str, line: int) -> list[int]:
    route = []
    for word in text.partition("#")[0].replace(",", " ").split():
        try:
            route.append(int(word))
        except ValueError:
            raise InputError(f"line {line}: {quoted(word)} is not a customer's number") from None
    if len(route) >= 2 and route[0] == route[-1] == 0:  # some solvers write the depot
        return route[1:-1]
    return route


def _parse_json(text: str) -> Solution:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    check_format_version(document.get("format_version", JSON_FORMAT_VERSION), JSON_FORMAT_VERSION)
    if not isinstance(document.get("routes"), list):
        raise InputError("the JSON object has no list called 'routes'")
    return Solution(document["routes"])
