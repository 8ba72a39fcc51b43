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
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.series.analytic import analytic_signal
from eeginfo.series.low_pass import low_pass
from eeginfo.series.sample_entropy import count_matches
from eeginfo.symbolic.binary_phrases import MAX_SEARCHED, phrase_counts
from eeginfo.symbolic.coalitions import coalition_entropy
from eeginfo.symbolic.dictionary import dictionary_size
from eeginfo.symbolic.lempel_ziv import lempel_ziv
from eeginfo.symbolic.rank_patterns import pattern_counts
from support import SHARED, coloured_noise, needs_shared

PER_CHANNEL = [lz_channels, lzs, permutation_entropy, sample_entropy, multiscale_entropy, wsmi]
ONE_VALUE = [lzc, ace, sce]


def each(measures):
    return pytest.mark.parametrize("measure", measures, ids=lambda measure: measure.LABEL)


@pytest.fixture(scope="module", params=["noise", "ties", pytest.param("eeg", marks=needs_shared)])
def x(request):
    if request.param == "eeg":
        source = Source("s", "c", str(SHARED / "data/eyes/S001R02.edf"), 0)
        preparation = Preparation(["Fz", "C3", "Pz", "Oz"], 1601, [1, None], None, {"v": Variant()})
        return prepare(source, preparation)[0][0].x
    noise = coloured_noise(1)
    return noise if request.param == "noise" else np.round(noise / 4)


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


def words(bits):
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


@pytest.mark.parametrize("length", [1, 2, 9, 63, 64, 65, 129, 700, 3000, MAX_SEARCHED + 1])
def test_the_search_equals_the_automaton(length):
    rng = np.random.default_rng(length)
    rows = [rng.random(length) < share for share in (0, 0.003, 0.05, 0.5, 0.99, 1)]
    rows += [np.cumsum(row) % 2 == 1 for row in rows]
    for period in (2, 7, 64, 150):
        cycle = np.resize(rng.random(period) < 0.5, length)
        rows += [cycle, cycle ^ (rng.random(length) < 0.005)]
    assert phrase_counts(np.array(rows)).tolist() == [lempel_ziv(row) for row in rows]


def test_a_channel_mostly_at_its_maximum_has_no_lz():
    clipped = np.minimum(coloured_noise(0), [-5, 99, 99, 99])
    with pytest.warns(ChannelsLack, match="above its median"):
        assert np.isnan(lz_channels.compute(clipped, 160)).tolist() == [True, False, False, False]


@pytest.mark.parametrize(
    ("text", "stored"), [("1", "1"), ("0000000", "0 00 000 0000"), ("010101", "0 01 10 010")]
)
def test_dictionaries_worked_by_hand(text, stored):
    assert dictionary_size(np.array(list(text)) == "1") == len(stored.split())


def test_the_analytic_signal_equals_scipy(x):
    np.testing.assert_allclose(analytic_signal(x).T, hilbert(x), atol=1e-9)


def test_lzs_and_lzc_equal_a_plain_parse(x):
    def relative(bits):
        places = random_stream(3, "dictionary").permutation(len(bits))
        return words(bits) / words(places < bits.sum())

    assert lzs.compute(x, 160, seed=3).tolist() == [relative(bits) for bits in active(x).T]
    assert lzc.compute(x, 160, seed=3) == relative(active(x).ravel())


def test_ace_equals_brute_force_up_to_the_shuffle(x):
    shuffled = np.random.default_rng(0).permuted(active(x), axis=0)
    expected = entropy_of(active(x)) / entropy_of(shuffled)
    assert ace.compute(x, 160) == pytest.approx(expected, rel=0.005)


def plain_sce(x):
    analytic, entropies = hilbert(x), []
    for own in range(x.shape[1]):
        apart = np.angle(np.delete(analytic, own, axis=1) / analytic[:, [own]])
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


@pytest.mark.parametrize("shape", [(300_000, 1), (70_000, 3), (700, 600)])
def test_pattern_tallies_do_not_overflow(shape):
    rising = np.arange(np.prod(shape), dtype=float).reshape(shape)
    assert pattern_counts(rising, 1).tolist() == [[shape[0] - 2, 0, 0, 0, 0, 0]] * shape[1]


def test_sample_and_multiscale_entropy_equal_antropy(x, antropy):
    def at(scale, series):
        means = series[: len(series) // scale * scale].reshape(-1, scale).mean(axis=1)
        return antropy.sample_entropy(means, tolerance=0.2 * series.std())

    expected = np.array([[at(scale, series) for series in x.T] for scale in range(1, 11)])
    np.testing.assert_allclose(sample_entropy.compute(x, 160), expected[0], rtol=1e-12)
    np.testing.assert_allclose(multiscale_entropy.compute(x, 160), expected.mean(0), rtol=1e-12)


@pytest.mark.parametrize("length", [4, 5, 64, 66, 511, 512, 513, 514, 1100])
@pytest.mark.parametrize("radius", [0.0, 0.1, 0.3, 9.0])
def test_matches_equal_brute_force_even_at_the_radius(length, radius):
    series = np.random.default_rng(length).normal(size=length).round(1)
    near = np.abs(series[:, None] - series) <= radius
    pairs = np.triu(near[:-2, :-2] & near[1:-1, 1:-1], 1)
    expected = [pairs.sum(), (pairs & near[2:, 2:]).sum()]
    assert count_matches(series[None], np.array([radius])).tolist() == [expected]


@each([sample_entropy, multiscale_entropy])
def test_no_match_is_no_value(measure):
    x = np.column_stack([np.resize([0.0, 1, 2], 60), np.arange(60)])
    with pytest.warns(ChannelsLack, match="no templates match"):
        assert np.isnan(measure.compute(x, 160, tolerance=0.01)).tolist() == [False, True]


@pytest.mark.parametrize("delay", [1, 5, 66])
def test_the_low_pass_equals_scipy(x, delay):
    expected = signal.sosfiltfilt(signal.butter(6, 2 / (3 * delay), output="sos"), x, axis=0)
    np.testing.assert_allclose(low_pass(x, 1 / (3 * delay)), expected, atol=1e-8)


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


@each(PER_CHANNEL)
def test_a_flat_channel_spoils_no_other(measure):
    x = coloured_noise(2)
    with pytest.warns(ChannelsLack) as caught:
        values = measure.compute(np.insert(x, 1, 0.1, axis=1), 160)
    assert [(str(w.message), w.message.channels) for w in caught] == [("it is flat", [1])]
    np.testing.assert_allclose(values, np.insert(measure.compute(x, 160), 1, np.nan))


@each(ONE_VALUE)
@pytest.mark.parametrize(("slope", "fault"), [(0, "flat"), (0.3, "a straight line")])
def test_one_value_needs_every_channel(measure, slope, fault):
    x = coloured_noise(2)
    x[:, 2] = 0.1 + slope * np.arange(len(x))
    with pytest.raises(NotComputable, match=f"channel 3 is {fault}"):
        measure.compute(x, 160)


@each([*ONE_VALUE, wsmi])
def test_one_channel_is_too_few(measure):
    with pytest.raises(NotComputable, match="at least 2 channels"):
        measure.compute(coloured_noise(0)[:, :1], 160)


@each(PER_CHANNEL + ONE_VALUE)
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


@each(PER_CHANNEL + ONE_VALUE)
def test_units_offset_order_and_sharing_change_nothing(measure):
    x = coloured_noise(4)
    before, expected = x.copy(), measure.compute(x, 160)
    np.testing.assert_allclose(measure.compute(x * 1e-6 + 0.02, 160), expected, rtol=1e-12)
    if measure is not lzc:
        np.testing.assert_allclose(np.flip(measure.compute(x[:, ::-1], 160)), expected, rtol=1e-12)
    with sharing():
        for other in PER_CHANNEL + ONE_VALUE:
            other.compute(x, 160)
        np.testing.assert_array_equal(measure.compute(x, 160), expected)
    np.testing.assert_array_equal(x, before)
