"""Indices, random numbers and the stop flag, for kernels."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from gateplan.compiler import inlined
from gateplan.search.kernels.arrays import Ints

int64: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""numba compiles a function again for each literal, and for each width of integer, that it is called with."""


@inlined
def unsigned(index: int) -> int:
    """For the hottest loops: numba then leaves out the step that counts a negative index from the end."""
    return np.uint64(index)  # type: ignore[return-value]


@inlined
def uniform(seed: Ints) -> float:
    """A number in [0, 1) from Knuth's 64-bit linear congruential generator, whose state is `seed[0]`."""
    seed[0] = np.uint64(seed[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.uint64(seed[0]) >> np.uint64(11)) * 2.0**-53


@inlined
def shuffle(items: Ints, seed: Ints) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = int(uniform(seed) * (last + 1))
        items[last], items[other] = items[other], items[last]


@intrinsic  # type: ignore[untyped-decorator]
def _read_afresh(typing_context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 8)

    return types.int64(flag), generate


@inlined
def is_raised(flag: Ints) -> bool:
    """Whether another thread has set `flag[0]`. A plain read would be moved out of the loop by the compiler."""
    return bool(_read_afresh(flag) != 0)


def new_seed(rng: np.random.Generator) -> Ints:
    return rng.integers(2**62, size=1)
