"""Test whether a measure carries information about the label, given the band powers.

The true AUC rises if and only if it does (Pepe et al. 2013). Testing this avoids the dependence
between folds that invalidates a test on two cross-validated AUCs. The test is Rao's: that of the
label's coefficient in a regression of the measure on the label and the bands.
"""

import math

import numpy as np
from scipy.special import stdtr

from eeginfo.arrays import Floats

SUBJECTS_PER_TERM = 10
# Columns have norm 1, so a residual with a smaller norm is rounding error.
ROUNDING = 1e-7
MIN_ONE_MINUS_LEVERAGE = 1e-6


def nonlinear_terms(powers: Floats) -> Floats:
    """Return functions of log10 band powers (recordings x bands) that a measure might equal.

    They are the relative powers, their entropy, the log of the total, and all products of two.
    """
    if powers.shape[1] == 1:
        # The relative power is 1 up to rounding error, which a fit would take for a real regressor.
        return powers**2
    total = np.log10((10**powers).sum(axis=1, keepdims=True))
    log_shares = powers - total
    shares = 10**log_shares
    entropy = -(shares * log_shares).sum(axis=1)
    a, b = np.triu_indices(powers.shape[1])
    return np.column_stack([shares, entropy, total, powers[:, a] * powers[:, b]])


def information_p(measure: Floats, label: Floats, bands: Floats, nonlinear: Floats) -> float:
    """Return the larger p of two regressions: on the bands, and also on the best nonlinear terms.

    A linear fit alone would attribute the curvature of, say, a relative power to the label. For
    groups, `bands` includes a column of ones. For paired differences it does not, and `label` is
    all ones. The result is NaN if the bands determine the measure, which leaves nothing to test.
    """
    measure, label = _normalised(measure), _normalised(label)
    linear = _basis(bands)
    count = max(1, len(measure) // SUBJECTS_PER_TERM)
    chosen = _best_terms(measure, _basis(np.column_stack([bands, label])), nonlinear, count)
    extended = _basis(np.column_stack([bands, nonlinear[:, chosen]]))
    return float(np.max([coefficient_p(measure, label, basis) for basis in (linear, extended)]))


def coefficient_p(measure: Floats, label: Floats, basis: Floats) -> float:
    """Return the label's two-sided p, by HC3 errors and Bell and McCaffrey's degrees of freedom.

    `measure` and `label` have norm 1, and `basis` holds the other regressors, orthonormal.
    """
    measure, label = _residuals(measure, basis), _residuals(label, basis)
    if np.linalg.norm(measure) < ROUNDING:
        return math.nan
    if np.linalg.norm(label) < ROUNDING:
        return 1.0
    label = _normalised(label)
    estimate = float(label @ measure)
    residuals = measure - estimate * label
    full = np.column_stack([basis, label])
    one_minus_leverage = np.maximum(1 - (full**2).sum(axis=1), MIN_ONE_MINUS_LEVERAGE)
    weights = (label / one_minus_leverage) ** 2
    error = max(math.sqrt(weights @ residuals**2), ROUNDING * abs(estimate))
    # Satterthwaite's tr(WM)² / tr(WMWM), without building the n x n residual maker M.
    spread = weights**2 @ (2 * one_minus_leverage - 1) + ((full.T * weights @ full) ** 2).sum()
    degrees = max((weights @ one_minus_leverage) ** 2 / spread, 1)
    return float(2 * stdtr(degrees, -abs(estimate) / error))


def _best_terms(measure: Floats, basis: Floats, nonlinear: Floats, count: int) -> list[int]:
    """Choose up to `count` of the terms by forward selection, and return their indices."""
    measure, nonlinear = _residuals(measure, basis), _residuals(_normalised(nonlinear), basis)
    chosen: list[int] = []
    while len(chosen) < count and np.linalg.norm(measure) > ROUNDING:
        norms = np.linalg.norm(nonlinear, axis=0)
        fits = np.abs(measure @ nonlinear) / np.where(norms > ROUNDING, norms, np.inf)
        if not fits.any():
            break
        chosen.append(int(fits.argmax()))
        step = _normalised(nonlinear[:, chosen[-1:]])
        measure, nonlinear = _residuals(measure, step), _residuals(nonlinear, step)
    return chosen


def _basis(columns: Floats) -> Floats:
    """Return an orthonormal basis of the space that the columns span."""
    vectors, norms, _ = np.linalg.svd(_normalised(columns), full_matrices=False)
    basis: Floats = vectors[:, norms > ROUNDING**1.5]
    return basis


def _residuals(columns: Floats, basis: Floats) -> Floats:
    return columns - basis @ (basis.T @ columns)


def _normalised(columns: Floats) -> Floats:
    norms = np.linalg.norm(columns, axis=0)
    return columns / np.where(norms > 0, norms, 1)
