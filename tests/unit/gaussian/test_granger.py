"""Granger causality and transfer entropy, against a long reduced regression."""

import numpy as np
from scipy import signal

import eeginfo
from eeginfo.gaussian.granger import granger_causality
from eeginfo.gaussian.var import fit_var


def test_granger_causality_equals_a_long_regression_without_the_source():
    x = np.random.default_rng(0).normal(size=(200_000, 3)) @ (np.eye(3) + 0.3)
    x[:, 0] = signal.lfilter([1], [1, -0.8, 0.4], x[:, 0])
    x[2:, 1] += 0.6 * x[:-2, 0]
    x[1:, 2] += 0.5 * x[:-1, 1]

    def errors(columns):
        past = np.hstack([x[30 - lag : -lag, columns] for lag in range(1, 31)])
        present = x[30:, columns]
        return (present - past @ np.linalg.solve(past.T @ past, past.T @ present)).var(axis=0)

    whole, expected = errors([0, 1, 2]), np.zeros((3, 3))
    for source in range(3):
        rest = [channel for channel in range(3) if channel != source]
        expected[source, rest] = np.log(errors(rest) / whole[rest])
    np.testing.assert_allclose(granger_causality(fit_var(x, 2)), expected, atol=3e-3)
    outflows = eeginfo.compute(
        x, "transfer_entropy", 100, by="channel", parameters={"transfer_entropy": {"max_order": 5}}
    ).value
    np.testing.assert_allclose(outflows, expected.sum(axis=1) / 4, atol=1e-3)
