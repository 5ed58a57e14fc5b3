"""The models that judge a pair of stops and not a whole solution: edges, and swaps."""

from typing import Any, NamedTuple

from ..features.swaps import SWAP_FEATURES
from .edges import EDGE_FEATURES


class LocalKind(NamedTuple):
    noun: str  #: what one row is
    label: str  #: the column to predict
    features: dict[str, str]
    rank: str  #: the neighbour rank among them, which the model has to beat
    rank_sign: int  #: +1 if a higher rank points to the label
    booster: dict[str, Any]  #: LightGBM's settings


#: The solver evaluates the swap model on every pair of neighbours, so it is small. Few swaps are
#: cheap, and without a cap on the steps the first trees overshoot.
_SWAP_BOOSTER = {"n_estimators": 20, "max_depth": 5, "learning_rate": 0.35, "max_delta_step": 2}

LOCAL_KINDS = {
    "edges": LocalKind("edge", "wrong", EDGE_FEATURES, "E02", +1, {"max_depth": 6}),
    "swaps": LocalKind("swap", "cheap", SWAP_FEATURES, "P01", -1, _SWAP_BOOSTER),
}
SOLUTIONS = "solutions"
#: What the rows of a table can be.
KINDS = (SOLUTIONS, *LOCAL_KINDS)
