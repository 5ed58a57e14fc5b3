"""Open each kind of stored file as a user would, and return its content as plain data.

A reader works in the current folder, a copy of a release's `files`. It gets a function that runs a
command and returns what that printed.
"""

import csv
import dataclasses
import json
from pathlib import Path

import numpy as np

from routelens.data import read_instance, read_solution
from routelens.learning import explain, read_dataset
from routelens.solver import load_guidance

STOPS_OPTIONS = ("--capacity", 30, "--speed", 40)
FLEET_OPTIONS = ("--fleet", "fleet.csv", "--speed", 40)
FLEET_PLANS = ("fleet-plan.xlsx", "fleet-plan.json", "fleet-plan.csv")
BENCH = ("bench", "instances", "--solvers", "sisr,guided", "--seeds", 2, "--time-limit", 0.1)

_INSTANCE = (
    *("name", "demands", "capacity", "coordinates", "matrix", "metric", "rounding", "vehicles"),
    *("objective", "time_windows", "service_times", "max_duration", "speed", "clock_times"),
    *("pickup_of", "ids", "min_vehicles"),
)


def instances(run):
    return {name: _instance(read_instance(name)) for name in ("plain.vrp", "timed.vrp")}


def solution(run):
    return _checked(run, "plain.vrp", "plain.sol") | {"read": read_solution("plain.sol").routes}


def json_solution(run):
    return _checked(run, "plain.vrp", "plain.json") | {"read": read_solution("plain.json").routes}


def json_plan_of_a_table(run):
    return _checked(run, "stops.csv", "routes.json", *STOPS_OPTIONS)


def plans_of_a_fleet(run):
    return {name: _checked(run, "stops.csv", name, *FLEET_OPTIONS) for name in FLEET_PLANS}


def solutions_dataset(run):
    return _dataset("solutions.parquet")


def edges_dataset(run):
    return _dataset("edges.parquet")


def settings_dataset(run):
    return _dataset("runs.parquet")


def model_folder(run):
    """Explaining again reads every model and every table of held-out rows."""
    columns = ["shap", "impurity", "pairwise_shap"]
    return {
        rows: explanation.importance.filter(columns).to_dict()
        for rows, explanation in explain("model").items()
    }


def guidance(run):
    loaded = load_guidance("model/guidance.json")
    return {"weights": dict(loaded.weights), "importance": dict(loaded.importance)}


def guidance_of_settings(run):
    """The shipped file is there because the pinned model had too few instances to learn rules."""
    names = ("model/guidance.json", "shipped-guidance.json")
    return {name: dataclasses.asdict(load_guidance(name).settings) for name in names}


def compared_results(run):
    (comparison,) = json.loads(run("compare", "runs.csv", "--json"))["comparisons"]
    return {key: comparison[key] for key in ("budget", "objective", "solvers")}


def resumed_results(run):
    """The same command finds every run done, and adds none."""
    run(*BENCH, "--output", "runs.csv")
    with Path("runs.csv").open(newline="") as file:
        kept = ("instance", "solver", "seed", "cost", "iterations")
        return [{column: row[column] for column in kept} for row in csv.DictReader(file)]


READERS = {
    reader.__name__: reader
    for reader in (
        instances,
        solution,
        json_solution,
        json_plan_of_a_table,
        plans_of_a_fleet,
        solutions_dataset,
        edges_dataset,
        settings_dataset,
        model_folder,
        guidance,
        guidance_of_settings,
        compared_results,
        resumed_results,
    )
}


def content_of(kind, run):
    return json.loads(json.dumps(READERS[kind](run), default=lambda array: array.tolist()))


def _checked(run, *arguments):
    record = json.loads(run("check", *arguments, "--json"))
    return {key: value for key, value in record.items() if key != "format_version"}


def _instance(instance):
    from_depot = instance.distances(0, np.arange(instance.num_customers + 1))
    return {name: getattr(instance, name) for name in _INSTANCE} | {"from_depot": from_depot}


def _dataset(path):
    """Sums weighted by the row's number stand for the columns of numbers, order included."""
    table = read_dataset(path)
    numbers = table.select_dtypes(["number", "bool"]).astype(float)
    return {
        "rows": len(table),
        "sums": numbers.mul(np.arange(1, len(table) + 1), axis=0).sum().to_dict(),
        "missing": int(numbers.isna().sum(axis=None).sum()),
        "text": {name: list(table[name].unique()) for name in table if name not in numbers},
        "attrs": {key: table.attrs[key] for key in ("method", "seed", "skipped")},
    }
