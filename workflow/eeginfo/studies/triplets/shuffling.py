"""A Fisher-Yates shuffle with NumPy's PCG64 generator inlined in the loop.

The processor then draws and swaps at once, which is twice as fast as drawing beforehand.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic
from numpy import uint64 as unsigned
from numpy.typing import NDArray

from eeginfo.core.kernels import kernel
from eeginfo.series.bits import Words

PCG64_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645


def shuffle_rows(windows: NDArray[Any], rng: np.random.Generator) -> None:
    """Permute the samples of each channel of each window in place, and advance `rng`.

    `windows` is windows x channels x samples. Each sample takes 32 bits of the generator's
    `random_raw` stream, and each window starts a new 64-bit word.
    """
    state: dict[str, Any] = dict(rng.bit_generator.state)
    if state["bit_generator"] != "PCG64":
        raise TypeError("shuffling needs NumPy's default generator, PCG64")
    pcg = state["state"]
    halves = np.array([*divmod(pcg["state"], 2**64), *divmod(pcg["inc"], 2**64)], dtype=np.uint64)
    _shuffle(windows, halves)
    pcg["state"] = int(halves[0]) << 64 | int(halves[1])
    rng.bit_generator.state = state


def _next_state(context: Any, high: Any, low: Any, step_high: Any, step_low: Any) -> Any:
    """Advance PCG64's 128-bit state. Numba has no such integers, but LLVM has."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        state, step = (
            builder.or_(builder.shl(builder.zext(upper, wide), wide(64)), builder.zext(lower, wide))
            for upper, lower in (arguments[:2], arguments[2:])
        )
        state = builder.add(builder.mul(state, wide(PCG64_MULTIPLIER)), step)
        halves = [builder.trunc(half, word) for half in (builder.lshr(state, wide(64)), state)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(types.uint64, 2)(*[types.uint64] * 4), emit


next_state = cast(Callable[..., tuple[unsigned, unsigned]], intrinsic(_next_state))


@kernel
def _shuffle(windows: NDArray[Any], halves: Words) -> None:
    """Shuffle in place. `halves` has the high and low words of PCG64's state and increment."""
    high, low, step_high, step_low = halves[0], halves[1], halves[2], halves[3]
    samples, one, half = unsigned(windows.shape[2]), unsigned(1), unsigned(32)
    for window in range(len(windows)):
        for channel in range(windows.shape[1]):
            row = windows[window, channel]
            # Sample 0 can only swap with itself, so it is skipped where its draw would be the half
            # word left over from the previous row.
            last = unsigned(channel) & samples & one
            while last < samples:
                high, low = next_state(high, low, step_high, step_low)
                mixed, rotation = high ^ low, high >> unsigned(58)
                word = (mixed >> rotation) | (mixed << ((unsigned(64) - rotation) & unsigned(63)))
                partner = ((word & unsigned(0xFFFFFFFF)) * (last + one)) >> half
                row[last], row[partner] = row[partner], row[last]
                last += one
                if last < samples:
                    partner = ((word >> half) * (last + one)) >> half
                    row[last], row[partner] = row[partner], row[last]
                    last += one
    halves[0], halves[1] = high, low
