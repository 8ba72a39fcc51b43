"""The options of the statistics that a study takes from its config."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Resampling:
    """The seed, the number of bootstrap resamples or permutations, and the intervals' level."""

    seed: int
    resamples: int
    confidence: float
