"""The searches and estimates that replace full enumeration when there are many channels."""

import math

import numpy as np
import pytest
from scipy import signal

import eeginfo
from eeginfo.errors import MeasureWarning
from eeginfo.gaussian.complexity import complexity_of_covariance
from eeginfo.gaussian.halves import Losses
from eeginfo.gaussian.synergy import joint_factor, loss_without, plain_synergy, synergy_of_model
from eeginfo.gaussian.var import VarModel, fit_var
from eeginfo.measures import c_n
from eeginfo.measuring.call import Call
from eeginfo.measuring.runner import evaluate
from support import segment_of


def mixed_sources(channels, seed=0):
    rng = np.random.default_rng(seed)
    poles = rng.uniform(0, 0.9, (channels, 2))
    sources = [signal.lfilter([1], np.poly(pair), rng.normal(size=2000)) for pair in poles]
    return np.transpose(sources) @ (np.eye(channels) + 0.3 * rng.normal(size=(channels, channels)))


@pytest.mark.parametrize(("channels", "order"), [(3, 1), (8, 4), (11, 2), (13, 2), (14, 1)])
def test_branch_and_bound_and_the_search_equal_trying_every_half(channels, order):
    model = fit_var(mixed_sources(channels), order)
    factor = joint_factor(model)
    expected = plain_synergy(factor, channels)
    assert synergy_of_model(model) == pytest.approx(expected, rel=1e-12)
    omitted = Losses.of(factor, channels).search(channels // 2, np.random.default_rng(0))
    assert loss_without(factor, omitted, channels) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("channels", [20, 40])
def test_synergy_of_independent_channels_omits_the_least_autocorrelated_half(channels, recwarn):
    memory = np.random.default_rng(0).uniform(0.1, 0.9, channels)
    psi = synergy_of_model(VarModel(np.diag(memory)[None], np.eye(channels)))
    assert psi == pytest.approx(-np.log(1 - np.sort(memory)[: channels // 2] ** 2).sum() / 2)
    assert getattr(psi, "exact", True) == (channels == 20) == (not recwarn)


def test_sampled_complexity_lies_within_its_standard_error():
    # Two independent blocks with equal correlations: a subset's size in each gives its value.
    def integration(size, r):
        return -((size - 1) * np.log(1 - r) + np.log(1 + (size - 1) * r)) / 2

    def joint(a, b):
        return integration(a, 0.8) + integration(b, 0.3)

    expected = sum(
        (k - 1) / 39 * joint(15, 25)
        - sum(
            math.comb(15, a) * math.comb(25, k - a) * joint(a, k - a) for a in range(min(k, 15) + 1)
        )
        / math.comb(40, k)
        for k in range(1, 41)
    )
    correlation = np.zeros((40, 40))
    correlation[:15, :15], correlation[15:, 15:] = 0.8, 0.3
    np.fill_diagonal(correlation, 1)
    with pytest.warns(MeasureWarning, match="sampled"):
        estimates = [complexity_of_covariance(correlation, seed) for seed in range(4)]
    for estimate in estimates:
        assert abs(estimate - expected) < 3.5 * estimate.standard_error < 0.005 * expected


@pytest.mark.parametrize(("channels", "exact"), [(6, True), (26, False)])
def test_a_measures_record_says_whether_it_is_exact(channels, exact):
    record = evaluate(
        c_n.compute,
        segment_of(mixed_sources(channels)),
        Call("c_n", "", "", {}, True),
    )
    assert (record.exact, np.isnan(record.standard_error), not record.notes) == (exact,) * 3


@pytest.mark.filterwarnings("ignore::eeginfo.errors.MeasureWarning")
def test_approximations_ignore_the_order_of_the_channels():
    x = mixed_sources(26)
    for measure in (eeginfo.neural_complexity, eeginfo.integrated_synergy):
        assert measure(x[:, ::-1]) == pytest.approx(measure(x), rel=1e-9)
