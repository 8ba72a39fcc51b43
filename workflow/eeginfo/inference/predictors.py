"""The effects of predictors that vary between recordings, with their tests and verdicts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.names import join_and
from eeginfo.core.seeds import random_stream
from eeginfo.inference.adjusted import Mask
from eeginfo.inference.doubts import Doubt, DoubtKind, doubts_text
from eeginfo.inference.options import Resampling
from eeginfo.inference.predictor_model import Effect, Fit, PredictorModel
from eeginfo.inference.verdicts import Criteria, failed_rechecks
from eeginfo.stats.slopes import ROUNDING, slope_tests
from eeginfo.stats.verdicts import (
    DOUBTFUL,
    EXPLORATORY,
    HIGHER,
    LEVEL,
    LOWER,
    NOT_SHOWN,
    NOT_TESTED,
    PRIMARY,
)

COLUMNS = [
    *("estimate", "ci_low", "ci_high", "p_corrected", "verdict", "term", "p", "n", "recordings"),
    *("standardised", "standardised_low", "standardised_high", "standard_error", "df"),
    *("adjusted_for", "role", "doubts", "note"),
]

# A row of the table: an effect, and the position of a feature.
Row = tuple[Effect, int]


@dataclass(frozen=True, eq=False)
class Altered:
    """The values of altered recordings, in which a finding must be significant too.

    One that fails gets the `doubt`, and a note that ends with `scope`.
    """

    values: Floats
    scope: str
    doubt: Doubt


@dataclass(frozen=True, eq=False)
class _Recheck:
    """Another analysis of the findings among the `rows`, or of all findings."""

    model: PredictorModel
    values: Floats
    scope: str
    doubt: Doubt
    rows: frozenset[Row] | None = None


@dataclass(frozen=True)
class Acquisition:
    """A property of each recording that could explain a predictor's effect on the `features`.

    It goes with a predictor if its own slope is significant at `level`, and changes it by `min_gap`
    between two levels of a category or over two SDs of a number. A finding must then hold after
    adjusting for it. With `vetoes`, none can pass at either level, since adjusting is not enough.
    """

    label: str
    values: Floats
    min_gap: float
    level: float
    features: Mask
    vetoes: bool = False


def predictor_effects(
    model: PredictorModel,
    values: pd.DataFrame,
    resampling: Resampling,
    criteria: Criteria | None = None,
    altered: Sequence[Altered] = (),
    acquisition: Sequence[Acquisition] = (),
) -> pd.DataFrame:
    """Return a row for each predictor, level, term and feature, all corrected as one family.

    `values` has the rows of the model's table, and a column for each feature. Of the `criteria`,
    `primary` and `untested` count. A finding must also hold in each of the `altered` values, and
    after adjusting for each `acquisition` that goes with it.
    """
    criteria = criteria or Criteria()
    numbers = values.to_numpy(dtype=float)
    model = model.ordered_by(numbers)
    fits = {
        (effect, feature): fit
        for effect in model.effects
        for feature, fit in enumerate(model.fit(effect, numbers))
    }
    for row in product(model.effects, criteria.untested):
        fits[row] = Fit(reason=criteria.untested[row[1]])
    p_values = _p_values(fits, criteria.primary, resampling)
    findings = {row: fits[row] for row, (_, p) in p_values.items() if p <= LEVEL}
    adjusting = [each for each in acquisition if not each.vetoes]
    vetoes = _vetoes(model, [each for each in acquisition if each.vetoes], list(findings))
    rechecks = [
        *(_Recheck(model, each.values, each.scope, each.doubt) for each in altered),
        *_adjusting_rechecks(model, numbers, adjusting, list(findings)),
    ]
    rechecked = [_recheck(each, findings, criteria.primary, resampling) for each in rechecks]

    keys = values.columns.to_frame(index=False).to_dict("records")
    missing = [list(_missing_notes(model, column)) for column in numbers.T]
    rows = []
    for (effect, feature), fit in fits.items():
        p, p_corrected = p_values.get((effect, feature), (np.nan, np.nan))
        doubts, notes = failed_rechecks(
            (recheck, found[effect, feature])
            for recheck, found in zip(rechecks, rechecked, strict=True)
            if (effect, feature) in found
        )
        doubts += vetoes.get((effect, feature), [])
        role = ""
        if criteria.primary is not None:
            role = PRIMARY if criteria.primary[feature] else EXPLORATORY
        judged = {
            "p": p,
            "p_corrected": p_corrected,
            "verdict": _verdict(fit, p_corrected, doubts),
            "role": role,
            "doubts": doubts_text(doubts),
            "note": "; ".join(filter(None, [fit.reason, *notes, *missing[feature]])),
        }
        rows.append(vars(effect) | keys[feature] | _estimates(fit, resampling.confidence) | judged)
    return pd.DataFrame(rows, columns=["predictor", "level", *values.columns.names, *COLUMNS])


def _p_values(
    fits: Mapping[Row, Fit], primary: Mask | None, resampling: Resampling
) -> dict[Row, Floats]:
    """Return each tested row's p and corrected p. Primary rows are corrected among themselves."""
    slopes = {row: fit.slope for row, fit in fits.items() if fit.slope}
    families = [slopes]
    if primary is not None:
        families.append({row: slope for row, slope in slopes.items() if primary[row[1]]})
    p_values: dict[Row, Floats] = {}
    for family in families:
        rng = random_stream(resampling.seed, "predictors")
        found = slope_tests(list(family.values()), resampling.resamples, rng)
        p_values.update(zip(family, found.T, strict=True))
    return p_values


def _adjusting_rechecks(
    model: PredictorModel, values: Floats, acquisition: Sequence[Acquisition], rows: Sequence[Row]
) -> Iterator[_Recheck]:
    """Yield a recheck for each property of the recordings that goes with some row's predictor."""
    effects = list(dict.fromkeys(effect for effect, _ in rows))
    for each in acquisition:
        going_with = [effect for effect in effects if _goes_with(model, effect, each)]
        concerned = frozenset(r for r in rows if r[0] in going_with and each.features[r[1]])
        if concerned:
            adjusted = model.with_covariates(pd.DataFrame({each.label: each.values}))
            doubt = Doubt(DoubtKind.GOES_WITH_PREDICTOR, each.label)
            yield _Recheck(adjusted, values, f"after adjusting for {each.label}", doubt, concerned)


def _vetoes(
    model: PredictorModel, acquisition: Sequence[Acquisition], rows: Sequence[Row]
) -> dict[Row, list[Doubt]]:
    """Return each row's doubts from the properties that go with its term at either level."""
    doubts: dict[Row, list[Doubt]] = {row: [] for row in rows}
    for each in acquisition if rows else ():
        terms = {(e.predictor, e.term) for e in model.effects if _goes_with(model, e, each)}
        for effect, feature in rows:
            if (effect.predictor, effect.term) in terms and each.features[feature]:
                doubts[effect, feature].append(Doubt(DoubtKind.GOES_WITH_PREDICTOR, each.label))
    return doubts


def _goes_with(model: PredictorModel, effect: Effect, acquisition: Acquisition) -> bool:
    (fit,) = model.fit(effect, acquisition.values[:, None])
    gap = abs(fit.estimate) * fit.step * (1 if effect.pair else 2)
    is_clear = fit.slope.p <= acquisition.level if fit.slope else fit.is_exact
    return is_clear and gap > max(acquisition.min_gap, ROUNDING * fit.sd)


def _recheck(
    recheck: _Recheck, findings: Mapping[Row, Fit], primary: Mask | None, resampling: Resampling
) -> dict[Row, float]:
    """Return the findings' p-values in a recheck, corrected among them. A reversed sign gives 1."""
    rows = [row for row in findings if recheck.rows is None or row in recheck.rows]
    fits: dict[Row, Fit] = {}
    for effect in dict.fromkeys(effect for effect, _ in rows):
        own = [row for row in rows if row[0] == effect]
        columns = recheck.values[:, [feature for _, feature in own]]
        fits.update(zip(own, recheck.model.fit(effect, columns), strict=True))
    p_values = _p_values(fits, primary, resampling)
    rechecked = {}
    for row, fit in fits.items():
        if row in p_values and fit.estimate * findings[row].estimate > 0:
            rechecked[row] = p_values[row][1]
        else:
            rechecked[row] = 1 if np.isfinite(recheck.values[:, row[1]]).any() else np.nan
    return rechecked


def _verdict(fit: Fit, p_corrected: float, doubts: Sequence[Doubt]) -> str:
    if not fit.slope:
        return NOT_TESTED
    if p_corrected > LEVEL:
        return NOT_SHOWN
    if doubts:
        return DOUBTFUL
    return HIGHER if fit.estimate > 0 else LOWER


def _estimates(fit: Fit, confidence: float) -> dict[str, Any]:
    to_sds = fit.step / fit.sd
    cells = {
        "estimate": fit.estimate,
        "standardised": fit.estimate * to_sds,
        "n": fit.n,
        "recordings": fit.recordings,
        "adjusted_for": join_and(fit.adjusted_for) if fit.adjusted_for else "",
    }
    if not fit.slope:
        return cells
    low, high = fit.slope.interval(confidence)
    return cells | {
        "ci_low": low,
        "ci_high": high,
        "standardised_low": low * to_sds,
        "standardised_high": high * to_sds,
        "standard_error": fit.slope.standard_error,
        "df": fit.slope.regressor.df,
    }


def _missing_notes(model: PredictorModel, values: Floats) -> Iterator[str]:
    present = np.isfinite(values)
    for name, variable in model.variables.items():
        if lost := np.isnan(variable.values[present]).sum():
            yield f"{name} is missing in {lost} of {present.sum()} recordings, which are left out"
        if variable.is_mixed:
            yield f"{name} mixes numbers and text, so it is read as categories"
