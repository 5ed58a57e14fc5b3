"""Truncated path relinking by whole routes: move a solution part of the way to a guide."""

import numpy as np

from ...data import Instance
from ..crossover import exchange_routes
from ..kernels.problem import Problem
from ..kernels.tours import count_routes
from ..pool import Member
from .repair import limit_routes, split_order
from .worker import AnnealingTask


def relink(
    instance: Instance,
    problem: Problem,
    rng: np.random.Generator,
    start: Member,
    guide: Member,
    vehicles: int,
    most_customers: int,
) -> AnnealingTask:
    """Exchange routes, and split the result. The task anneals only the routes that were broken."""
    child = exchange_routes(instance, rng, start, guide, most_customers)
    _, tour = split_order(problem, child.customers)
    fleet = count_routes((start, guide)[rng.integers(2)].tour)
    tour, unrouted = limit_routes(problem, tour, fleet)
    seeds = child.broken if len(child.broken) else child.customers[child.routes < 0]
    return AnnealingTask(tour, unrouted, np.concatenate([seeds, unrouted]), vehicles)
