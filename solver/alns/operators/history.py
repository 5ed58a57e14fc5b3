"""What earlier solutions say about an edge, in memory that grows linearly with the customers."""

import math
from typing import NamedTuple

import numpy as np

from ...compilation.arrays import Array, Floats, Record, Records, new_records
from ...compilation.deferred import inlined, kernel
from ..routes.plan import UNROUTED, RichPlan

#: The request graph counts edges in this many of the best solutions.
_ELITE = 16
#: The neighbour graph has room for every edge up to this many, and beyond it for a few a customer.
_EDGES = 2**18
_EDGES_A_CUSTOMER = 8


class SeenEdge(Record):
    target: int
    cost: float  # of the cheapest solution that had the edge


class History(NamedTuple):
    edges: Records[SeenEdge]  #: a row an origin
    successors: Array[np.int32]  #: a row a customer: what follows it in each elite solution
    elite_costs: Floats


def new_history(customers: int) -> History:
    nodes = customers + 1
    edges = new_records(SeenEdge, nodes, min(nodes, max(_EDGES // nodes, _EDGES_A_CUSTOMER)))
    edges["cost"] = math.inf
    return History(edges, np.full((nodes, _ELITE), -1, np.int32), np.full(_ELITE, math.inf))


@kernel
def remember(plan: RichPlan, history: History, cost: float) -> None:
    """Enter a solution that serves everyone in both graphs."""
    costs, worst, is_new = history.elite_costs, 0, True
    for member in range(_ELITE):
        is_new &= abs(costs[member] - cost) > 1e-10 * cost
        if costs[member] > costs[worst]:
            worst = member
    is_elite = is_new and cost < costs[worst]
    if is_elite:
        costs[worst] = cost
    for customer in range(1, len(history.edges)):
        stop = plan.stops[customer]
        target = plan.stops[stop.next].node if stop.route != UNROUTED else customer
        edge = history.edges[customer, target % history.edges.shape[1]]
        if edge.target != target or cost < edge.cost:
            edge.target, edge.cost = target, cost
        if is_elite:
            history.successors[customer, worst] = target


@inlined
def best_cost_with(history: History, customer: int, target: int) -> float:
    """Return the neighbour graph's value of an edge: infinite if it has not been seen."""
    edge = history.edges[customer, target % history.edges.shape[1]]
    return edge.cost if edge.target == target else math.inf


@inlined
def elite_count(history: History, customer: int, target: int) -> int:
    """Return the request graph's value of an edge."""
    count = 0
    for member in range(_ELITE):
        count += history.successors[customer, member] == target
    return count
