"""Population count and leading-zero count, for kernels that hold sets as 64-bit words.

Numba's cache does not notice an edit here. After one, delete the `__pycache__` folders.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

Words = NDArray[np.uint64]


def _count_ones(context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


def _leading_zeros(context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # With False, a word of zeros gives 64 instead of an undefined result.
        return builder.ctlz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), emit


count_ones = cast(Callable[[np.uint64], int], intrinsic(_count_ones))
leading_zeros = cast(Callable[[np.uint64], int], intrinsic(_leading_zeros))
