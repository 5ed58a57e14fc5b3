"""Pin the installed release in a new folder beside this file. See README.md."""

import contextlib
import dataclasses
import io
import json
import shutil
import tempfile
from importlib import metadata, resources
from pathlib import Path

from public_interface import describe_interface
from stored_files import BENCH, FLEET_OPTIONS, FLEET_PLANS, READERS, STOPS_OPTIONS, content_of

from routelens.data import generate, write_instance
from routelens.scripts import cli

FLEET = """\
type,count,capacity,fixed cost,reload
van,1,30,20,yes
bike,2,12,5,no
"""


def run(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert cli.run([str(argument) for argument in arguments]) == 0
    return printed.getvalue()


def write_stops(path):
    """A planner's table, with ids, degrees and clock times."""
    instance = generate(8, seed=2)
    lines = ["id,latitude,longitude,demand,earliest,latest"]
    for node, (x, y) in enumerate(instance.coordinates):
        name, demand = (f"Café {node}", 4 + node) if node else ("depot", 0)
        hours = f"{8 + node % 3:02}:00,{12 + node % 4}:30" if node else "07:00,18:00"
        lines.append(f"{name},{52 + y / 4000:.4f},{5 + x / 4000:.4f},{demand},{hours}")
    Path(path).write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_files():
    """Fill the current folder. Every path is relative, so that no file names this machine."""
    plain = generate(12, seed=1)
    windows = [(0, 20_000)] + [(100 * node, 5000 + 100 * node) for node in range(1, 13)]
    timed = dataclasses.replace(plain, time_windows=windows, service_times=[0] + [10] * 12)
    write_instance("plain.vrp", plain)
    write_instance("timed.vrp", timed)
    write_stops("stops.csv")

    short = ("--max-iterations", 200)
    run("solve", "plain.vrp", *short, "--output", "plain.sol", "--output", "plain.json")
    outputs = ("--output", "routes.json", "--output", "routes.csv")
    run("solve", "stops.csv", *STOPS_OPTIONS, *short, *outputs)
    Path("fleet.csv").write_text(FLEET, encoding="utf-8")
    outputs = [word for name in FLEET_PLANS for word in ("--output", name)]
    run("solve", "stops.csv", *FLEET_OPTIONS, *short, *outputs)

    run("generate", "--customers", 60, "--count", 10, "--seed", 1, "--to", "training")
    run("dataset", "training", "--output", "solutions.parquet")
    run("dataset", "training", "--rows", "edges", "--limit", 5, "--output", "edges.parquet")
    run("generate", "--customers", 30, "--route-size", "any", "--count", 12, "--to", "tuning")
    run("dataset", "tuning", "--rows", "settings", "--iterations", 1500, "--output", "runs.parquet")
    shutil.rmtree("training")
    shutil.rmtree("tuning")
    run("train", "solutions.parquet", "--output", "model")
    run("train", "edges.parquet", "--output", "model")
    run("train", "runs.parquet", "--output", "model")
    run("explain", "model")
    shutil.copy(resources.files("routelens.solver") / "guidance.json", "shipped-guidance.json")
    for picture in Path("model").glob("*.png"):
        picture.unlink()

    run("generate", "--customers", 15, "--count", 2, "--seed", 2, "--to", "instances")
    run(*BENCH, "--output", "runs.csv")


def read_files(files):
    contents = {}
    for kind in READERS:
        with tempfile.TemporaryDirectory() as copy, contextlib.chdir(copy):
            shutil.copytree(files, copy, dirs_exist_ok=True)
            contents[kind] = content_of(kind, run)
    return contents


def write_json(path, entries):
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main():
    folder = Path(__file__).resolve().with_name(metadata.version("routelens"))
    folder.mkdir()  # fails if this release is pinned already
    (folder / "files").mkdir()
    write_json(folder / "interface.json", describe_interface())
    with contextlib.chdir(folder / "files"):
        write_files()
    write_json(folder / "contents.json", read_files(folder / "files"))


if __name__ == "__main__":
    main()
