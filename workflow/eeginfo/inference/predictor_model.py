"""The regression of each feature on the predictors, within subjects and between them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.names import join_and, natural_order
from eeginfo.inference.design import Covariate
from eeginfo.stats.regression import PRECISION, unit_scaled
from eeginfo.stats.slopes import Level, Regressor, Slope
from eeginfo.stats.verdicts import BETWEEN, WITHIN

# With fewer subjects, flipping their signs cannot give a p of 0.05.
MIN_SUBJECTS = 6
# Between subjects, fewer degrees of freedom mean that one or two residuals decide the standard
# error. Within them, the intervals held their level in simulations with fewer too.
MIN_DF_BETWEEN = 2
# Every two levels of a category are compared.
MAX_LEVELS = 12


@dataclass(frozen=True)
class Effect:
    """A predictor at one level. For a category, `pair` has the codes of the two levels compared."""

    predictor: str
    level: str
    term: str = ""
    pair: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False)
class Fit:
    """One effect on one feature. Without a `slope`, the `reason` says why there is no test.

    `n` counts the subjects who inform it, and `recordings` theirs. `step` is the predictor's SD at
    the level, or 1 for a category. `sd` is that of the feature. `is_exact` says that the model
    leaves no error to test against.
    """

    n: int = 0
    recordings: int = 0
    adjusted_for: Sequence[str] = ()
    estimate: float = np.nan
    slope: Slope | None = None
    reason: str = ""
    step: float = np.nan
    sd: float = np.nan
    is_exact: bool = False


@dataclass(frozen=True, eq=False)
class PredictorModel:
    """A table with one row for each recording, and the columns of it that enter the regression.

    It has the columns subject, condition and group, and the `predictors` and `covariates`, with NaN
    where a value is missing. `categories` are those whose numbers are only labels.
    """

    table: pd.DataFrame
    predictors: Sequence[str]
    covariates: Sequence[str] = ()
    categories: Sequence[str] = ()
    # Numbers the subjects for the sign flips. By default they are in order of appearance.
    subject_order: Sequence[str] = field(default_factory=list)

    @cached_property
    def effects(self) -> list[Effect]:
        return [
            Effect(name, level, *term)
            for name in self.predictors
            for level in (WITHIN, BETWEEN)
            for term in self._terms(name)
        ]

    @cached_property
    def variables(self) -> dict[str, Covariate]:
        """The covariates and the predictors, by name."""
        return {
            name: Covariate.read(self.table[name], name in self.categories, inf_is_text=True)
            for name in [*self.covariates, *self.predictors]
        }

    def ordered_by(self, values: Floats) -> "PredictorModel":
        """Number the subjects by their values, so that no draw depends on names or on any order."""
        totals = pd.Series(unit_scaled(np.nan_to_num(values)).sum(axis=1))
        by_subject = totals.groupby(self.table["subject"].to_numpy()).sum().round(9)
        return replace(self, subject_order=list(by_subject.sort_values(kind="stable").index))

    def with_covariates(self, columns: pd.DataFrame) -> "PredictorModel":
        table = self.table.assign(**{name: columns[name].to_numpy() for name in columns})
        return replace(self, table=table, covariates=[*self.covariates, *columns])

    def fit(self, effect: Effect, values: Floats) -> list[Fit]:
        """Fit each column of recordings x features, on the recordings that lack nothing."""
        patterns = defaultdict(list)
        for column, used in enumerate(np.isfinite(values.T) & self._is_complete):
            patterns[used.tobytes()].append(column)
        fits: dict[int, Fit] = {}
        for pattern, columns in patterns.items():
            used = np.frombuffer(pattern, dtype=bool)
            found = self._fit_complete(effect, used, values[used][:, columns])
            fits.update(zip(columns, found, strict=True))
        return [fits[column] for column in range(values.shape[1])]

    def _terms(self, name: str) -> list[tuple[str, tuple[int, int] | None]]:
        """Return each later level of a category less each earlier one, as in "yes - no"."""
        levels = pd.factorize(self.table[name], sort=True)[1]
        if not (self.variables[name].is_categorical and 2 <= len(levels) <= MAX_LEVELS):
            return [("", None)]
        codes = sorted(range(len(levels)), key=lambda code: natural_order(str(levels[code])))
        pairs = combinations(codes, 2)
        return [(f"{levels[a]} - {levels[b]}", (a, b)) for b, a in pairs]

    def _fit_complete(self, effect: Effect, used: NDArray[np.bool_], values: Floats) -> list[Fit]:
        def untested(fit: Fit, reason: str) -> list[Fit]:
            return [replace(fit, reason=reason)] * values.shape[1]

        if not used.any():
            return untested(Fit(), "no recording has a value and all that the model needs")
        variable = self.variables[effect.predictor]
        if variable.is_categorical and np.nanmax(variable.values) >= MAX_LEVELS:
            return untested(Fit(), f"{effect.predictor} has over {MAX_LEVELS} categories")
        level = Level(self._subjects[used], effect.level == WITHIN)
        predictor = variable.values[used]
        blocks = {name: block[used] for name, block in self._blocks.items()}
        del blocks[effect.predictor]
        blocks = _adding_information(blocks, level)
        informing = _informing(level, predictor, effect.pair)
        fit = Fit(len(informing), int(np.isin(level.subjects, informing).sum()), list(blocks))

        column, other_levels = predictor, np.empty((len(predictor), 0))
        if effect.pair:
            column = (predictor == effect.pair[0]).astype(float)
            other_levels = (predictor[:, None] == np.setdiff1d(predictor, effect.pair)) * 1.0
        if not level.varies(column, level.basis(other_levels)):
            return untested(fit, _why_constant(effect))
        nuisance = level.basis(np.hstack([other_levels, *blocks.values()]))
        if not level.varies(column, nuisance):
            rivals = [
                name
                for name, block in blocks.items()
                if not level.varies(column, level.basis(np.hstack([other_levels, block])))
            ]
            return untested(fit, f"it cannot be told from {join_and(rivals or list(blocks))}")

        regressor = Regressor(level, column, nuisance)
        fit = replace(fit, step=1 if effect.pair else level.sd(column))
        too_few = _why_too_few(effect, fit.n, regressor.df)
        return [_fit_outcome(fit, regressor, outcome, too_few) for outcome in values.T]

    @cached_property
    def _subjects(self) -> NDArray[np.intp]:
        names = self.table["subject"]
        return pd.Index(self.subject_order or names.unique()).get_indexer(names)

    @cached_property
    def _is_complete(self) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite([v.values for v in self.variables.values()]).all(axis=0))

    @cached_property
    def _blocks(self) -> dict[str, Floats]:
        """The regressors of each term of the model."""
        factors = {"condition": ["condition"], "group": ["group"]}
        factors["condition:group"] = ["condition", "group"]
        blocks = {}
        for name, columns in factors.items():
            codes = self.table.groupby(columns, dropna=False).ngroup().to_numpy()
            blocks[name] = (codes[:, None] == np.unique(codes)).astype(float)
        return blocks | {name: v.regressors("indicator") for name, v in self.variables.items()}


def _adding_information(blocks: dict[str, Floats], level: Level) -> dict[str, Floats]:
    """Leave out the terms that are constant at the level, and an interaction that adds nothing."""

    def rank(*names: str) -> int:
        return level.basis(np.hstack([blocks[name] for name in names])).shape[1]

    constant = 0 if level.is_within else 1
    least = {"condition:group": rank("condition", "group")}
    return {name: block for name, block in blocks.items() if rank(name) > least.get(name, constant)}


def _informing(level: Level, predictor: Floats, pair: tuple[int, int] | None) -> NDArray[np.intp]:
    """Return the subjects in whom the predictor varies or, between subjects, all who have it."""
    if pair:
        first, second = (level.subjects[predictor == code] for code in pair)
        return np.intersect1d(first, second) if level.is_within else np.union1d(first, second)
    if level.is_within:
        return level.clusters[[np.ptp(predictor[rows]) > 0 for rows in level.rows]]
    return level.clusters


def _why_constant(effect: Effect) -> str:
    if effect.level == WITHIN:
        if effect.pair:
            return "no subject has both levels"
        return f"{effect.predictor} does not vary within any subject"
    if effect.pair:
        return "the subjects do not differ in their shares of these two levels"
    return f"the subjects do not differ in their mean of {effect.predictor}"


def _why_too_few(effect: Effect, n: int, df: float) -> str:
    if n < MIN_SUBJECTS:
        if effect.level == BETWEEN:
            return f"it needs {MIN_SUBJECTS} subjects, and has {n}"
        who = "who have both levels" if effect.pair else f"in whom {effect.predictor} varies"
        return f"it needs {MIN_SUBJECTS} subjects {who}, and has {n}"
    if not df:
        return "part of the effect rests on a single subject"
    if effect.level == BETWEEN and df < MIN_DF_BETWEEN:
        return f"it rests on too few subjects, with under {MIN_DF_BETWEEN} degrees of freedom"
    return ""


def _fit_outcome(fit: Fit, regressor: Regressor, outcome: Floats, too_few: str) -> Fit:
    level = regressor.level
    if np.ptp(outcome) <= PRECISION * np.abs(outcome).max() or not level.varies(outcome):
        where = WITHIN if level.is_within else BETWEEN
        return replace(fit, reason=f"the values do not vary {where} subjects")
    slope = regressor.slope(outcome)
    fit = replace(fit, estimate=slope.estimate, sd=level.sd(outcome))
    if too_few:
        return replace(fit, reason=too_few)
    if np.isnan(slope.standard_error):
        return replace(fit, reason="the model fits the values perfectly", is_exact=True)
    return replace(fit, slope=slope)
