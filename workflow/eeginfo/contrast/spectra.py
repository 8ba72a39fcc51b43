"""The cohort's power spectra."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from eeginfo.contrast.collect import Record


def cohort_spectra(
    records: Sequence[Record], variants: Sequence[str], conditions: Sequence[str]
) -> Iterator[Record]:
    """Quartiles over all subjects of the power density, in µV²/Hz."""
    for variant, condition in product(variants, conditions):
        group = [r for r in records if (r["variant"], r["condition"]) == (variant, condition)]
        quartiles = np.quantile([record["power"] for record in group], [0.25, 0.5, 0.75], axis=0)
        for index, (lower, median, upper) in enumerate(quartiles.T):
            yield {
                "variant": variant,
                "condition": condition,
                "frequency": index * group[0]["frequency_step"],
                "median": median,
                "lower_quartile": lower,
                "upper_quartile": upper,
                "n": len(group),
            }
