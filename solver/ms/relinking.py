"""Truncated path relinking: a walk by swaps between two giant tours (Algorithms 10, 13, 15, 16)."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Floats, Indices, Integers, Record, new_record
from ..compilation.compiler import inlined, kernel
from ..kernels.chance import Rng, shuffle
from ..kernels.problem import DEPOT, Problem, distance

#: Each step takes linear time, so a walk's steps times the customers stay under this.
_MOST_WORK = 3_000_000
#: A tour that is split and improved counts as this many further steps.
_SPLIT_WORK = 50
_CURRENT, _GUIDE = 0, 1


class RelinkingState(Record):
    length: float
    shortest: float
    guide_length: float
    steps: int
    most_steps: int
    affordable_steps: int


class Walk(NamedTuple):
    giant_tours: Indices  #: the current giant tour and the guide, each with the depot at both ends
    customers: Indices  #: a view of the current one without the depot
    positions: Integers  #: of each customer in the two tours
    #: By position: the cost of swapping that customer to where the guide has it. One that is
    #: there already costs infinity, which makes every swapped customer tabu.
    swap_costs: Floats
    swapped: Indices  #: the two customers of each step so far
    state: RelinkingState


def new_walk(problem: Problem) -> Walk:
    size = problem.customers + 2
    giant_tours = np.zeros((2, size), np.uint32)
    return Walk(
        giant_tours=giant_tours,
        customers=giant_tours[_CURRENT, 1:-1],
        positions=np.zeros((2, size), np.int64),
        swap_costs=np.full(size, np.inf),
        swapped=np.zeros(2 * size, np.uint32),
        state=new_record(RelinkingState),
    )


@kernel
def start_walk(
    problem: Problem, walk: Walk, rng: Rng, start: Indices, guide: Indices, share: float
) -> None:
    """Start from one solution's tour, to go `share` of the way to another's."""
    state = walk.state
    state.length = state.shortest = _concatenate(problem, walk, rng, start, _CURRENT)
    state.guide_length = _concatenate(problem, walk, rng, guide, _GUIDE)
    differences = 0
    for position in range(1, problem.customers + 1):
        walk.swap_costs[position] = _swap_cost(problem, walk, position)
        differences += walk.swap_costs[position] < np.inf
    state.steps = 0
    state.most_steps = int(differences / 2 * share)
    state.affordable_steps = _MOST_WORK // problem.customers


@kernel
def advance_walk(problem: Problem, walk: Walk) -> bool:
    """Make the cheapest swaps until the tour is the shortest yet; False if the walk ends first."""
    state, giant_tour, positions = walk.state, walk.giant_tours[_CURRENT], walk.positions[_CURRENT]
    while state.steps < min(state.most_steps, state.affordable_steps):
        here, cost = 0, np.inf
        for position in range(1, problem.customers + 1):
            if walk.swap_costs[position] < cost:
                here, cost = position, walk.swap_costs[position]
        customer = giant_tour[here]
        there = walk.positions[_GUIDE, customer]
        other = giant_tour[there]
        giant_tour[here], giant_tour[there] = other, customer
        positions[other], positions[customer] = here, there
        walk.swapped[2 * state.steps], walk.swapped[2 * state.steps + 1] = customer, other
        for centre in (here, there):
            for near in range(max(centre - 1, 1), min(centre + 1, problem.customers) + 1):
                for stale in (near, positions[walk.giant_tours[_GUIDE, near]]):
                    walk.swap_costs[stale] = _swap_cost(problem, walk, stale)
        state.length += cost
        state.steps += 1
        if state.length <= state.guide_length:
            state.most_steps = state.steps
        if state.length < state.shortest - problem.tolerance:
            state.shortest = state.length
            state.affordable_steps -= _SPLIT_WORK
            return True
    return False


@kernel
def _concatenate(problem: Problem, walk: Walk, rng: Rng, tour: Indices, row: int) -> float:
    """Join the routes in a random order; return the length as one trip from the depot."""
    heads, routes = walk.swapped, 0  # which is free until the first step
    for index in range(len(tour)):
        if tour[index] != DEPOT and (index == 0 or tour[index - 1] == DEPOT):
            heads[routes] = index
            routes += 1
    shuffle(rng, heads, routes)
    giant_tour, position, length = walk.giant_tours[row], 0, 0.0
    for route in range(routes):
        for index in range(heads[route], len(tour)):
            if tour[index] == DEPOT:
                break
            length += distance(problem, giant_tour[position], tour[index])
            position += 1
            giant_tour[position], walk.positions[row, tour[index]] = tour[index], position
    return length + distance(problem, giant_tour[position], DEPOT)


@inlined
def _swap_cost(problem: Problem, walk: Walk, position: int) -> float:
    giant_tour = walk.giant_tours[_CURRENT]
    goal = walk.positions[_GUIDE, giant_tour[position]]
    if goal == position:
        return np.inf
    early, late = min(position, goal), max(position, goal)
    one, other = giant_tour[early], giant_tour[late]
    cost = _change(problem, giant_tour[early - 1], one, giant_tour[early - 1], other)
    cost += _change(problem, other, giant_tour[late + 1], one, giant_tour[late + 1])
    if late == early + 1:
        return cost + _change(problem, one, other, other, one)
    cost += _change(problem, one, giant_tour[early + 1], other, giant_tour[early + 1])
    return cost + _change(problem, giant_tour[late - 1], other, giant_tour[late - 1], one)


@inlined
def _change(problem: Problem, origin: int, target: int, new_origin: int, new_target: int) -> float:
    return distance(problem, new_origin, new_target) - distance(problem, origin, target)
