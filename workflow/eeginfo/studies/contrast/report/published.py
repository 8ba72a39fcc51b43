"""The standard effects that Darmon et al. (2021) print, eyes open minus eyes closed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from eeginfo.core.names import name_key
from eeginfo.publishing.report_elements import Estimate
from eeginfo.stats.verdicts import CLEAR, EQUIVALENT, UNDECIDED

# Estimate and 95% interval. The last lower end is printed without its minus sign.
EFFECTS = {
    ("alpha_present", "lz1"): (1.63, 1.17, 2.26),
    ("alpha_present", "lz2"): (1.56, 1.134, 2.27),
    ("alpha_present", "c_n"): (-1.60, -2.53, -1.12),
    ("alpha_present", "psi_p1"): (-1.40, -2.13, -0.90),
    ("alpha_present", "psi_bic"): (0.99, 0.13, 1.93),
    ("alpha_removed", "lz1"): (1.33, 0.72, 2.05),
    ("alpha_removed", "lz2"): (1.35, 0.65, 2.52),
    ("alpha_removed", "c_n"): (-0.57, -1.33, -0.05),
    ("alpha_removed", "psi_p1"): (-1.34, -2.35, -0.75),
    ("alpha_removed", "psi_bic"): (0.31, -0.32, 0.90),
}
OPEN, CLOSED = {"eyesopen", "open", "eo"}, {"eyesclosed", "closed", "ec"}


@dataclass(frozen=True)
class BesidePaper:
    variant: str
    measure: str
    own: Estimate
    published: Estimate
    own_verdict: str

    @property
    def is_judged(self) -> bool:
        return self.own_verdict in (*CLEAR, UNDECIDED, EQUIVALENT) and not math.isnan(self.own.low)

    @property
    def verdict(self) -> str:
        own, paper = self.own, self.published
        if not self.is_judged:
            return f"{self.own_verdict} here"
        same_sign = own.value * paper.value > 0
        apart = own.low > paper.high or own.high < paper.low
        if own.value == 0:
            return "disagrees: no effect here" if apart else "compatible, but not shown here"
        if apart:
            size = "weaker" if abs(own.value) < abs(paper.value) else "stronger"
            return f"same sign, but {size}" if same_sign else "disagrees: opposite sign"
        if not same_sign:
            return "opposite sign, but the intervals overlap"
        confirmed = self.own_verdict in CLEAR or paper.low * paper.high <= 0
        return "agrees" if confirmed else "compatible, but not shown here"


def beside_published(effects: pd.DataFrame, conditions: Sequence[str]) -> Iterator[BesidePaper]:
    """Nothing unless the conditions are the paper's. Both BIC forms stand beside its one."""
    first, second = (name_key(name).replace("_", "") for name in conditions)
    is_reversed = first in CLOSED and second in OPEN
    if not (is_reversed or (first in OPEN and second in CLOSED)):
        return
    for row in effects.itertuples():
        if printed := EFFECTS.get((row.variant, row.measure.replace("psi_bic_lag", "psi_bic"))):
            value, low, high = printed
            published = Estimate(-value, -high, -low) if is_reversed else Estimate(*printed)
            own = Estimate(row.estimate, row.ci_low, row.ci_high)
            yield BesidePaper(row.variant, row.measure, own, published, row.verdict)
