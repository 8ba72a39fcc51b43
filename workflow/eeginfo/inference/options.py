"""The options of the statistics that a study takes from its config."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Resampling:
    """The seed, the number of bootstrap resamples or permutations, and the intervals' level.

    `many_tests` is for families of hundreds of tests or more, such as edges or contacts. The more
    tests there are, the more subjects it then takes before ranks are tested in place of values.
    """

    seed: int
    resamples: int
    confidence: float
    many_tests: bool = False
