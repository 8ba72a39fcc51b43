"""The standard effects that Darmon et al. (2021) print, eyes open minus eyes closed."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from eeginfo.recordings.sheet import name_key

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


def beside_published(
    effects: Sequence[dict[str, Any]], conditions: Sequence[str]
) -> Iterator[dict[str, Any]]:
    """Nothing unless the conditions are the paper's. Both BIC forms stand beside its one."""
    first, second = (name_key(name).replace("_", "") for name in conditions)
    sign = (first in OPEN and second in CLOSED) - (first in CLOSED and second in OPEN)
    for row in effects:
        published = EFFECTS.get((row["variant"], row["measure"].replace("psi_bic_lag", "psi_bic")))
        if sign and published and row["estimator"] == "standard":
            estimate, (low, high) = sign * published[0], sorted(sign * end for end in published[1:])
            yield row | {
                "published": (estimate, low, high),
                "verdict": _verdict(row, estimate, low, high),
            }


def _verdict(row: dict[str, Any], estimate: float, low: float, high: float) -> str:
    if math.isnan(row["ci_low"]):
        return "no interval here"
    same_sign = row["estimate"] * estimate > 0
    if row["ci_low"] > high or row["ci_high"] < low:
        size = "weaker" if abs(row["estimate"]) < abs(estimate) else "stronger"
        return f"same sign, but {size}" if same_sign else "disagrees: opposite sign"
    if not same_sign:
        return "opposite sign, but the intervals overlap"
    confirmed = row["ci_low"] * row["ci_high"] > 0 or low * high <= 0
    return "agrees" if confirmed else "compatible, but so is zero"
