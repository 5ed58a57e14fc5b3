"""The parameters of `ms` and `guided-ms`."""

from dataclasses import dataclass

from ..ranges import require, require_switch


@dataclass(frozen=True, kw_only=True)
class MsParameters:
    """The parameters of ``ms`` and ``guided-ms``, with the paper's values.

    Routes count as long when a vehicle holds more than 20 average demands.

    Attributes
    ----------
    savings_neighbours
        The savings construction may join a customer to this many of its nearest neighbours.
    min_pool
        How many members a new pool tries to find, and how many each iteration perturbs.
    max_pool_short, max_pool_long
        The largest size of the pool, with short and with long routes.
    cache_size
        The local search looks at this many of the most recently touched customers.
    neighbours_short, neighbours_long
        How many neighbours it tries for each of those customers after a new best solution.
    neighbours_growth, max_neighbours
        That number grows in steps of `neighbours_growth` as the search stalls, up to the maximum.
    tabu_size
        How many pairs of customers the tabu list holds.
    path_relinking
        Whether each iteration ends by changing one member, swap by swap, towards another.
    relinking_share
        Path relinking stops after this share of the way.
    restart_patience
        Without guidance, the pool restarts after this many iterations without a new best solution.
        The guidance multiplies this number by a factor, which the paper calls W.
    average_factor
        Whether a restart averages the new pool's W with the previous W, as the paper's text says.
        If not, the new W replaces it, as in the authors' program.
    """

    savings_neighbours: int = 100
    min_pool: int = 2
    max_pool_short: int = 2
    max_pool_long: int = 3
    cache_size: int = 50
    neighbours_short: int = 5
    neighbours_long: int = 10
    neighbours_growth: int = 5
    max_neighbours: int = 25
    tabu_size: int = 50
    path_relinking: bool = True
    relinking_share: float = 0.4
    restart_patience: int = 4000
    average_factor: bool = True

    def __post_init__(self) -> None:
        require(self, "min_pool", 1, 100, whole=True)
        for name in ("max_pool_short", "max_pool_long"):
            require(self, name, self.min_pool, 100, whole=True)
        for name in ("savings_neighbours", "max_neighbours"):
            require(self, name, 1, 1000, whole=True)
        for name in ("neighbours_short", "neighbours_long"):
            require(self, name, 1, self.max_neighbours, whole=True)
        require(self, "neighbours_growth", 0, 1000, whole=True)
        for name in ("cache_size", "tabu_size"):
            require(self, name, 1, 1e6, whole=True)
        require(self, "relinking_share", 0, 1)
        require(self, "restart_patience", 1, 1e15, whole=True)
        for name in ("path_relinking", "average_factor"):
            require_switch(self, name)
