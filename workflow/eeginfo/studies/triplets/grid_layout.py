"""Find the row and column of a grid's contacts from their numbers and coordinates.

BIDS states a grid's size with the smaller side first, and not which way its contacts are numbered.
So each way is tried, and the one whose distances agree with the coordinates is taken.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

# Pairs up to this many contacts apart are compared. Over more, the cortex curves too much.
NEAR = 2.3
# The largest SD of the log ratios of measured to expected distances, with which a layout fits.
MAX_MISFIT = 0.2
# As many as a strip of four contacts has.
MIN_PAIRS = 5


def grid_places(
    numbers: Sequence[int], coordinates: Floats, shape: tuple[int, int] | None
) -> list[tuple[int, int]] | None:
    """Return each contact's row and column, from 1, or None if they are not known to form a grid.

    `coordinates` is contacts x axes, with NaN for a contact without any. Without coordinates, only
    a square `shape` is enough, and it is taken to be numbered row by row.
    """
    layouts = list(_layouts(np.array(numbers), shape))
    distances = np.linalg.norm(coordinates[:, None] - coordinates, axis=2)
    misfits = [_misfit(layout, distances) for layout in layouts]
    if min(misfits, default=math.inf) <= MAX_MISFIT:
        best = layouts[int(np.argmin(misfits))]
    elif layouts and shape and shape[0] == shape[1] and math.isinf(misfits[0]):
        best = layouts[0]
    else:
        return None
    if not np.ptp(best, axis=0).all():
        return None  # one line of contacts is a strip
    return [(row + 1, column + 1) for row, column in best.tolist()]


def _layouts(
    numbers: NDArray[np.intp], shape: tuple[int, int] | None
) -> Iterator[NDArray[np.intp]]:
    """Yield the rows and columns for each width, numbered row by row and then back and forth."""
    # A grid's numbers start at 1, even if that contact is missing, or go on from another's.
    for first in dict.fromkeys([min(1, numbers.min()), numbers.min()]):
        index = numbers - first
        if shape and index.max() >= math.prod(shape):
            continue
        # Unless the shape is stated, a second row must be half full, or a bent strip would pass.
        count = int(index.max()) + 1
        for width in sorted(set(shape)) if shape else [count, *range(2 * count // 3, 1, -1)]:
            rows, columns = np.divmod(index, width)
            yield np.column_stack([rows, columns])
            yield np.column_stack([rows, np.where(rows % 2, width - 1 - columns, columns)])


def _misfit(layout: NDArray[np.intp], distances: Floats) -> float:
    """Return how far the distances are from the layout's, or infinity if too few are known."""
    expected = np.linalg.norm(layout[:, None] - layout, axis=2)
    compared = np.triu((expected > 0) & (expected <= NEAR) & (distances > 0))
    if compared.sum() < MIN_PAIRS:
        return math.inf
    # Rounded, so that of two layouts that fit equally well the first is taken.
    return round(float(np.log(distances[compared] / expected[compared]).std()), 9)
