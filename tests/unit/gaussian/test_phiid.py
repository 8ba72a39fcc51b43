"""ΦID of pairs, against the whole lattice solved by brute force, and against theory."""

from itertools import combinations, product

import numpy as np
import pytest
from edfio import read_edf
from scipy.signal import lfilter

from eeginfo.core.sharing import sharing
from eeginfo.errors import ChannelsLack, MeasureWarning, NotComputable
from eeginfo.gaussian.phiid import pair_terms
from eeginfo.measures import phi_r, phiid_redundancy, phiid_synergy
from support import SHARED, coloured_noise, needs_shared

MEASURES = [phiid_redundancy, phiid_synergy, phi_r]
each_measure = pytest.mark.parametrize("measure", MEASURES)


def terms_from_lattice(pair):
    """Solve for the 16 atoms: a node's redundancy is the sum of the atoms at or below it."""
    covariance = np.corrcoef(np.hstack([pair[:-1], pair[1:]]).T)

    def information(past, future):
        future = [index + 2 for index in future]
        of_past, of_future, joint = (
            np.linalg.slogdet(covariance[np.ix_(part, part)])[1]
            for part in (past, future, past + future)
        )
        return (of_past + of_future - joint) / 2

    sources = {"r": [[0], [1]], "x": [[0]], "y": [[1]], "s": [[0, 1]]}
    under = {"r": "r", "x": "rx", "y": "ry", "s": "rxys"}
    nodes = list(product(sources, repeat=2))
    least = [min(information(*two) for two in product(sources[a], sources[b])) for a, b in nodes]
    order = [[c in under[a] and d in under[b] for c, d in nodes] for a, b in nodes]
    atoms = dict(zip(map("".join, nodes), np.linalg.solve(order, least), strict=True))
    integrated = sum(value for name, value in atoms.items() if "s" in name or name in ("xy", "yx"))
    return atoms["rr"], atoms["ss"], integrated


def assert_equals_lattice(x, tolerance):
    channels = x.shape[1]
    expected = np.zeros((channels, 3))
    for pair in combinations(range(channels), 2):
        expected[list(pair)] += np.divide(terms_from_lattice(x[:, pair]), channels - 1)
    values = np.column_stack([measure.compute(x, 100) for measure in MEASURES])
    np.testing.assert_allclose(values, expected, rtol=0, atol=tolerance)


def test_equals_the_lattice():
    x = coloured_noise(0)
    x[1:, 1] += x[:-1, 0]
    assert_equals_lattice(x, 1e-11)


@needs_shared
@pytest.mark.parametrize("file", ["eyes/S001R02.edf", "arithmetic/Subject00_1.edf"])
def test_equals_the_lattice_on_real_eeg(file):
    signals = read_edf(SHARED / "data" / file).signals[:6]
    assert_equals_lattice(np.column_stack([channel.data[:4000] for channel in signals]), 1e-9)


def test_independent_channels_have_the_synergy_of_their_memory():
    x = lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=(300_000, 2)), axis=0)
    values = [measure.compute(x, 100)[0] for measure in MEASURES]
    assert values == pytest.approx([0, -np.log(1 - 0.9**2), 0], abs=0.02)


@each_measure
def test_units_offset_order_and_sharing_change_nothing(measure):
    x = coloured_noise(1)
    with sharing():
        pair_terms(x)
        expected = measure.compute(x, 100)
    changed = x[:, ::-1] * [1e-6, 1, 1e3, -2] + [0, 1e4, 5, 0]
    np.testing.assert_allclose(measure.compute(changed, 100)[::-1], expected, atol=1e-10)


@each_measure
@pytest.mark.parametrize("first_sample", [0.1, 7])
def test_a_flat_channel_spoils_no_other(measure, first_sample):
    x = coloured_noise(2)
    x[:, 0] = 0.1
    x[0, 0] = first_sample
    with pytest.warns(ChannelsLack, match="it is flat") as caught:
        values = measure.compute(x, 100)
    assert [warning.message.channels for warning in caught] == [[0]]
    np.testing.assert_allclose(values, [np.nan, *measure.compute(x[:, 1:], 100)])


@each_measure
@pytest.mark.parametrize("delay", [0, 1])
def test_a_copied_channel_is_left_out_of_the_means(measure, delay):
    x = coloured_noise(3)
    x[:, 0] = 5 - 3 * np.roll(x[:, 1], delay)
    with pytest.warns(MeasureWarning, match="left out of the means"):
        values = measure.compute(x, 100)
    assert values[1] == pytest.approx(measure.compute(x[:, 1:], 100)[0])
    assert np.isfinite(values).all()
    with pytest.warns(ChannelsLack, match="linearly dependent"):
        assert np.isnan(measure.compute(x[:, :2], 100)).all()


@each_measure
def test_input_without_a_value_is_refused(measure):
    x = coloured_noise(4)
    for bad, reason in [
        (x[:, :1], "at least 2 channels"),
        (x * [1, 0, 0, 0], "2 channels that are not flat"),
        (x[:5], "at least 10 samples"),
        (x * np.nan, "NaN"),
    ]:
        with pytest.raises(NotComputable, match=reason):
            measure.compute(bad, 100)


def test_channels_may_outnumber_samples():
    assert_equals_lattice(coloured_noise(5, samples=10, channels=11), 1e-9)
