"""The parts of `compare` that ignore covariates: the bootstrap, conventional tests and max-t.

Each table has one row for each comparison and feature, in that order.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.inference.dataset import Samples
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.effects import estimate_paired_effect, estimate_standard_effect
from eeginfo.stats.groups import group_test, hedges_g, superiority
from eeginfo.stats.max_t import group_max_t, paired_max_t
from eeginfo.stats.multicomp import holm
from eeginfo.stats.verdicts import HIGHER, LEVEL, LOWER, NO_TEST, NOT_SHOWN
from eeginfo.stats.wilcoxon import signed_rank_sum, signed_rank_test


@dataclass(frozen=True)
class ConventionalTest:
    """A two-sided rank test. `direction` is positive where the first side ranks higher.

    `statistic`, `n_nonzero` and `null_distribution` (exact or normal) belong to Wilcoxon's test.
    """

    auc: float = np.nan
    p: float = np.nan
    direction: float = 0
    method: str = "none"
    note: str = ""
    statistic: float = np.nan
    n_nonzero: int = 0
    null_distribution: str = "none"


def conventional_test(samples: Sequence[Floats]) -> ConventionalTest:
    """Test one sample of differences by Wilcoxon's test, or two groups by Brunner and Munzel's."""
    smallest = min(map(len, samples))
    if not smallest:
        return ConventionalTest(note="no subject to test")
    if len(samples) == 1:
        return _paired_test(samples[0])
    auc = superiority(*samples)
    if smallest < 2:
        return ConventionalTest(auc, note="a test needs at least 2 subjects in each group")
    if np.ptp(np.concatenate(samples)) == 0:
        return ConventionalTest(auc, note="every value is the same")
    test = group_test(*samples)
    return ConventionalTest(auc, test.p, auc - 0.5, test.method)


def _paired_test(differences: Floats) -> ConventionalTest:
    auc = float(np.sign(differences).mean() + 1) / 2
    if not differences.any():
        return ConventionalTest(auc, note="every difference is zero")
    test = signed_rank_test(differences)
    return ConventionalTest(
        auc,
        test.p,
        direction=signed_rank_sum(differences),
        method="Wilcoxon",
        statistic=test.statistic,
        n_nonzero=test.n_nonzero,
        null_distribution=test.method,
    )


def conventional_tests(comparisons: Sequence[Samples], kinds: pd.Series) -> pd.DataFrame:
    """Test each row, with Holm's correction over each kind of comparison. `kinds` is by row."""
    tests = table_of(
        ConventionalTest,
        (conventional_test(values) for samples in comparisons for values in samples.by_feature()),
    )
    tests["p_holm"] = tests["p"].groupby(kinds).transform(holm)
    tests["test_verdict"] = np.select(
        [tests["p"].isna(), tests["p_holm"] > LEVEL, tests.pop("direction") > 0],
        [NO_TEST, NOT_SHOWN, HIGHER],
        default=LOWER,
    )
    return tests.rename(columns={"p": "p_conventional", "note": "test_note"})


def bootstrap_effects(
    comparisons: Sequence[Samples], resampling: Resampling, robust_scale: str | None
) -> pd.DataFrame:
    """Estimate each row's effect size with a BCa interval.

    The random stream depends only on the feature's name and the estimator. So every table that
    has the same subjects gives a feature the same interval.
    """
    estimator = "robust" if robust_scale else "standard"
    resamples, confidence = resampling.resamples, resampling.confidence
    rows = []
    for samples in comparisons:
        if robust_scale and samples.comparison.between_groups:
            raise ValueError("only paired comparisons have a robust effect size")
        for feature, values in zip(samples.first.columns, samples.by_feature(), strict=True):
            rng = random_stream(resampling.seed, "bootstrap", *map(str, feature), estimator)
            if robust_scale:
                effect = estimate_paired_effect(values[0], robust_scale, rng, resamples, confidence)
            else:
                effect = estimate_standard_effect(values, rng, resamples, confidence)
            rows.append(
                {
                    "estimate": effect.estimate,
                    "ci_low": effect.ci_low,
                    "ci_high": effect.ci_high,
                    "interval": effect.interval,
                    "scale": effect.scale,
                    "interval_verdict": effect.verdict,
                    "interval_note": "; ".join(effect.notes),
                }
            )
    return pd.DataFrame(rows)


def max_t_tests(
    comparisons: Sequence[Samples], resampling: Resampling, within: Sequence[str]
) -> pd.DataFrame:
    """Test each row by a permutation t test, corrected within its comparison and map.

    A map is the features that agree in the levels `within`, such as the channels of one measure.
    """
    features = comparisons[0].first.columns.to_frame(index=False)
    maps = list(features.groupby(list(within)).indices.values()) if within else [features.index]
    results = np.full((len(comparisons), len(features), 4), np.nan)
    for result, samples in zip(results, comparisons, strict=True):
        # Subjects are permuted by position, which must not depend on the order of the design.
        arrays = [sample.sort_index().to_numpy() for sample in samples.independent]
        for columns in maps:
            in_map = [array[:, columns] for array in arrays]
            in_map = [array[~np.isnan(array).all(axis=1)] for array in in_map]
            if min(map(len, in_map)) > 1:
                result[columns] = _test_map(in_map, resampling)
    columns = ["unadjusted_estimate", "t", "p_t", "p_max_t"]
    return pd.DataFrame(results.reshape(-1, len(columns)), columns=columns)


def _test_map(samples: list[Floats], resampling: Resampling) -> Floats:
    """Return, for each feature of a map, the effect size, t, p and corrected p."""
    rng = random_stream(resampling.seed, "channels")
    if len(samples) == 1:
        tests = paired_max_t(samples[0], resampling.resamples, rng)
        estimate = tests.t / np.sqrt(np.isfinite(samples[0]).sum(axis=0).clip(min=1))
    else:
        tests = group_max_t(samples[0], samples[1], resampling.resamples, rng)
        estimate = np.full(len(tests.t), np.nan)
        for column in np.flatnonzero(np.isfinite(tests.t)):
            groups = [sample[:, column] for sample in samples]
            estimate[column] = hedges_g(*(group[~np.isnan(group)] for group in groups))
    return np.column_stack([estimate, tests.t, tests.p, tests.p_corrected])
