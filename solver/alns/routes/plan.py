"""The records of a solution under search: stops in linked lists, their routes and the vehicles.

The first stops are the instance's nodes. Its depots are on no route: a route has a start and an end
of its own, and borrows a spare stop for each reload. The first routes after UNROUTED stay empty,
one for each kind of vehicle, so that a new route is priced like any other.

A request is a customer, or a pickup together with its delivery. It goes by its first stop.
"""

from typing import NamedTuple

from ...compilation.arrays import Floats, Indices, Int32, Integers, Record, Records, UInt32
from ...compilation.deferred import inlined
from ...compilation.references import by_reference
from ..problem.summaries import KeptSummary
from ..problem.vehicles import Tally, VehicleKind

#: The stop and the route that stand for none. That stop has no load and no release time.
NOWHERE = UNROUTED = 0
NO_RELOAD = -1


class Visit(Record):
    """A stop.

    It takes five cache lines. The second holds all that a search for a place reads of each stop,
    from `head.earliest` to `tail.latest`.
    """

    opens: float  # in the window that is chosen
    closes: float
    head: KeptSummary  # the route up to and including this stop
    number: UInt32
    node: UInt32
    next: UInt32
    previous: UInt32
    route: UInt32
    is_depot: bool
    is_terminal: bool  # a route's start or end
    is_backhaul: bool
    changed: bool
    leg: float  # the length of the leg to the next stop
    travel: float  # the time of that leg
    service: float  # its stay where it is now, with any setup
    tail: KeptSummary  # the route from this stop on
    least_stay: float  # the least time that it adds to a route, apart from driving
    overload_before: float  # of the trips that have ended by this stop
    overload_after: float  # of the trips that start from this stop on
    position: Int32
    trip: Int32
    riding: Int32  # the requests on board on leaving
    boarding: Int32  # 1 at a pickup and -1 at its delivery
    x: float
    y: float
    z: float
    release: float
    head_release: float  # the latest release in its trip, up to this stop
    tail_release: float  # the latest from this stop on
    prize: float  # of its request, if that goes by this stop; infinite if there is none
    request: UInt32
    partner: UInt32  # the other stop of its request, or NOWHERE
    window: UInt32  # a row of `Graph.windows`, as are the next two
    first_window: UInt32
    last_window: UInt32
    holder: Int32  # these four are those of `Holds`
    turn: Int32
    planned: Int32
    held_trip: Int32
    place: UInt32  # no setup is needed between stops with the same place
    level: Int32  # where not all fit, the stops of the lowest level are inserted first
    tier: Int32  # leaving it out is worse than leaving out all the stops of the later tiers


class VisitLoad(Record):
    """What a stop unloads and loads, and the most on board.

    The same is kept for its trip up to the stop (the head) and from the stop on (the tail).
    """

    delivery: float
    pickup: float
    peak: float
    head_pickup: float
    head_peak: float
    tail_delivery: float
    tail_peak: float


class RichRoute(Record):
    number: UInt32
    vehicle: UInt32
    start: UInt32
    end: UInt32
    size: Int32  # its customers
    changed: bool
    cost: float
    starts: float  # the sum of its starts of service, for the cumulative objective
    overload: float  # the loads above the capacities, in mean demands, plus the stops too many
    overtime: float  # all else by which it breaks a rule, expressed as time
    load_price: float
    time_price: float
    unevenness: float  # its penalty for being unlike the other routes, if they are balanced
    measure: float  # of what is balanced


class RichTotals(Record):
    cost: float  # as of the last `keep`
    violating: int  # the routes that broke a rule at the last `keep`
    used: int  # the routes with a customer
    fleet: int  # the most routes that may be used
    first_route: int  # the first route that can be used
    first_free: int  # no route before this one is empty
    routes: int  # no route from this one on has been used yet
    first_spare: int  # the first stop for reloads
    next_spare: int  # the next of those to try
    saved_stops: int
    saved_routes: int
    work: int  # the stops looked at: a clock that is the same on every machine
    move_cost: float  # for each stop that is not on its planned vehicle
    balance: int  # what is to be even among the routes, if anything
    budget: float  # the most that a balanced plan may cost
    mean_measure: float
    evenness_price: float
    shortcuts: bool  # whether the screens allow for `Rules.shortcuts` in this iteration


class Label(Record):
    """One way to get to a stop with some of the vehicle's breaks taken."""

    summary: KeptSummary
    unhindered: float  # when it would end if it had not waited for the breaks of this leg
    latest: float  # that of the summary, or 0 if the length of the shift does not matter
    overload: float  # during its breaks
    penalty: float


@by_reference
class RichPlan(NamedTuple):
    totals: RichTotals
    stops: Records[Visit]
    loads: Records[VisitLoad]  #: a row a stop, and a column a dimension
    routes: Records[RichRoute]
    vehicles: Records[VehicleKind]  #: the kinds of `Holds`
    reload_depots: Indices
    saved_stops: Records[Visit]  #: what has changed since `keep`, as it was then
    saved_routes: Records[RichRoute]
    tallies: Records[Tally]  #: an entry a stop, if any vehicle is tallied
    path: Indices  #: room to list a proposed route, as are the rest
    path_loads: Floats
    labels: Records[Label]  #: before and after a leg, by the number of breaks taken
    label_counts: Integers


@inlined
def vehicle_of(plan: RichPlan, stop: Visit) -> VehicleKind:
    return plan.vehicles[plan.routes[stop.route].vehicle]


@inlined
def value_of(route: RichRoute) -> float:
    """Return the route's cost plus its penalties, without the cumulative objective."""
    return value_with(route, (route.cost, route.overload, route.overtime)) + route.unevenness


@inlined
def value_with(route: RichRoute, assessed: tuple[float, float, float]) -> float:
    """Return the value of a cost, an overload and an overtime at the prices of `route`."""
    return assessed[0] + route.load_price * assessed[1] + route.time_price * assessed[2]


@inlined
def is_violating(route: RichRoute) -> bool:
    return route.overload + route.overtime > 0


@inlined
def start_of(stop: Visit) -> float:
    """Return when service starts at the earliest, or last did if the stop is on no route."""
    return stop.head.earliest - stop.service
