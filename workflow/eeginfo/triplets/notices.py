"""The triplets study's own warnings."""

import pandas as pd

from eeginfo.publishing.tsv import where


def null_model_warnings(subject: str, significance: pd.DataFrame) -> list[str]:
    """Shuffling ignores autocorrelation, so say how far the two nulls disagree."""
    gaussian = where(significance, estimator="gaussian")
    shuffle = where(gaussian, null_model="shuffle", used=True)["significant"].sum()
    shift = where(gaussian, null_model="shift")["significant"].sum()
    if shuffle <= 2 * shift:
        return []
    return [
        f"{subject}: over all bands, {shuffle:,} Gaussian triplets pass the shuffle test and "
        f"{shift:,} the shift test. Shuffling ignores autocorrelation; consider `null_model: "
        "shift`."
    ]
