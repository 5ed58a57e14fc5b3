"""One instance's share of building a data set."""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ...data import InputError, Instance, Solution, read_instance, read_solution
from ..formats import FORMAT_VERSION


@dataclass(frozen=True)
class Task:
    """All that a worker needs, since it may not see our files."""

    name: str
    instance_file: bytes
    solution_file: bytes | None
    method: str
    seed: int
    rows: str

    def fingerprint(self) -> str:
        """Equal for tasks that give the same rows."""
        return hashlib.sha256(repr((FORMAT_VERSION, self)).encode()).hexdigest()

    def parse(self) -> tuple[Instance, Solution | None]:
        with tempfile.TemporaryDirectory() as folder:
            instance_path = Path(folder, "instance.vrp")
            solution_path = Path(folder, "solution.sol")
            instance_path.write_bytes(self.instance_file)
            solution_path.write_bytes(self.solution_file or b"")
            try:
                instance = read_instance(instance_path)
                has_solution = self.solution_file is not None
                return instance, read_solution(solution_path) if has_solution else None
            except InputError as error:
                message = str(error)
                for path in (instance_path, solution_path):
                    for spelling in (str(path), path.name):
                        message = message.replace(spelling, self.name + path.suffix)
                raise InputError(message) from None
