"""Naive listings of the moves of `ms`.

Each takes the routes of a customer and of its neighbour, which may be the same list, and yields
what those routes can become.
"""

import itertools

from toys import length_of

from routelens.solver.ms import operators as ops

LONGEST_CROSS = 6


def relocations(size, within, between):
    def listing(_, mine, theirs, customer, neighbour):
        at = mine.index(customer)
        for path in (mine[at:][:size], mine[: at + 1][::-1][:size]):
            if len(path) < size or neighbour in path or not (within if mine is theirs else between):
                continue
            rest = [stop for stop in mine if stop not in path]
            target = rest if mine is theirs else theirs
            place = target.index(neighbour)
            for cut, piece in ((place + 1, path), (place, path[::-1])):
                if mine is theirs and cut == min(map(mine.index, path)):
                    continue
                grown = target[:cut] + piece + target[cut:]
                yield [grown] if mine is theirs else [rest, grown]

    return listing


def swaps(within):
    def listing(_, mine, theirs, customer, neighbour):
        for place in (theirs.index(neighbour) - 1, theirs.index(neighbour) + 1):
            if not 0 <= place < len(theirs) or within != (mine is theirs):
                continue
            if not within or abs(place - mine.index(customer)) > 1:
                trade = {customer: theirs[place], theirs[place]: customer}
                routes = [mine] if within else [mine, theirs]
                yield [[trade.get(stop, stop) for stop in route] for route in routes]

    return listing


def reversals(_, mine, theirs, customer, neighbour):
    if mine is theirs:
        early, late = sorted(map(mine.index, (customer, neighbour)))
        for start, end in ((early, late), (early + 1, late + 1)):
            yield [mine[:start] + mine[start:end][::-1] + mine[end:]]


def tail_exchanges(instance, mine, theirs, customer, neighbour):
    if mine is not theirs:
        here, there = mine.index(customer), theirs.index(neighbour)
        for a, b in ((here + 1, there), (here, there + 1)):
            yield [mine[:a] + theirs[b:], theirs[:b] + mine[a:]]
        for a, b in ((here + 1, there + 1), (here, there)) if instance.is_symmetric else ():
            yield [mine[:a] + theirs[:b][::-1], mine[a:][::-1] + theirs[b:]]


def cross_exchanges(instance, mine, theirs, customer, neighbour):
    def leg(origin, target, way):
        return instance.distances(*(origin, target)[::way])

    for my_way, their_way in itertools.product((1, -1), repeat=2) if mine is not theirs else ():
        one, other = mine[::my_way], theirs[::their_way]
        a, b = one.index(customer), other.index(neighbour) + 1
        outer, start = [0, *one][a], [*other, 0][b]
        new = leg(neighbour, customer, their_way) + leg(outer, start, my_way)
        if new >= leg(outer, customer, my_way) + leg(neighbour, start, their_way):
            continue
        for c in range(a + 1, min(a + LONGEST_CROSS, len(one)) + 1):
            for d in range(b + 1, min(b + LONGEST_CROSS, len(other)) + 1):
                yield [
                    (one[:a] + other[b:d] + one[c:])[::my_way],
                    (other[:b] + one[a:c] + other[d:])[::their_way],
                ]


LISTINGS = {
    ops.RELOCATE_WITHIN: relocations(1, True, False),
    ops.SWAP_WITHIN: swaps(True),
    ops.TWO_OPT: reversals,
    ops.RELOCATE: relocations(1, False, True),
    ops.SWAP: swaps(False),
    ops.TWO_OPT_STAR: tail_exchanges,
    ops.SINGLE_PATH: relocations(2, True, True),
    ops.DOUBLE_PATH: relocations(3, True, True),
    ops.CROSS_EXCHANGE: cross_exchanges,
}


def moves_of(instance, routes, listing, customer, neighbours):
    """Yield each move's cost, its neighbour and all routes after it, the changed ones last."""
    route_of = {stop: route for route in routes for stop in route}
    for neighbour in instance.neighbours(neighbours)[customer].tolist():
        mine, theirs = route_of[customer], route_of[neighbour]
        others = [route for route in routes if route not in (mine, theirs)]
        before = length_of(instance, [mine] if mine is theirs else [mine, theirs])
        for changed in listing(instance, mine, theirs, customer, neighbour):
            yield length_of(instance, changed) - before, neighbour, others + changed
