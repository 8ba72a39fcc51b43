import numpy as np
import pytest
from scipy import signal

from eeginfo.report.review.data import Epoch
from eeginfo.report.review.packing import pack
from eeginfo.report.review.traces import MeanSpectrum, envelope, pack_traces, sample_epochs
from reviewing import unpack

RNG = np.random.default_rng(0)


def test_a_packed_matrix_keeps_its_values_to_half_a_step_and_its_gaps():
    matrix = RNG.normal(0, 50, (5, 300))
    matrix[1] *= 1e5
    matrix[2, 10:20], matrix[3], matrix[4, 0] = np.nan, np.nan, -np.inf
    expected = np.where(np.isfinite(matrix), matrix, np.nan)
    np.testing.assert_allclose(unpack(vars(pack(matrix, 0.5))), expected, rtol=0, atol=0.25)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e4])
def test_a_trace_is_finely_rounded_in_any_unit_and_beside_a_wild_channel(scale):
    x = RNG.normal(0, 10, (1000, 5)) * [1, 1, 1, 0, 3000] * scale + 5000 * scale
    shown = unpack(vars(pack_traces(x, 1000))).T
    np.testing.assert_allclose(shown, x - x.mean(axis=0), rtol=0, atol=1.5 * scale)


@pytest.mark.parametrize("samples", [1001, 2000, 20_000])
def test_an_envelope_keeps_a_spike_of_one_sample_in_its_place(samples):
    for place in [0, 777, samples - 1]:
        x = np.zeros((samples, 1))
        x[place] = -100
        shown = envelope(x, 1000)
        assert len(shown) == 1000 and shown.min() == -100
        assert shown.argmin() == pytest.approx(place * 1000 / samples, abs=2.5)


def test_an_envelope_does_not_turn_a_fast_rhythm_into_a_slow_wave():
    """Taking every eighth sample would show this as a wave of 1 Hz and full size."""
    x = np.sin(2 * np.pi * 257 * np.arange(4 * 2048) / 2048)[:, None]
    shown = envelope(x, 4 * 256)[:, 0]
    assert np.abs(shown.reshape(-1, 2).mean(axis=1)).max() < 0.01
    assert np.abs(shown).min() > 0.9


def test_the_sample_is_half_rejected_has_every_kind_and_spans_the_file():
    kinds = np.array([""] * 1000, dtype=object)
    kinds[::10], kinds[503] = "muscle", "clipping"
    epochs = [
        Epoch(n, 1, "rejected" if kind else "kept", kind=kind) for n, kind in enumerate(kinds)
    ]
    chosen = np.array(sorted(sample_epochs(epochs, 40)))
    assert [sum(kinds[chosen] == kind) for kind in ("", "muscle", "clipping")] == [20, 19, 1]
    assert np.diff(chosen, prepend=0, append=1000).max() <= 51
    assert sum(kinds[list(sample_epochs(epochs, 500))] != "") == 101
    assert sample_epochs(epochs, 5000) == set(range(1000))


def test_the_spectrum_is_welchs_and_skips_a_channels_gaps():
    epochs = RNG.normal(0, 10, (3, 800, 2))
    frequencies, power = signal.welch(epochs, 200, nperseg=400, axis=1)
    epochs[0, 5, 1] = np.nan
    spectrum = MeanSpectrum(200)
    for epoch in epochs:
        spectrum.add(epoch)
    expected = 10 * np.log10([power[:, 1:, 0].mean(axis=0), power[1:, 1:, 1].mean(axis=0)])
    shown = unpack(vars(spectrum.decibels(frequencies[1:])))
    np.testing.assert_allclose(shown, expected, rtol=0, atol=0.051)
