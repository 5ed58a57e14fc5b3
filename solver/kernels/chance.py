"""Random numbers from an explicit state (SplitMix64), so that threads never share one."""

import math
from typing import Any

import numpy as np

from ..compilation.arrays import Array
from ..compilation.compiler import inlined, kernel

#: The state of one stream of random numbers.
type Rng = Array[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)


def new_rng(*seeds: int) -> Rng:
    """Return the state of the stream that `seeds` name."""
    # Padded to two cache lines, or two threads' states could slow each other down.
    return np.random.SeedSequence(seeds).generate_state(16, np.uint64).view(np.uint64)


@inlined
def uniform(rng: Rng) -> float:
    """Draw from [0, 1)."""
    rng[0] += _STEP
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Rng, bound: int) -> int:
    """Draw from 0 to `bound` - 1."""
    return int(uniform(rng) * bound)


@inlined
def annealing_allowance(rng: Rng, temperature: float) -> float:
    """Draw how much worse a solution may be and still be accepted."""
    return -temperature * math.log(1.0 - uniform(rng))


@kernel
def shuffle(rng: Rng, values: Array[Any], count: int) -> None:
    """Shuffle the first `count` values."""
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        values[last], values[other] = values[other], values[last]
