"""band_powers.tsv: the classical band powers, which are the baseline of prediction.tsv."""

import numpy as np
import pandas as pd

from eeginfo.inference.design import CELL

BANDS = {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 45)}


def band_powers_table(assessed: pd.DataFrame) -> pd.DataFrame:
    """Return log10 of each band's power in µV², from the mean spectrum over channels and epochs.

    A band includes its lower edge, but not its upper one.
    """
    rows = []
    for recording in assessed.itertuples():
        density, step = np.array(recording.power), recording.frequency_step
        frequencies = step * np.arange(len(density))
        for band, (low, high) in BANDS.items():
            power = density[(frequencies >= low) & (frequencies < high)].sum() * step
            value = np.log10(power) if power > 0 else np.nan
            rows.append((recording.subject, recording.condition, recording.variant, band, value))
    return pd.DataFrame(rows, columns=[*CELL, "variant", "band", "value"])
