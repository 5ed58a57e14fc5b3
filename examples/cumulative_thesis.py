"""Reproduce Table 2 of Laila Kakar's thesis on the cumulative CVRP, with its figures beside ours.

The thesis is "Implementation of an adaptive large neighborhood search heuristic for the cumulative
capacitated vehicle routing problem" (Erasmus School of Economics, 2014). The instances are those
of Christofides, Mingozzi and Toth (1979), which the repository vidalt/HGS-CVRP holds. Run:

    python examples/cumulative_thesis.py FOLDER_WITH_CMT1.vrp --output table-2.csv
"""

# ruff: noqa: T201
import argparse
import sys
from pathlib import Path

import pandas as pd

from routelens.data import InputError, Instance, read_instance
from routelens.solver import AlnsParameters, solve

# The thesis's own runs took 24 hours each, in Matlab.
PUBLISHED = pd.DataFrame(
    [
        ("CMT1", 5, 1873.91, 2230.35, 2291.37),
        ("CMT2", 10, 1861.56, 2391.63, 2624.93),
        ("CMT3", 8, 2947.74, 4045.42, 4257.06),
        ("CMT4", 12, 3561.67, 4987.52, 5297.87),
        ("CMT5", 17, 4804.2, 5838.32, 6300.94),
        ("CMT11", 7, 6119.66, 7315.87, 7893.08),
        ("CMT12", 10, 2885.48, 3558.92, 3706.42),
    ],
    columns=["instance", "vehicles", "thesis_bound", "ribeiro_laporte_best", "thesis_best"],
).set_index("instance")

# The thesis's seven removal and three insertion operators. All else keeps the defaults of `alns`.
THESIS_OPERATORS = (
    *("shaw-arrival", "shaw-distance", "random", "worst", "cluster"),
    *("neighbour-graph", "request-graph", "basic-greedy", "deep-greedy", "regret-3"),
)
VARIANTS = {
    "thesis_operators": AlnsParameters(operators=THESIS_OPERATORS),
    "all_operators": AlnsParameters(),
}


def our_figures(instance: Instance, iterations: int, seeds: int) -> dict[str, float]:
    figures: dict[str, float] = {"customers": instance.num_customers}
    for variant, parameters in VARIANTS.items():
        results = [
            solve(instance, max_iterations=iterations, seed=seed, parameters=parameters)
            for seed in range(1, seeds + 1)
        ]
        costs = [result.cost for result in results if result.feasible]
        figures["our_bound"] = max(results[0].lower_bounds.values())
        figures[f"our_best_{variant}"] = min(costs, default=float("nan"))
        figures[f"our_seconds_{variant}"] = sum(result.seconds for result in results) / seeds
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="The folder that holds CMT1.vrp and the others.")
    parser.add_argument("--output", type=Path, default=Path("table-2.csv"))
    parser.add_argument("--iterations", type=int, default=50_000, help="As Ribeiro and Laporte's.")
    parser.add_argument("--seeds", type=int, default=1, help="Report the best of this many runs.")
    options = parser.parse_args()
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")

    instances = {
        name: read_instance(
            options.folder / f"{name}.vrp",
            rounding="exact",
            objective="cumulative",
            vehicles=vehicles,
        )
        for name, vehicles in PUBLISHED["vehicles"].items()
    }
    ours = {}
    for number, (name, instance) in enumerate(instances.items(), start=1):
        print(f"Solving {name} ({number} of {len(instances)})", file=sys.stderr)
        ours[name] = our_figures(instance, options.iterations, options.seeds)

    table = PUBLISHED.join(pd.DataFrame.from_dict(ours, orient="index")).astype(float)
    for column in ("thesis_best", *(f"our_best_{variant}" for variant in VARIANTS)):
        excess = table[column] / table["ribeiro_laporte_best"] - 1
        table[column.replace("best", "gap")] = 100 * excess
    table.loc["Average"] = table.mean(skipna=False)
    table.round(2).to_csv(options.output)
    print(table.round(2).T.to_string())
    print("Gaps are in percent, above the best of Ribeiro and Laporte (2012).")


if __name__ == "__main__":
    try:
        main()
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")
