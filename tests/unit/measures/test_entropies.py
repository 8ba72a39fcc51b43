"""Per-channel LZ and the entropies, against antropy and brute force."""

import warnings
from collections import Counter

import numpy as np
import pytest
from scipy import signal, stats

from eeginfo.core.seeds import random_stream
from eeginfo.core.sharing import sharing
from eeginfo.errors import ChannelsLack, MeasureWarning, NotComputable
from eeginfo.measures import (
    ace,
    lz_channels,
    lzc,
    lzs,
    multiscale_entropy,
    permutation_entropy,
    sample_entropy,
    sce,
    wsmi,
)
from eeginfo.symbolic.coalitions import coalition_entropy
from signals import EPOCH_KINDS, example_epoch
from support import coloured_noise

PER_CHANNEL = [lz_channels, lzs, permutation_entropy, sample_entropy, multiscale_entropy, wsmi]
ONE_VALUE = [lzc, ace, sce]


def for_measures(measures):
    return pytest.mark.parametrize("measure", measures, ids=lambda measure: measure.LABEL)


@pytest.fixture(scope="module", params=EPOCH_KINDS)
def x(request):
    return example_epoch(request.param)


@pytest.fixture(scope="module")
def antropy():
    return pytest.importorskip("antropy")


def entropy_of(items):
    return stats.entropy(list(Counter(map(tuple, items)).values()), base=2)


def hilbert(x):
    return signal.hilbert(signal.detrend(x, axis=0), axis=0)


def active(x):
    amplitude = np.abs(hilbert(x))
    return amplitude > amplitude.mean(axis=0)


def plain_dictionary_size(bits):
    known, word = set(), ()
    for bit in bits.tolist():
        word = (*word, bit)
        if word not in known:
            known.add(word)
            word = (bit,)
    return len(known)


def patterns(series, delay):
    windows = np.lib.stride_tricks.sliding_window_view(series, 2 * delay + 1)[:, ::delay]
    return list(map(tuple, windows.argsort(kind="stable").tolist()))


def test_lz_channels_equals_antropy(x, antropy):
    expected = [antropy.lziv_complexity(c > np.median(c), normalize=True) for c in x.T]
    np.testing.assert_allclose(lz_channels.compute(x, 160), expected, rtol=1e-12)


def test_a_channel_mostly_at_its_maximum_has_no_lz():
    clipped = np.minimum(coloured_noise(0), [-5, 99, 99, 99])
    with pytest.warns(ChannelsLack, match="above its median"):
        assert np.isnan(lz_channels.compute(clipped, 160)).tolist() == [True, False, False, False]


def test_lzs_and_lzc_equal_a_plain_parse(x):
    def relative(bits):
        places = random_stream(3, "dictionary").permutation(len(bits))
        return plain_dictionary_size(bits) / plain_dictionary_size(places < bits.sum())

    assert lzs.compute(x, 160, seed=3).tolist() == [relative(bits) for bits in active(x).T]
    assert lzc.compute(x, 160, seed=3) == relative(active(x).ravel())


def test_ace_equals_brute_force_up_to_the_shuffle(x):
    shuffled = np.random.default_rng(0).permuted(active(x), axis=0)
    expected = entropy_of(active(x)) / entropy_of(shuffled)
    assert ace.compute(x, 160) == pytest.approx(expected, rel=0.005)


def plain_sce(x):
    analytic, entropies = hilbert(x), []
    for channel in range(x.shape[1]):
        apart = np.angle(np.delete(analytic, channel, axis=1) / analytic[:, [channel]])
        entropies.append(entropy_of((np.abs(apart) < 0.8).tolist()))
    fair = random_stream(1, "synchrony coalitions").random((x.shape[1] - 1, len(x))) < 0.5
    return np.mean(entropies) / entropy_of(fair.T)


def test_sce_equals_brute_force(x):
    assert sce.compute(x, 160) == pytest.approx(plain_sce(x), rel=1e-12)


@pytest.mark.parametrize("channels", [64, 65, 130])
def test_coalitions_of_a_dense_montage_lose_no_channel_and_warn(channels):
    rng = np.random.default_rng(0)
    members = rng.random((channels, 300)) < 0.01
    assert coalition_entropy(members) == pytest.approx(entropy_of(members.T))
    x = rng.normal(size=(100, 1)) + 0.1 * rng.normal(size=(100, channels))
    with pytest.warns(MeasureWarning, match="saturates"):
        assert sce.compute(x, 160) == pytest.approx(plain_sce(x))
    with pytest.warns(MeasureWarning, match="saturates"):
        assert ace.compute(x, 160) == pytest.approx(entropy_of(active(x)) / np.log2(100))


@pytest.mark.parametrize("layout", [np.ascontiguousarray, np.asfortranarray, np.flipud])
@pytest.mark.parametrize("delay", [1, 3])
def test_permutation_entropy_equals_antropy(x, antropy, layout, delay):
    expected = [antropy.perm_entropy(c, delay=delay, normalize=True) for c in layout(x).T]
    np.testing.assert_allclose(permutation_entropy.compute(layout(x), 160, delay), expected)


def test_sample_and_multiscale_entropy_equal_antropy(x, antropy):
    def at(scale, series):
        means = series[: len(series) // scale * scale].reshape(-1, scale).mean(axis=1)
        return antropy.sample_entropy(means, tolerance=0.2 * series.std())

    expected = np.array([[at(scale, series) for series in x.T] for scale in range(1, 11)])
    np.testing.assert_allclose(sample_entropy.compute(x, 160), expected[0], rtol=1e-12)
    np.testing.assert_allclose(multiscale_entropy.compute(x, 160), expected.mean(0), rtol=1e-12)


@for_measures([sample_entropy, multiscale_entropy])
def test_a_channel_without_matching_templates_has_no_value(measure):
    x = np.column_stack([np.resize([0.0, 1, 2], 60), np.arange(60)])
    with pytest.warns(ChannelsLack, match="no templates match"):
        assert np.isnan(measure.compute(x, 160, tolerance=0.01)).tolist() == [False, True]


@pytest.mark.parametrize(("sfreq", "delay"), [(160, 5), (250, 8)])
def test_wsmi_equals_brute_force(x, sfreq, delay):
    smooth = signal.filtfilt(*signal.butter(6, sfreq / (3 * delay), fs=sfreq), x.T)
    symbols = [patterns(series, delay) for series in smooth]

    def pair(first, second):
        n, left, right = len(first), Counter(first), Counter(second)
        return sum(
            both / n * np.log(both * n / (left[a] * right[b])) / np.log(6)
            for (a, b), both in Counter(zip(first, second, strict=True)).items()
            if a not in (b, b[::-1])
        )

    expected = [np.mean([pair(a, b) for b in symbols if b is not a]) for a in symbols]
    np.testing.assert_allclose(wsmi.compute(x, sfreq), expected, atol=1e-12)


@for_measures(PER_CHANNEL)
def test_a_flat_channel_spoils_no_other(measure):
    x = coloured_noise(2)
    with pytest.warns(ChannelsLack) as caught:
        values = measure.compute(np.insert(x, 1, 0.1, axis=1), 160)
    assert [(str(w.message), w.message.channels) for w in caught] == [("it is flat", [1])]
    np.testing.assert_allclose(values, np.insert(measure.compute(x, 160), 1, np.nan))


@for_measures(ONE_VALUE)
@pytest.mark.parametrize(("slope", "fault"), [(0, "flat"), (0.3, "a straight line")])
def test_a_whole_montage_measure_refuses_a_flat_or_straight_channel(measure, slope, fault):
    x = coloured_noise(2)
    x[:, 2] = 0.1 + slope * np.arange(len(x))
    with pytest.raises(NotComputable, match=f"channel 3 is {fault}"):
        measure.compute(x, 160)


@for_measures([*ONE_VALUE, wsmi])
def test_one_channel_is_too_few(measure):
    with pytest.raises(NotComputable, match="at least 2 channels"):
        measure.compute(coloured_noise(0)[:, :1], 160)


@for_measures(PER_CHANNEL + ONE_VALUE)
def test_short_epochs_give_a_value_or_a_reason(measure):
    for samples in range(45):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                values = measure.compute(coloured_noise(samples)[:samples, :2], 160)
            except NotComputable:
                continue
        assert all(issubclass(warning.category, MeasureWarning) for warning in caught)
        assert np.isfinite(values).all() or any(w.category is ChannelsLack for w in caught)


@for_measures(PER_CHANNEL + ONE_VALUE)
def test_units_offset_order_and_sharing_change_nothing(measure):
    x = coloured_noise(4)
    before, expected = x.copy(), measure.compute(x, 160)
    np.testing.assert_allclose(measure.compute(x * 1e-6 + 0.02, 160), expected, rtol=1e-12)
    if measure is not lzc:
        np.testing.assert_allclose(np.flip(measure.compute(x[:, ::-1], 160)), expected, rtol=1e-12)
    with sharing():
        for earlier in PER_CHANNEL + ONE_VALUE:
            earlier.compute(x, 160)
        np.testing.assert_array_equal(measure.compute(x, 160), expected)
    np.testing.assert_array_equal(x, before)
