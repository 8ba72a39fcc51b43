"""Whether a measure tells the label once the band powers are known.

The true AUC gains nothing exactly where it does not (Pepe et al. 2013), and this can be tested
without the dependence between folds that spoils a test on two cross-validated AUCs. The test is
Rao's: the label's coefficient in a regression of the measure on the label and the bands.
"""

import math

import numpy as np
from scipy.special import stdtr

from eeginfo.arrays import Floats

SUBJECTS_PER_CURVE = 10
# What is left of a column of length 1 after a fit is rounding, if it is shorter than this.
ROUNDING = 1e-7
LEAST_FREEDOM = 1e-6


def nonlinear_terms(powers: Floats) -> Floats:
    """Functions of log10 band powers (recordings x bands) that a measure may merely repeat.

    They are the relative powers, their entropy, the log of the total, and all products of two.
    """
    if powers.shape[1] == 1:
        # The share is 1 but for rounding, which a fit would take for a curve.
        return powers**2
    total = np.log10((10**powers).sum(axis=1, keepdims=True))
    log_shares = powers - total
    shares = 10**log_shares
    entropy = -(shares * log_shares).sum(axis=1)
    a, b = np.triu_indices(powers.shape[1])
    return np.column_stack([shares, entropy, total, powers[:, a] * powers[:, b]])


def information_p(measure: Floats, label: Floats, bands: Floats, curves: Floats) -> float:
    """The larger p of two regressions: on the bands alone, and with the curves that fit best.

    A straight fit alone would credit the label with the bend of a relative power. For groups,
    `bands` includes a column of ones. For paired differences it does not, and `label` is all ones.
    NaN where the bands determine the measure, which leaves nothing to test.
    """
    measure, label = _unit(measure), _unit(label)
    straight = _basis(bands)
    count = max(1, len(measure) // SUBJECTS_PER_CURVE)
    chosen = _best_curves(measure, _basis(np.column_stack([bands, label])), curves, count)
    bent = _basis(np.column_stack([bands, curves[:, chosen]]))
    return float(np.max([coefficient_p(measure, label, basis) for basis in (straight, bent)]))


def coefficient_p(measure: Floats, label: Floats, basis: Floats) -> float:
    """A two-sided t test with the HC3 variance and Bell and McCaffrey's degrees of freedom.

    `measure` and `label` have length 1, and `basis` holds the other regressors, orthonormal.
    """
    measure, label = _rest(measure, basis), _rest(label, basis)
    if np.linalg.norm(measure) < ROUNDING:
        return math.nan
    if np.linalg.norm(label) < ROUNDING:
        return 1.0
    label = _unit(label)
    estimate = float(label @ measure)
    residuals = measure - estimate * label
    full = np.column_stack([basis, label])
    freedom = np.maximum(1 - (full**2).sum(axis=1), LEAST_FREEDOM)
    weights = (label / freedom) ** 2
    error = max(math.sqrt(weights @ residuals**2), ROUNDING * abs(estimate))
    # Satterthwaite's tr(WM)² / tr(WMWM), without building the n x n residual maker M.
    spread = weights**2 @ (2 * freedom - 1) + ((full.T * weights @ full) ** 2).sum()
    degrees = max((weights @ freedom) ** 2 / spread, 1)
    return float(2 * stdtr(degrees, -abs(estimate) / error))


def _best_curves(measure: Floats, basis: Floats, curves: Floats, count: int) -> list[int]:
    """Forward selection: each step takes the curve that explains most of what is left."""
    measure, curves = _rest(measure, basis), _rest(_unit(curves), basis)
    chosen: list[int] = []
    while len(chosen) < count and np.linalg.norm(measure) > ROUNDING:
        lengths = np.linalg.norm(curves, axis=0)
        fits = np.abs(measure @ curves) / np.where(lengths > ROUNDING, lengths, np.inf)
        if not fits.any():
            break
        chosen.append(int(fits.argmax()))
        step = _unit(curves[:, chosen[-1:]])
        measure, curves = _rest(measure, step), _rest(curves, step)
    return chosen


def _basis(columns: Floats) -> Floats:
    vectors, lengths, _ = np.linalg.svd(_unit(columns), full_matrices=False)
    basis: Floats = vectors[:, lengths > ROUNDING**1.5]
    return basis


def _rest(columns: Floats, basis: Floats) -> Floats:
    return columns - basis @ (basis.T @ columns)


def _unit(columns: Floats) -> Floats:
    lengths = np.linalg.norm(columns, axis=0)
    return columns / np.where(lengths > 0, lengths, 1)
