"""The part of `compare` that adjusts for covariates: effect sizes and the permutation test.

Tables and masks have one row for each comparison and feature, in that order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.core.names import join_and, spaced
from eeginfo.core.seeds import random_stream
from eeginfo.inference.dataset import Dataset, Samples
from eeginfo.inference.design import Design
from eeginfo.inference.options import Resampling
from eeginfo.stats.adjusted import adjusted_effects
from eeginfo.stats.multicomp import holm
from eeginfo.stats.permutation import PermutationTests, Regression, permutation_tests

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Family:
    """All comparisons of a dataset, as one family of tests.

    Primary rows are corrected among themselves. The other rows are corrected over all rows.
    `nuisance` has the covariates' regressors for each comparison.
    """

    comparisons: Sequence[Samples]
    nuisance: Sequence[pd.DataFrame]
    is_primary: Mask
    resampling: Resampling

    @classmethod
    def of(
        cls,
        design: Design,
        comparisons: Sequence[Samples],
        primary: Mask | None,
        resampling: Resampling,
    ) -> "Family":
        """Build the family of a design's comparisons. `primary` has one entry for each feature."""
        nuisance = [design.nuisance_regressors(samples.comparison) for samples in comparisons]
        if primary is None:
            primary = np.zeros(len(comparisons[0].first.columns), dtype=bool)
        return cls(comparisons, nuisance, np.tile(primary, len(comparisons)), resampling)

    @property
    def has_covariates(self) -> bool:
        return any(len(regressors.columns) for regressors in self.nuisance)

    def without_covariates(self) -> "Family":
        return replace(self, nuisance=[regressors.iloc[:, :0] for regressors in self.nuisance])

    def with_values(self, dataset: Dataset) -> "Family":
        """Return the same tests on another dataset, which has the same design and features."""
        if not dataset.features.equals(self.comparisons[0].first.columns):
            raise ValueError("a recheck must have the dataset's features, in the same order")
        comparisons = [dataset.samples(samples.comparison) for samples in self.comparisons]
        return replace(self, comparisons=comparisons)

    def effects(self, smallest_effect: float | None) -> pd.DataFrame:
        """Estimate each row's adjusted effect size, with a t interval.

        With a `smallest_effect`, each row also gets a Holm-corrected test of equivalence.
        """
        parts = []
        for regression, regressors in zip(self._regressions, self.nuisance, strict=True):
            effects = adjusted_effects(regression)
            low, high = effects.interval(self.resampling.confidence)
            names = list(regressors.columns.unique())
            p_equivalent = effects.equivalence_p(smallest_effect) if smallest_effect else np.nan
            columns = {
                "estimate": effects.estimate,
                "ci_low": low,
                "ci_high": high,
                "adjusted_for": join_and(map(spaced, names)) if names else "",
                "n_first_adjusted": effects.n_first.astype(int),
                "n_second_adjusted": effects.n_second.astype(int),
                "p_equivalent": p_equivalent,
            }
            parts.append(pd.DataFrame(columns))
        table = pd.concat(parts, ignore_index=True)
        p = table["p_equivalent"]
        table["p_equivalent"] = np.where(self.is_primary, holm(p.where(self.is_primary)), holm(p))
        return table

    def tests(self, among: Mask | None = None) -> PermutationTests:
        """Run the permutation tests of all rows, or of only the rows `among`."""
        rows = np.ones_like(self.is_primary) if among is None else among
        overall = self._test_together(rows)
        if not (rows & self.is_primary).any():
            return overall
        primary = self._test_together(rows & self.is_primary)
        return PermutationTests(
            overall.statistic,
            np.where(self.is_primary, primary.p, overall.p),
            np.where(self.is_primary, primary.p_corrected, overall.p_corrected),
        )

    def _test_together(self, rows: Mask) -> PermutationTests:
        masks = rows.reshape(len(self.comparisons), -1)
        regressions = [
            replace(regression, values=np.where(mask, regression.values, np.nan))
            for regression, mask in zip(self._regressions, masks, strict=True)
        ]
        rng = random_stream(self.resampling.seed, "verdicts")
        return permutation_tests(regressions, self.resampling.resamples, rng)

    @cached_property
    def _regressions(self) -> list[Regression]:
        return list(map(_regression, self.comparisons, self.nuisance))


def _regression(samples: Samples, nuisance: pd.DataFrame) -> Regression:
    """Stack the samples, with their subjects sorted so that the design's order changes no draw."""
    independent = [sample.sort_index() for sample in samples.independent]
    subjects = np.concatenate([nuisance.index.get_indexer(sample.index) for sample in independent])
    is_first = None
    if samples.comparison.between_groups:
        is_first = np.arange(len(subjects)) < len(samples.first)
    values = np.vstack([sample.to_numpy() for sample in independent])
    return Regression(subjects, values, is_first, nuisance.to_numpy(dtype=float)[subjects])
