"""Write the .npz files in which jobs pass arrays to each other."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.core.files import atomically

Arrays = Mapping[str, NDArray[Any]]


def save_arrays(path: str, arrays: Mapping[str, ArrayLike]) -> None:
    with atomically(path) as partial:
        np.savez(partial, **arrays)  # type: ignore[arg-type]
