"""The gain in AUC from adding one measure to the band powers, for two conditions or groups."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.stats.prediction_auc import draw_folds, group_auc, paired_auc
from eeginfo.stats.prediction_information import information_p

MIN_SUBJECTS, MIN_PER_GROUP = 12, 5
ROUNDING = 1e-12


@dataclass(frozen=True)
class Predictors:
    """One side's measure, log band powers and their `nonlinear_terms`, by subject, without NaN."""

    measure: Floats
    bands: Floats
    nonlinear: Floats


@dataclass(frozen=True)
class Gain:
    """The cross-validated AUC without and with the measure, and the p-value of the gain."""

    auc_spectrum: float = math.nan
    auc_with_measure: float = math.nan
    p: float = math.nan
    note: str = ""


def paired_gain(first: Predictors, second: Predictors, rng: Generator) -> Gain:
    """Return the gain for two conditions, which hold the same subjects in the same order."""
    n = len(first.measure)
    if n < MIN_SUBJECTS:
        return Gain(note=f"prediction needs {MIN_SUBJECTS} subjects with both conditions")
    measure, bands = first.measure - second.measure, first.bands - second.bands
    if np.ptp(measure) <= ROUNDING * np.abs(first.measure).max():
        return Gain(note="the measure's difference is the same in every subject")
    folds = draw_folds(n, n, rng)
    return _gain(
        paired_auc(bands, folds),
        paired_auc(np.column_stack([bands, measure]), folds),
        information_p(measure, np.ones(n), bands, first.nonlinear - second.nonlinear),
    )


def group_gain(
    first: Predictors, second: Predictors, rng_first: Generator, rng_second: Generator
) -> Gain:
    """Return the gain for two groups. Each has its own stream, so their order changes nothing."""
    both = first, second
    sizes = [len(group.measure) for group in both]
    if sum(sizes) < MIN_SUBJECTS or min(sizes) < MIN_PER_GROUP:
        return Gain(note=f"prediction needs {MIN_SUBJECTS} subjects, {MIN_PER_GROUP} in each group")
    if all(np.ptp(group.measure) <= ROUNDING * np.abs(group.measure).max() for group in both):
        return Gain(note="the measure is constant within each group")
    folds = (
        draw_folds(sizes[0], min(sizes), rng_first),
        draw_folds(sizes[1], min(sizes), rng_second),
    )
    with_measure = [np.column_stack([group.bands, group.measure]) for group in both]
    measure = np.concatenate([first.measure, second.measure])
    bands = np.column_stack([np.ones(len(measure)), np.vstack([first.bands, second.bands])])
    label = np.repeat([1.0, -1.0], sizes)
    nonlinear = np.vstack([first.nonlinear, second.nonlinear])
    return _gain(
        group_auc(first.bands, second.bands, *folds),
        group_auc(with_measure[0], with_measure[1], *folds),
        information_p(measure - measure.mean(), label, bands, nonlinear),
    )


def _gain(spectrum: float, with_measure: float, p: float) -> Gain:
    """Combine the AUCs and the test. p is 1 unless the cross-validated AUC rose."""
    if spectrum == 1:
        return Gain(spectrum, with_measure, 1.0, "the spectrum's AUC is already 1")
    if math.isnan(p):
        return Gain(spectrum, with_measure, 1.0, "the measure is a function of the band powers")
    if with_measure <= spectrum:
        return Gain(spectrum, with_measure, 1.0, "the AUC did not rise")
    return Gain(spectrum, with_measure, p)
