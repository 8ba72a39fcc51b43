"""A Recording keeps the filters, units, reference and timing that its file and sidecars state."""

import json

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from artefacts import CAP
from eeginfo.errors import InputError
from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.cleaning_settings import CleaningSettings
from eeginfo.recordings.io.formats.mne_objects import ctf_trial_boundaries
from eeginfo.recordings.io.formats.timing import fit_timing
from eeginfo.recordings.io.recording import Filters, Recording
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.quality.notices import acquisition_warnings
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise

X = coloured_noise(0)


def opened(path, channels=None, **source):
    preparation = Preparation(channels, None, (None, None), None, {})
    return open_selection(Source("s", "c", str(path), 0, **source), preparation).recording


@pytest.mark.parametrize(
    ("text", "filters"),
    [
        ("HP:0.1Hz LP:75Hz N:50Hz", Filters(0.1, 75)),
        ("HP: DC; LP: 417 Hz", Filters(None, 417)),
        ("HP:0,53 LP:1.5kHz", Filters(0.53, 1500)),
        ("HP:0.3s LP:0Hz", Filters()),
        ("", Filters()),
    ],
)
def test_an_edf_keeps_its_filters_and_units_at_the_rate_of_slower_channels(tmp_path, text, filters):
    signals = [
        edfio.EdfSignal(X[:, 0], SFREQ, label="Fz", physical_dimension="uV"),
        edfio.EdfSignal(
            X[::2, 1], SFREQ // 2, label="Cz", physical_dimension="mV", prefiltering=text
        ),
    ]
    edfio.Edf(signals).write(tmp_path / "r.edf")
    recording = opened(tmp_path / "r.edf", ["Cz"])
    assert recording.sfreq == SFREQ // 2
    assert (recording.units, recording.filters) == ({0: "uV", 1: "mV"}, {0: Filters(), 1: filters})


def test_mne_epochs_keep_their_filters_reference_positions_and_trials(tmp_path):
    raw = mne.io.RawArray(X.T / 1e6, mne.create_info(CHANNELS, SFREQ, "eeg"), verbose="error")
    with mne.use_log_level("error"):
        raw.set_montage("spherical_1005").filter(1, 30).set_eeg_reference()
        mne.make_fixed_length_epochs(raw, 5).save(tmp_path / "r-epo.fif")
    recording = opened(tmp_path / "r-epo.fif")
    assert set(recording.filters.values()) == {Filters(1, 30)}
    assert (recording.reference, recording.frame, recording.units[0]) == ("custom", "head", "V")
    assert list(recording.positions) == CHANNELS
    assert recording.trials == [range(640), range(640, 1280)]


def test_a_sidecar_states_the_reference(tmp_path):
    path = tmp_path / "sub-01_task-rest_eeg.edf"
    write_edf(path, X, SFREQ, CHANNELS)
    path.with_suffix(".json").write_text(json.dumps({"EEGReference": "FCz"}))
    assert opened(path, bids=True).reference == "FCz"


def test_the_fit_of_a_cleaning_reads_each_sample_once(tmp_path, monkeypatch):
    x = coloured_noise(1, 30 * SFREQ, len(CAP))
    write_edf(tmp_path / "r.edf", x, SFREQ, CAP)
    reads, read = np.zeros(x.shape, dtype=int), Selection.read_channels

    def counting(selection, indices, first, stop):
        reads[first:stop, indices] += 1
        return read(selection, indices, first, stop)

    monkeypatch.setattr(Selection, "read_channels", counting)
    preparation = Preparation(
        CAP[:5], 640, (1, None), None, {}, reference="average", cleaning=CleaningSettings.of("auto")
    )
    ((cleaning, examples),) = fit_cleanings(
        [Source("s", "c", str(tmp_path / "r.edf"), 0)], preparation
    )
    assert (len(cleaning.parameters["reject"]["levels"]), len(examples)) == (5, 1)
    assert (reads == 1).all()


def prepared(path, **source):
    preparation = Preparation(CHANNELS, None, (None, None), None, {"v": Variant()})
    (segment,), report = prepare(Source("s", "c", str(path), 0, **source), preparation)
    return segment, report


def as_raw(x, kind="eeg"):
    return mne.io.RawArray(x.T, mne.create_info(CHANNELS, SFREQ, kind), verbose="error")


@pytest.mark.parametrize(
    ("fields", "passband"),
    [
        ({"SoftwareFilters": {"Lowpass": {"cutoff (Hz)": 30, "order": 4}}}, [None, 30]),
        ({"HardwareFilters": {"A": {"type": "band-pass", "freq": [0.5, "35 Hz"]}}}, [0.5, 35]),
        ({"SoftwareFilters": {"Notch": {"frequency": 50}}, "EEGReference": "n/a"}, [None, None]),
        ({"SoftwareFilters": "n/a"}, [None, None]),
    ],
)
def test_a_sidecars_filters_reach_the_measures_and_a_difference_is_named(
    tmp_path, fields, passband
):
    write_edf(path := tmp_path / "sub-01_task-rest_eeg.edf", X, SFREQ, CHANNELS)
    path.with_suffix(".json").write_text(json.dumps(fields))
    (segment, report), (_, plain) = prepared(path, bids=True), prepared(path)
    assert segment.passband == passband
    assert [n.kind for n in acquisition_warnings([report, plain])] == ["filters_differ"] * any(
        passband
    )


@pytest.mark.parametrize(
    ("name", "volts", "unit", "kind"),
    [
        ("r_raw.fif", 1, "uV", "unit_replaced"),
        ("r_raw.fif", 1e-6, "uV", "unit_unused"),
        ("r.set", 1e-12, "V", "unit_replaced"),
        ("r.vhdr", 1e-9, "mV", "unit_replaced"),
        ("r.edf", 1e-9, "mV", "unit_replaced"),
    ],
)
def test_the_sheets_unit_is_applied_or_noted_as_unused(tmp_path, name, volts, unit, kind):
    raw = as_raw(X * volts)
    (raw.save if name.endswith("fif") else raw.export)(tmp_path / name, verbose="error")
    segment, report = prepared(tmp_path / name, unit=unit)
    np.testing.assert_allclose(segment.x, X, atol=0.02)
    assert [notice.kind for notice in report.notes] == [kind]


@pytest.mark.parametrize(("kind", "scale"), [("seeg", 1e6), ("csd", 1e2), ("mag", 1e15)])
def test_microvolt_thresholds_apply_only_to_scalp_eeg(tmp_path, kind, scale):
    as_raw(X * 1000 / scale, kind).save(tmp_path / "r_raw.fif", verbose="error")
    segment, report = prepared(tmp_path / "r_raw.fif")
    np.testing.assert_allclose(segment.x, X * 1000, rtol=1e-5)
    assert report.notes == []


def test_an_unapplied_average_reference_projector_is_noted(tmp_path):
    raw = as_raw(X / 1e6).set_eeg_reference(projection=True, verbose="error")
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    raw.apply_proj(verbose="error").save(tmp_path / "b_raw.fif", verbose="error")
    (_, waiting), (_, applied) = (prepared(tmp_path / f"{name}_raw.fif") for name in "ab")
    assert [notice.kind for notice in waiting.notes] == ["average_unapplied"]
    assert "average in b_raw.fif" in next(acquisition_warnings([waiting, applied])).cause


@pytest.mark.parametrize(
    ("label", "pause", "joins"),
    [("SCLK01-177", 0, []), ("SCLK01-177", 3, [200]), ("x", 0, [100, 200])],
)
def test_ctf_trials_are_split_unless_the_clock_is_continuous(label, pause, joins):
    ticks = (np.arange(300.0) + pause * (np.arange(300) >= 200))[:, None] / 100
    recording = Recording([label], ["misc"], 100, 300, lambda _, first, stop: ticks[first:stop])
    assert ctf_trial_boundaries(recording, 100) == joins


def test_brainvision_segments_are_split_without_markers(tmp_path):
    as_raw(X / 1e6).export(path := tmp_path / "r.vhdr", verbose="error")
    text = path.read_text("utf-8").replace("DataFormat=", "SegmentDataPoints=640\nDataFormat=")
    path.write_text(text, "utf-8")
    assert len(prepared(path)[0].x) == 640


def test_one_odd_stretch_does_not_set_the_rate():
    stretches = [(1000, 256), (1200, 260), (900, 256), (1000, 256)]
    times = [40 * n + np.arange(size) / rate for n, (size, rate) in enumerate(stretches)]
    assert fit_timing(np.concatenate(times)).rate(1) == 256


@pytest.mark.parametrize(("first", "step", "rate"), [(-600, 1, 1000), (0, 4, 250), (0, 0.01, 100)])
def test_times_give_the_rate_in_seconds_or_milliseconds(tmp_path, first, step, rate):
    savemat(tmp_path / "r.mat", {"x": X.T, "times": first + step * np.arange(len(X))})
    assert opened(tmp_path / "r.mat").sfreq == rate


def test_times_that_only_count_give_no_rate(tmp_path):
    savemat(tmp_path / "r.mat", {"x": X.T, "times": np.arange(len(X))})
    with pytest.raises(InputError, match="milliseconds or the samples' numbers"):
        opened(tmp_path / "r.mat")


def test_status_bits_are_not_scaled_like_a_signal(tmp_path):
    status = np.full(len(X), 0x1C0000)
    status[2 * SFREQ], status[4 * SFREQ] = status[0] + 40, status[0] + 128
    signals = [edfio.BdfSignal(X[:, 0], SFREQ, label="Cz", physical_dimension="uV")]
    scale = {"physical_range": (-187470, 187470), "label": "Status"}
    signals.append(edfio.BdfSignal.from_digital(status.astype(np.int32), SFREQ, **scale))
    edfio.Bdf(signals).write(tmp_path / "r.bdf")
    marks = opened(tmp_path / "r.bdf", annotation="40", other_annotations=["128"]).annotations
    assert [(mark.first / SFREQ, mark.description) for mark in marks] == [(2, "40"), (4, "128")]
