"""From a file to its filtered segments, with the notes and problems found on the way."""

from dataclasses import replace

import mne
import numpy as np
import pytest
from scipy import signal

from eeginfo.errors import InputError
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.quality.cohort import CohortRules, check_cohort
from eeginfo.recordings.source import Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise, texts

VARIANTS = {"plain": Variant(), "stopped": Variant(stopband=[8, 13])}


def prepared(path, start=1.0, **changes):
    settings = {"channels": CHANNELS, "samples": 1000, "passband": [1, None], "resample": None}
    preparation = Preparation(
        **settings | changes,
        variants=VARIANTS,
        quality_checks=QualityChecks(rank=True, oversampling=True),
    )
    return prepare(Source("s", "open", str(path), start), preparation)


def save_fif(folder, x, sfreq=SFREQ):
    raw = mne.io.RawArray(x.T / 1e6, mne.create_info(CHANNELS, sfreq, "eeg"), verbose="error")
    raw.save(folder / f"{sfreq}_raw.fif", fmt="double", verbose="error")
    return folder / f"{sfreq}_raw.fif"


def butterworth(x, edges, kind):
    return signal.sosfiltfilt(signal.butter(4, edges, kind, fs=SFREQ, output="sos"), x, axis=0)


@pytest.mark.parametrize(
    ("passband", "edges", "kind"),
    [([1, None], 1, "highpass"), ([1, 40], [1, 40], "bandpass"), ([1, 200], 1, "highpass")],
)
def test_padding_is_dropped_then_the_whole_is_filtered_then_cut(tmp_path, passband, edges, kind):
    x = coloured_noise(0)
    padded = np.vstack([x, np.full((50, 4), 300.0), np.zeros((70, 4))])
    (plain, stopped), report = prepared(save_fif(tmp_path, padded), passband=passband)
    expected = butterworth(x, edges, kind)
    np.testing.assert_allclose(plain.x, expected[128:1128], atol=1e-6)
    np.testing.assert_allclose(
        stopped.x, butterworth(expected, [8, 13], "bandstop")[128:1128], atol=1e-6
    )
    assert any("only the high-pass" in note for note in texts(report.notes)) == (passband[1] == 200)


def test_resampling_keeps_a_low_tone_and_drops_one_that_would_alias(tmp_path):
    time = np.arange(5120)[:, None] / 512
    x = np.sin(2 * np.pi * time * [3, 5, 7, 20]) + np.sin(2 * np.pi * 100 * time)
    (plain, _), _ = prepared(save_fif(tmp_path, x, 512), resample=128, passband=[None, None])
    expected = np.sin(2 * np.pi * time[512::4][:1000] * [3, 5, 7, 20])
    np.testing.assert_allclose(plain.x, expected, atol=0.01)


@pytest.mark.parametrize(
    ("value", "where", "changes", "message"),
    [
        (0, np.s_[:, 1], {}, "channel Cz is flat"),
        (np.nan, np.s_[640, 2], {}, "channel Pz holds NaN"),
        (0, np.s_[1100:], {}, "too short: it has 972 samples"),
        (0, np.s_[:0], {"channels": ["Fz", "O1"]}, "channel O1 is missing"),
    ],
)
def test_a_bad_recording_is_named_with_its_cause(tmp_path, value, where, changes, message):
    x = coloured_noise(0)
    x[where] = value
    segments, report = prepared(save_fif(tmp_path, x), **changes)
    assert not segments
    with pytest.raises(InputError, match=f"_raw.fif: .*{message}"):
        check_cohort([report], CohortRules())


def test_an_average_reference_lowers_the_rank_despite_16_bit_rounding(tmp_path):
    x = coloured_noise(0)
    write_edf(tmp_path / "full.edf", x, SFREQ, CHANNELS)
    write_edf(tmp_path / "average.edf", x - x.mean(axis=1, keepdims=True), SFREQ, CHANNELS)
    assert prepared(tmp_path / "full.edf")[0][0].dependence.rank == 4
    assert prepared(tmp_path / "average.edf")[0][0].dependence.rank == 3


def test_a_rank_problem_names_only_the_channels_involved(tmp_path):
    x = coloured_noise(0)
    x[:, 3] = (x[:, 0] + x[:, 2]) / 2
    write_edf(tmp_path / "interpolated.edf", x, SFREQ, CHANNELS)
    problem = prepared(tmp_path / "interpolated.edf")[0][0].dependence.deficient[0].note
    assert problem.endswith(f"leave 1 of these out: {CHANNELS[0]}, {CHANNELS[2]}, {CHANNELS[3]}")


def test_oversampling_is_noted_even_under_noise_on_the_reference(tmp_path):
    x = coloured_noise(0)
    smooth = butterworth(x, 15, "lowpass") + coloured_noise(1)[:, :1] / 50
    assert "oversampled" in prepared(save_fif(tmp_path, smooth))[0][0].notes[0].note
    assert not prepared(save_fif(tmp_path, x, 130))[0][0].notes


def test_mixed_rates_are_refused_until_resampled(tmp_path):
    files = [save_fif(tmp_path, coloured_noise(0, 3000), sfreq) for sfreq in (128, 256)]
    with pytest.raises(InputError, match="Set `resample: 128`"):
        check_cohort([prepared(file)[1] for file in files], CohortRules())
    check_cohort([prepared(file, resample=128)[1] for file in files], CohortRules())


def test_a_loop_of_bipolar_channels_is_named_even_where_the_samples_hide_it(tmp_path):
    labels = ["Fp1-F7", "F7-O1", "Fp1-O1", "Fp1-O2"]
    write_edf(tmp_path / "a.edf", coloured_noise(0), SFREQ, labels)
    preparation = Preparation(labels, 1000, [1, None], None, {"v": Variant()})
    preparation = replace(preparation, quality_checks=QualityChecks(rank=True))
    (segment,), _ = prepare(Source("s", "c", str(tmp_path / "a.edf"), 0), preparation)
    (note,) = texts(segment.remarks)
    assert note.endswith("is noise; leave out Fp1-O1")
