"""What a run knows when it chooses its settings. No feature depends on the units."""

from typing import NamedTuple

from ...data import Instance
from ...features import FEATURES
from ...features.extraction import extract_quick
from ..compilation.arrays import Indices
from ..kernels.tours import solution_of

#: The route size is the number of customers divided by the fewest vehicles that could serve them.
ROUTE_SIZE, BUDGET = "route_size", "sweeps"
#: These are 1 or 0.
FLAGS = {"asymmetric": "Asymmetric distances", "limited_fleet": "A limited fleet"}
_UNITLESS = ("I01", "I03", "S07", "S10", "S19", "S20")
EARLY_FEATURES = {name: FEATURES[name] for name in _UNITLESS} | {
    ROUTE_SIZE: "Route size",
    "size_spread": "Spread of the stops per route, over their mean",
    "surplus": "Share of routes beyond the smallest fleet",
    "depot_distance": "Mean distance to the depot, in typical legs",
    "depot_spread": "Spread of the distance to the depot, over its mean",
    "demand_spread": "Spread of the demands, over their mean",
    "largest_demand": "Largest demand, over the capacity",
    **FLAGS,
    BUDGET: "Budget, in standard iterations a customer",
}


class Descent(NamedTuple):
    """The first, cold descent of a run."""

    instance: Instance
    tour: Indices
    leg: float  #: the length of a typical leg
    sweeps: float  #: the run's budget in iterations a customer, estimated from the descent's speed

    def features(self) -> dict[str, float]:
        """Return the values of `EARLY_FEATURES`."""
        instance, solution = self.instance, solution_of(self.tour)
        found, demands = extract_quick(instance, solution), instance.demands[1:]
        customers, routes = instance.num_customers, len(solution.routes)
        values = {name: found[name] for name in _UNITLESS} | {
            ROUTE_SIZE: customers / found["I02"],
            "size_spread": found["S17"] * routes / customers,
            "surplus": routes / found["I02"] - 1,
            "depot_distance": found["I06"] / self.leg,
            "depot_spread": found["I07"] / (found["I06"] or 1),
            "demand_spread": demands.std() / (demands.mean() or 1),
            "largest_demand": demands.max() / instance.capacity,
            "asymmetric": not instance.is_symmetric,
            "limited_fleet": (instance.vehicles or customers) < customers,
            BUDGET: self.sweeps,
        }
        return {name: float(value) for name, value in values.items()}
