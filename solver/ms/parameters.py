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
        The neighbours of a customer that the savings construction may join it to.
    min_pool
        The members that a new pool aims for, and that each iteration perturbs.
    max_pool_short, max_pool_long
        The most members of the pool, with short and with long routes.
    cache_size
        The local search looks at this many of the most recently touched customers.
    neighbours_short, neighbours_long
        The neighbours that it tries for each of them, after a new best solution.
    neighbours_growth, max_neighbours
        How many more it tries as the search stalls, and up to how many.
    tabu_size
        The most pairs of customers on the tabu list.
    path_relinking
        Whether each iteration ends with a walk from one member towards another.
    relinking_share
        The share of the way after which a walk ends.
    restart_patience
        Unguided, the pool restarts after more iterations than this without a new best solution.
        The guidance scales it.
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
        require_switch(self, "path_relinking")
