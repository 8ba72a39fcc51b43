"""Φ and its relatives, against known values and a general optimiser."""

from itertools import combinations

import numpy as np
import pytest
from scipy import optimize

import reference
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import VarModel, fit_var
from support import coloured_noise

NAMES = ["phi", "stochastic_interaction", "phi_star", "phi_g", "causal_density"]


@pytest.mark.parametrize(
    ("coefficients", "correlation", "values"),
    [
        (np.full((2, 2), 0.4), 0, [0.0861, 0.2113, 0.1468, 0.2057, 0.1057]),
        (np.full((2, 2), 0.4), 0.5, [-0.2029, 0.2774, 0.0346, 0.2057, 0.0668]),
        (np.eye(2) / 2, 0, [0] * 5),
    ],
)
def test_two_channel_models_with_known_values(coefficients, correlation, values):
    model = VarModel(coefficients[None], np.array([[1, correlation], [correlation, 1]]))
    assert [getattr(integration, name)(model) for name in NAMES] == pytest.approx(values, abs=1e-4)


@pytest.mark.parametrize("n", [4, 5])
def test_larger_models_equal_the_formulas_under_a_general_optimiser(n):
    x = coloured_noise(n, channels=n)
    x[1:] += 0.6 * np.roll(x[:-1], 1, axis=1) * np.arange(n) / n
    joint = reference.lagged_covariance(x, 1)
    past, cross = joint[n:, n:], joint[:n, n:]
    a = cross @ np.linalg.inv(past)
    noise, whole = (
        past - a @ cross.T,
        reference.mutual_information(joint, range(n), range(n, 2 * n)),
    )

    def log_det(matrix):
        return np.linalg.slogdet(matrix)[1]

    def measures_of_cut(part):
        parts = [list(part), [c for c in range(n) if c not in part]]
        same = np.equal.outer(*[np.isin(range(n), part)] * 2)
        b = (cross * same) @ np.linalg.inv(past * same)
        d = np.linalg.inv((past - b @ (cross * same).T) * same)

        def mismatched(beta):
            q = np.linalg.inv(past) + beta * b.T @ d @ b
            r = beta * d - beta**2 * d @ b @ np.linalg.solve(q, b.T @ d)
            return -(log_det(q) + log_det(past) + np.trace(past @ r) - beta * n) / 2

        def divergence(free):
            error = a.copy()
            error[same] -= free
            return (log_det(noise + error @ past @ error.T) - log_det(noise)) / 2

        return [
            whole - sum(reference.mutual_information(joint, p, np.add(p, n)) for p in parts),
            (-log_det(d) - log_det(noise)) / 2,
            whole + optimize.minimize_scalar(mismatched, bounds=(0, 5)).fun,
            optimize.minimize(divergence, b[same]).fun,
        ]

    everything = list(range(n, 2 * n))
    transfers = [
        reference.mutual_information(joint, [i], everything)
        - reference.mutual_information(joint, [i], [c for c in everything if c != n + j])
        for i in range(n)
        for j in range(n)
        if i != j
    ]
    expected = [
        *np.min([measures_of_cut(part) for part in combinations(range(n), n // 2)], axis=0),
        np.mean(transfers),
    ]
    assert [getattr(integration, name)(fit_var(x, 1)) for name in NAMES] == pytest.approx(
        expected, abs=1e-6
    )
