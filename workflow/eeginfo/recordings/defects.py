"""Find what is wrong with unfiltered samples."""

import numpy as np

from eeginfo.arrays import Floats, numerical_rank

MIN_PADDING_SAMPLES = 4
# Allows for a direction that is estimated rather than known.
ROUNDING_SLACK = 1.1


def unpadded_length(x: Floats) -> int:
    """Where the padding starts: stretches at the end in which no channel moves, at any levels."""
    moved = (x[1:] != x[:-1]) & ~(np.isnan(x[1:]) & np.isnan(x[:-1]))
    end = len(x)
    for run_start in [*np.flatnonzero(moved.any(axis=1))[::-1] + 1, 0]:
        if end - run_start < MIN_PADDING_SAMPLES:
            break
        end = int(run_start)
    return end


def longest_constant_run(channel: Floats) -> int:
    changes = np.flatnonzero(channel[1:] != channel[:-1])
    return int(np.diff(changes, prepend=-1, append=len(channel) - 1).max())


def stored_rank(x: Floats) -> int:
    """The number of independent channels, seen through the rounding of the file format.

    Average-referenced data saved as 16-bit EDF have full rank in floating point, but one direction
    holds only rounding error. Such a direction never spans more than the channels' steps allow.
    """
    steps = np.array([np.diff(np.unique(channel)).min() for channel in x.T])
    # Unrounded channels have no step; a floor keeps the scales comparable.
    steps = np.maximum(steps, np.ptp(x, axis=0) * 1e-9)
    in_steps = (x - x.mean(axis=0)) / steps
    directions = np.linalg.svd(in_steps, full_matrices=False).Vh
    spans = np.ptp(in_steps @ directions.T, axis=0)
    above_rounding = spans > ROUNDING_SLACK * np.abs(directions).sum(axis=1)
    return min(int(above_rounding.sum()), numerical_rank(x))
