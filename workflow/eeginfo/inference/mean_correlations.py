"""Test, across subjects, correlations that were computed within each subject."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from eeginfo.arrays import Floats
from eeginfo.inference.compare import Part, compare
from eeginfo.inference.comparison import EVERYONE, Comparison
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.doubts import Doubt, DoubtKind
from eeginfo.inference.options import Resampling
from eeginfo.inference.verdicts import Criteria, Recheck
from eeginfo.stats.adjusted import adjusted_effects
from eeginfo.stats.regression import Regression
from eeginfo.stats.verdicts import NOT_TESTED

OBSERVED, ZERO = "observed", "zero"
# Fisher's z of a perfect correlation is infinite.
MAX_CORRELATION = 0.9999
COLUMNS = [
    *("group", "versus", "n", "estimate", "ci_low", "ci_high", "p_corrected", "verdict"),
    *("doubts", "median", "p", "estimate_given_time", "p_given_time", "note"),
]


class _AgainstZero(Design):
    """A design whose paired differences are the observed values, since the other side is zero."""

    @cached_property
    def comparisons(self) -> list[Comparison]:
        every = super().comparisons
        return [each for each in every if not each.between_groups or each.conditions == (OBSERVED,)]


def mean_correlations(
    correlations: pd.DataFrame, features: list[str], groups: Sequence[str], resampling: Resampling
) -> pd.DataFrame:
    """Test each feature's mean correlation in everyone, in each group, and between the groups.

    `correlations` has a row for each subject and feature, with the subject's group, rho, and the
    partial correlation rho_given_time, in which a finding must show too. All rows of the result
    are one family of tests of Fisher's z. The estimate is the mean z, transformed back. Where a
    group is compared `versus` another, it is the difference of their mean z (Cohen's q).
    """
    if correlations.empty:
        return pd.DataFrame(columns=[*features, *COLUMNS])
    members = correlations[["subject", "group"]].drop_duplicates()
    cells = members.merge(pd.DataFrame({"condition": [OBSERVED, ZERO]}), how="cross")
    design = _AgainstZero(cells, [OBSERVED, ZERO], list(groups))
    plain, partial = (
        _fisher_z(correlations, column, design, features) for column in ("rho", "rho_given_time")
    )
    scope = "in the partial correlations given time"
    recheck = Recheck("given_time", partial, scope, Doubt(DoubtKind.COMMON_TREND))
    criteria = Criteria(rechecks={comparison: [recheck] for comparison in design.comparisons})
    table = compare(plain, resampling, [Part.VERDICT], criteria=criteria)

    rows = []
    for comparison in design.comparisons:
        group = comparison.groups[0] if comparison.groups else EVERYONE
        versus = comparison.groups[1] if comparison.between_groups else ""
        samples = (dataset.samples(comparison).by_feature() for dataset in (plain, partial))
        for z, partial_z in zip(*samples, strict=True):
            row = {"group": group, "versus": versus, **_estimate(z, resampling.confidence)}
            row["estimate_given_time"] = _estimate(partial_z, resampling.confidence)["estimate"]
            rows.append(row)
    estimates = pd.DataFrame(rows)
    table = table.drop(columns=estimates.columns, errors="ignore").join(estimates)
    is_lacking = (table["verdict"] == NOT_TESTED) & (table[["n_first", "n_second"]].min(axis=1) < 2)
    table.loc[is_lacking, "note"] = "too few subjects have a correlation"
    return table[[*features, *COLUMNS]]


def _fisher_z(
    correlations: pd.DataFrame, column: str, design: Design, features: list[str]
) -> Dataset:
    z = np.arctanh(correlations[column].astype(float).clip(-MAX_CORRELATION, MAX_CORRELATION))
    observed = correlations.assign(condition=OBSERVED, value=z)
    values = pd.concat([observed, observed.assign(condition=ZERO, value=0.0)])
    return Dataset.from_long(values, design, features)


def _estimate(samples: list[Floats], confidence: float) -> dict[str, Any]:
    """Estimate from one or two samples of z, with the interval of the verdict's t test."""
    sizes = [len(sample) for sample in samples]
    is_single = len(samples) == 1
    estimate = margin = median = np.nan
    if min(sizes):
        estimate = samples[0].mean() - (0 if is_single else samples[1].mean())
        median = np.median(np.tanh(samples[0])) if is_single else np.nan
    if min(sizes) > 1 and any(np.ptp(sample) for sample in samples):
        subjects = np.arange(sum(sizes))
        is_first = None if is_single else subjects < sizes[0]
        z = np.concatenate(samples)[:, None]
        (df,) = adjusted_effects(Regression(subjects, z, is_first, z[:, :0])).df
        error = np.sqrt(sum(sample.var(ddof=1) / len(sample) for sample in samples))
        margin = special.stdtrit(df, (1 + confidence) / 2) * error
    ends = estimate + np.array([0, -margin, margin])
    estimate, low, high = np.tanh(ends) if is_single else ends
    return {"n": sum(sizes), "estimate": estimate, "ci_low": low, "ci_high": high, "median": median}
