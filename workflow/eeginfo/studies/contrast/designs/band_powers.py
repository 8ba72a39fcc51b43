"""band_powers.tsv: the spectrum that a measure has to add something to."""

import numpy as np
import pandas as pd

from eeginfo.studies.contrast.designs.sides import CELL

BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 45)}


def band_powers_table(assessed: pd.DataFrame) -> pd.DataFrame:
    """Log10 of µV², in the mean spectrum of channels and epochs. A band leaves out its top edge."""
    rows = []
    for own in assessed.itertuples():
        density = np.array(own.power)
        frequencies = own.frequency_step * np.arange(len(density))
        for band, (low, high) in BANDS.items():
            power = density[(frequencies >= low) & (frequencies < high)].sum() * own.frequency_step
            value = np.log10(power) if power > 0 else np.nan
            rows.append((own.subject, own.condition, own.variant, band, value))
    return pd.DataFrame(rows, columns=[*CELL, "variant", "band", "value"])
