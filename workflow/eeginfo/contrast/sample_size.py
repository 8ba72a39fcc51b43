"""The subjects that a new study needs to find each effect."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from scipy import special

from eeginfo.contrast.collect import Record

POWER, LEVEL = 0.8, 0.05
MOST_SUBJECTS = 1_000_000


def subjects_needed(effect: float) -> float:
    """For a two-sided paired t test; NaN if a million would not do."""

    def suffices(n: int) -> bool:
        critical, shift = special.stdtrit(n - 1, 1 - LEVEL / 2), abs(effect) * math.sqrt(n)
        misses = special.nctdtr(n - 1, shift, critical)  # the wrong tail would be no success
        return bool(misses <= 1 - POWER or shift > 3 * critical)

    sizes = range(2, MOST_SUBJECTS)
    index = bisect_left(sizes, True, key=suffices)
    return sizes[index] if index < len(sizes) else math.nan


def sample_size_rows(effects: Iterable[Record]) -> Iterator[Record]:
    """An effect that was found tends to be overestimated, so its interval's weak end counts too."""
    for effect in (row for row in effects if row["estimator"] == "standard"):
        ends = effect["ci_low"], effect["ci_high"]
        excludes_zero = ends[0] > 0 or ends[1] < 0
        needed = subjects_needed(effect["estimate"])
        note = "" if excludes_zero else "the interval holds zero, so no sample size is safe"
        yield {
            **{key: effect[key] for key in ("variant", "measure", "estimate")},
            "n_needed": needed,
            "n_needed_at_weak_end": subjects_needed(min(ends, key=abs))
            if excludes_zero
            else math.nan,
            "note": "there is no effect to find" if math.isnan(needed) else note,
        }
