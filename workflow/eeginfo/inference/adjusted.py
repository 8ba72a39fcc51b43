"""The part of `compare` that adjusts for covariates: effect sizes and the permutation test.

Tables and masks have one row for each comparison and feature, in that order.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.names import join_and, spaced
from eeginfo.core.seeds import random_stream
from eeginfo.inference.comparison import Comparison, is_underpowered
from eeginfo.inference.dataset import Dataset, Samples
from eeginfo.inference.options import Resampling
from eeginfo.stats.adjusted import AdjustedEffects, adjusted_effects
from eeginfo.stats.components import Edges
from eeginfo.stats.multicomp import holm
from eeginfo.stats.permutation import PermutationTests, permutation_tests
from eeginfo.stats.regression import Regression, unit_scaled
from eeginfo.stats.verdicts import LEVEL, POWER, permutations_for_ranks

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Family:
    """All comparisons of a dataset, as one family of tests.

    Primary rows are corrected among themselves. The other rows are corrected over all rows.
    `nuisance` has the covariates' regressors for each comparison, indexed by subject. `subjects`
    is the order in which random signs and labels are assigned. The study shares its level equally
    among `families` such as this. If the features are edges, `edges` has an entry for each row.
    """

    comparisons: Sequence[Samples]
    nuisance: Sequence[pd.DataFrame]
    subjects: pd.Index
    is_primary: Mask
    resampling: Resampling
    families: int = 1
    edges: Edges | None = None

    @classmethod
    def of(
        cls,
        dataset: Dataset,
        primary: Mask | None,
        resampling: Resampling,
        families: int = 1,
        edges: Edges | None = None,
    ) -> "Family":
        """Build the family of a dataset's comparisons. `primary` and `edges` go by feature."""
        design = dataset.design
        if primary is None:
            primary = np.zeros(len(dataset.features), dtype=bool)
        return cls(
            [dataset.samples(comparison) for comparison in design.comparisons],
            [design.nuisance_regressors(comparison) for comparison in design.comparisons],
            _subjects_by_values(dataset),
            np.tile(primary, len(design.comparisons)),
            resampling,
            families,
            edges and edges.repeated(len(design.comparisons)),
        )

    @property
    def level(self) -> float:
        """This family's share of the significance level."""
        return LEVEL / self.families

    def over_study(self, p: Floats) -> Floats:
        """Correct p-values that are corrected within this family for the other families too."""
        return np.minimum(p * self.families, 1)

    @property
    def has_covariates(self) -> bool:
        return any(len(regressors.columns) for regressors in self.nuisance)

    def without_covariates(self) -> "Family":
        nuisance = [regressors.iloc[:, :0] for regressors in self.nuisance]
        return replace(self, nuisance=nuisance, edges=None)

    def with_datasets(self, datasets: Mapping[Comparison, Dataset]) -> "Family":
        """Return the family with other values or covariates in some comparisons."""
        comparisons, nuisance = list(self.comparisons), list(self.nuisance)
        for place, samples in enumerate(self.comparisons):
            if (dataset := datasets.get(samples.comparison)) is None:
                continue
            if not dataset.features.equals(samples.first.columns):
                raise ValueError("a recheck must have the dataset's features, in the same order")
            comparisons[place] = dataset.samples(samples.comparison)
            nuisance[place] = dataset.design.nuisance_regressors(samples.comparison)
        return replace(self, comparisons=comparisons, nuisance=nuisance)

    def effects(self, smallest_effect: float | None) -> pd.DataFrame:
        """Estimate each row's adjusted effect size, with its interval.

        With a `smallest_effect`, each row also gets a Holm-corrected test of equivalence.
        """
        parts = []
        for effects, regressors in zip(self._effects, self.nuisance, strict=True):
            low, high = effects.interval(self.resampling.confidence)
            names = list(regressors.columns.unique())
            p_equivalent = effects.equivalence_p(smallest_effect) if smallest_effect else np.nan
            columns = {
                "estimate": effects.estimate,
                "ci_low": low,
                "ci_high": high,
                "p_estimate": effects.p,
                "adjusted_for": join_and(map(spaced, names)) if names else "",
                "n_first_adjusted": effects.n_first.astype(int),
                "n_second_adjusted": effects.n_second.astype(int),
                "p_equivalent": p_equivalent,
            }
            parts.append(pd.DataFrame(columns))
        table = pd.concat(parts, ignore_index=True)
        p = table["p_equivalent"]
        corrected = np.where(self.is_primary, holm(p.where(self.is_primary)), holm(p))
        table["p_equivalent"] = self.over_study(corrected)
        return table

    def unadjusted_estimates(self) -> Floats:
        """Return each row's effect size without covariates, in the subjects who have them all."""
        estimates = []
        for regression in self._regressions:
            is_complete = np.isfinite(regression.covariates).all(axis=1, keepdims=True)
            values = np.where(is_complete, regression.values, np.nan)
            plain = replace(regression, values=values, covariates=regression.covariates[:, :0])
            estimates.append(adjusted_effects(plain).estimate)
        return np.concatenate(estimates)

    def detectable_effects(self) -> Floats:
        """Return the effect size for which each row had about 80% power, or NaN if none can pass.

        This is the power of a t test at Bonferroni's level, which is near that of the permutation
        test. The rechecks lower it further.
        """
        is_tested = np.isfinite(np.concatenate([effects.estimate for effects in self._effects]))
        tests = np.where(self.is_primary, (is_tested & self.is_primary).sum(), is_tested.sum())
        levels = (self.level / tests.clip(min=1)).reshape(len(self.comparisons), -1)
        detectable = []
        for samples, regression, effects, level in zip(
            self.comparisons, self._regressions, self._effects, levels, strict=True
        ):
            if self._has_conservative_welch(regression):
                effects = replace(effects, df=effects.cautious_df)
            too_few = [
                is_underpowered(samples.comparison.kind, int(n_first), int(n_second), self.level)
                for n_first, n_second in zip(effects.n_first, effects.n_second, strict=True)
            ]
            detectable.append(np.where(too_few, np.nan, effects.detectable(level, POWER)))
        return np.concatenate(detectable)

    def _has_conservative_welch(self, regression: Regression) -> bool:
        is_small = regression.permutations < permutations_for_ranks(
            self.is_primary.size, self.level
        )
        return self.resampling.many_tests and regression.is_first is not None and is_small

    def tests(self, among: Mask | None = None) -> PermutationTests:
        """Run the permutation tests of all rows, or of only the rows `among`."""
        rows = np.ones_like(self.is_primary) if among is None else among
        overall = self._test_together(rows)
        if not (rows & self.is_primary).any():
            return overall
        primary = self._test_together(rows & self.is_primary)
        return replace(
            overall,
            p=np.where(self.is_primary, primary.p, overall.p),
            p_corrected=np.where(self.is_primary, primary.p_corrected, overall.p_corrected),
        )

    def _test_together(self, rows: Mask) -> PermutationTests:
        masks = rows.reshape(len(self.comparisons), -1)
        regressions = [
            regression
            if mask.all()
            else replace(regression, values=np.where(mask, regression.values, np.nan))
            for regression, mask in zip(self._regressions, masks, strict=True)
        ]
        options = self.resampling
        rng = random_stream(options.seed, "verdicts")
        return permutation_tests(
            regressions, options.resamples, rng, self.level, self.edges, options.many_tests
        )

    @cached_property
    def _regressions(self) -> list[Regression]:
        return list(map(self._regression, self.comparisons, self.nuisance))

    @cached_property
    def _effects(self) -> list[AdjustedEffects]:
        return list(map(adjusted_effects, self._regressions))

    def _regression(self, samples: Samples, nuisance: pd.DataFrame) -> Regression:
        stacked = pd.concat(samples.independent)
        is_first = None
        if samples.comparison.between_groups:
            is_first = np.arange(len(stacked)) < len(samples.first)
        covariates = nuisance.loc[stacked.index].to_numpy(dtype=float)
        numbers = self.subjects.get_indexer(stacked.index)
        return Regression(numbers, stacked.to_numpy(), is_first, covariates)


def _subjects_by_values(dataset: Dataset) -> pd.Index:
    """Sort the subjects by their data, so that no draw depends on their names or on any order."""
    design = dataset.design
    scaled = unit_scaled(np.nan_to_num(dataset.values))
    totals = np.nan_to_num(design.by_subject(scaled.sum(axis=1))).round(9)
    return design.subjects[np.lexsort([*totals.T, design.group_codes])]
