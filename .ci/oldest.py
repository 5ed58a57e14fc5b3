"""Print pip constraints that hold what users install to the lower bounds in pyproject.toml."""

import sys
import tomllib
from pathlib import Path

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
extras = settings["project"]["optional-dependencies"]
for requirement in (
    *settings["build-system"]["requires"],
    *settings["project"]["dependencies"],
    *extras["cluster"],
    *extras["server"],
    *extras["xgboost"],
):
    if ">=" not in requirement:
        sys.exit(f"{requirement} has no lower bound")
    sys.stdout.write(requirement.replace(">=", "==", 1) + "\n")
