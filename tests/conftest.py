import os
from pathlib import Path
from typing import NamedTuple

import pytest


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instances and sample inputs that ROUTELENS_DATA names."""
    folder = os.environ.get("ROUTELENS_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("ROUTELENS_DATA does not name a folder of public data")
    return Path(folder).resolve()


@pytest.fixture
def routelens(capsys):
    """Run the command in this process: `routelens("check", instance, solution).status`."""
    from routelens.scripts.cli import run

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return invoke
