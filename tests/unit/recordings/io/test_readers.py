"""Each reader returns the samples and metadata from which its test file was written."""

import importlib
import importlib.util
import os
import signal
import struct
from datetime import datetime, timedelta

import edfio
import mne
import numpy as np
import pytest
import scipy.io

from eeginfo.recordings.io.annotations import find_boundaries
from eeginfo.recordings.io.companions import recording_files
from eeginfo.recordings.io.files import open_recording
from eeginfo.recordings.io.formats.edf import read_edf_events
from eeginfo.recordings.io.formats.mne_readers import FORMATS
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from support import CHANNELS, SFREQ, coloured_noise

X = coloured_noise(0, samples=1280).round(2)
N = np.arange(len(X))
NAMES = np.array(CHANNELS, object)


def read(path, channels=CHANNELS, **source):
    preparation = Preparation(channels, None, [None, None], None, {"v": Variant()})
    segments, report = prepare(Source("s", "", str(path), 0, **source), preparation)
    return segments[0].x if segments else None, report


def opened(path, **source):
    return open_recording(Source("s", "", str(path), 0, **source))


def edf(folder, *others, x=X, unit="uV", suffix="edf", annotations=None):
    file, trace = (edfio.Bdf, edfio.BdfSignal) if suffix == "bdf" else (edfio.Edf, edfio.EdfSignal)
    signals = [
        trace(c, SFREQ, label=n, physical_dimension=unit)
        for n, c in zip(CHANNELS, x.T, strict=True)
    ]
    file([*signals, *others], annotations=annotations).write(folder / f"r.{suffix}")
    return folder / f"r.{suffix}"


def patch(path, offset, field):
    content = path.read_bytes()
    path.write_bytes(content[:offset] + field + content[offset + len(field) :])


def text(folder, header, *columns):
    rows = (",".join(map(str, cells)) for cells in zip(*columns, strict=True))
    (folder / "r.csv").write_text("\n".join([header, *rows, ""]))
    return folder / "r.csv"


def mat(folder, content):
    scipy.io.savemat(folder / "r.mat", content)
    return folder / "r.mat"


def cell(*members):
    array = np.empty(len(members), object)
    for index, member in enumerate(members):
        array[index] = member
    return array


def eeglab(events):
    places = np.array([(name,) for name in CHANNELS], [("labels", object)])
    event = np.array(events, [("type", object), ("latency", object)])
    fields = {"data": X.T, "srate": float(SFREQ), "nbchan": 4.0, "trials": 1.0, "xmin": 0.0}
    return fields | {"pnts": float(len(X)), "chanlocs": places, "event": event}


@pytest.mark.parametrize("suffix", ["edf", "bdf"])
def test_edf_samples_and_annotations_equal_those_of_mne(tmp_path, suffix):
    notes = [edfio.EdfAnnotation(1.5, 2, "Ruhe ü"), edfio.EdfAnnotation(7, None, "tone")]
    path = edf(tmp_path, x=X / 1e3, unit="mV", suffix=suffix, annotations=notes)
    raw, recording = mne.io.read_raw(path, verbose="error"), opened(path)
    np.testing.assert_array_equal(
        recording.read([3, 1], 77, 900), raw.get_data([3, 1], 77, 900).T * 1e6
    )
    assert read_edf_events(path) == [(1.5, 2, "Ruhe ü"), (7, 0, "tone")]


def test_a_hypnogram_gives_events_and_is_no_recording(tmp_path):
    edfio.Edf([], annotations=[edfio.EdfAnnotation(60, 30, "N2")]).write(tmp_path / "h.edf")
    assert read_edf_events(tmp_path / "h.edf") == [(60, 30, "N2")]
    assert "only annotations" in str(read(tmp_path / "h.edf")[1].problems[0])


@pytest.mark.parametrize(("offset", "field"), [(176, b"25.00.99"), (8, b"a b c d e=f=g")])
def test_edf_fields_that_no_result_needs_may_be_wrong(tmp_path, offset, field):
    patch(edf(tmp_path), offset, field)
    np.testing.assert_allclose(read(tmp_path / "r.edf")[0], X, atol=0.01)


def test_a_signal_without_samples_is_passed_over(tmp_path):
    path = edf(tmp_path, edfio.EdfSignal(X[:, 0], SFREQ, label="unused"))
    content = path.read_bytes()
    records = np.frombuffer(content, "V256", offset=6 * 256).reshape(-1, 5)
    path.write_bytes(content[: 6 * 256] + records[:, :4].tobytes())
    patch(path, 256 + 216 * 5 + 8 * 4, b"0  ")
    np.testing.assert_allclose(read(path)[0], X, atol=0.01)


@pytest.mark.parametrize(
    ("field", "sheet", "scale", "note"),
    [
        (b"UV", None, 1, ""),
        (b"\xc2\xb5V", None, 1, ""),
        (b"millivol", "mV", 1e3, ""),
        (b"", "mV", 1e3, ""),
        (b"", None, 1, "taken to be in µV"),
        (b"uV", "mV", 1, "unit mV is not used"),
    ],
)
def test_an_edf_unit_comes_from_the_file_or_else_the_sheet(tmp_path, field, sheet, scale, note):
    patch(edf(tmp_path, x=X / scale), 256 + 96 * 4, field.ljust(8) * 4)
    found, report = read(tmp_path / "r.edf", unit=sheet)
    np.testing.assert_allclose(found, X, atol=0.01)
    assert note in report.notes[0].note if note else not report.notes


def test_a_repeated_label_beside_a_slow_channel(tmp_path):
    others = [edfio.EdfSignal(-X[:, 0], SFREQ, label="Cz", physical_dimension="uV")]
    path = edf(tmp_path, *others, edfio.EdfSignal(np.arange(10.0), 1, label="Pulse"))
    np.testing.assert_allclose(read(path, ["Cz-1", "Cz-0"])[0], X[:, :2] * [-1, 1], atol=0.01)


@pytest.mark.parametrize("resting", [0, 0x1CFF00])
def test_biosemi_triggers_are_annotations_and_a_pause_is_a_join(tmp_path, resting):
    status = np.full(len(X), float(resting))
    status[200:210] += 7
    status[600:610] += 9
    status[(N < SFREQ) | (N // SFREQ == 8)] += 2**16
    line = edfio.BdfSignal(status, SFREQ, label="Status", physical_range=(-(2**23), 2**23 - 1))
    path = edf(tmp_path, line, suffix="bdf")
    found, _ = read(path, annotation="7", other_annotations=["9"])
    np.testing.assert_allclose(found, X[200:600], atol=0.01)
    assert find_boundaries(opened(path)) == [8 * SFREQ]
    assert "it has 7, 9" in str(read(path, annotation="8")[1].problems[0])


def test_a_held_trigger_lasts_as_long_as_it_is_held(tmp_path):
    info = mne.create_info([*CHANNELS, "STI 014"], SFREQ, ["eeg"] * 4 + ["stim"])
    raw = mne.io.RawArray(np.c_[X / 1e6, 3 * (N // 300 == 1)].T, info, verbose="error")
    raw.save(tmp_path / "r_raw.fif", verbose="error")
    np.testing.assert_allclose(
        read(tmp_path / "r_raw.fif", annotation="3")[0], X[300:600], atol=1e-3
    )


def test_fif_epochs_are_known_by_their_content(tmp_path):
    info = mne.create_info(CHANNELS, SFREQ, "eeg")
    epochs = mne.EpochsArray(X.reshape(2, -1, 4).swapaxes(1, 2) / 1e6, info, verbose="error")
    epochs.save(tmp_path / "r.fif", verbose="error")
    np.testing.assert_allclose(read(tmp_path / "r.fif")[0], X[:640], atol=1e-3)


@pytest.mark.parametrize("suffix", ["set", "mat"])
@pytest.mark.parametrize(("cut", "first"), [("boundary", 300), (-99.0, 301), ("-99", 302)])
def test_an_eeglab_cut_lies_between_two_samples(tmp_path, suffix, cut, first):
    fields = eeglab([(cut, first + 0.5), (5.0, 1001.0)]) | {"icaact": X.T[::-1]}
    path = mat(tmp_path, {"EEG": fields}).rename(tmp_path / f"r.{suffix}")
    np.testing.assert_allclose(read(path)[0], X[first:], atol=1e-3)
    np.testing.assert_allclose(read(path, annotation="5")[0], X[1000:], atol=1e-3)


def test_fieldtrip_trials_take_the_names_and_the_times_beside_them(tmp_path):
    parts = [X[:300], X[300:1000], X[1000:]]
    data = {"elec": {"label": NAMES[::-1], "chanpos": np.ones((60, 3))}}
    data |= {"hdr": {"Fs": 2048.0, "label": NAMES[::-1]}, "label": NAMES}
    data |= {"trial": cell(*(part.T for part in parts)), "trialinfo": [[1], [1], [2]]}
    data |= {"time": cell(*(np.arange(len(part)) / SFREQ for part in parts))}
    path = mat(tmp_path, {"study": {"clean": data}})
    found, report = read(path)
    np.testing.assert_allclose(found, parts[1])
    assert report.sfreq == SFREQ
    np.testing.assert_allclose(read(path, annotation="2")[0], parts[2])


@pytest.mark.parametrize("variable", ["task", "task.x", "runs(2).x"])
def test_each_matrix_has_the_names_and_the_rate_of_its_own_struct(tmp_path, variable):
    rows = [(-X, 500.0, NAMES[::-1]), (X, 128.0, NAMES)]
    rest, task = ({"x": x, "info": {"fs": fs, "labels": names}} for x, fs, names in rows)
    runs = np.array(rows, [("x", object), ("fs", object), ("labels", object)])
    found, report = read(
        mat(tmp_path, {"rest": rest, "task": task, "runs": runs}), variable=variable
    )
    np.testing.assert_allclose(found, X)
    assert report.sfreq == 128


def test_a_rate_is_not_borrowed_from_another_matrix(tmp_path):
    path = mat(tmp_path, {"a": {"x": X, "fs": 500.0}, "b": {"x": X}})
    assert "rate is unknown" in str(read(path, None, variable="b")[1].problems[0])


@pytest.mark.parametrize(
    "count",
    [
        lambda n: 2 * n % 256,
        lambda n: 3 * n % 200,
        lambda n: 255 - n % 256,
        lambda n: n % 8,
        lambda n: n // 2 % 101,
        lambda n: 5 * n,
        lambda n: n % 64 / 4,
    ],
)
def test_a_counter_is_no_channel_and_shows_lost_samples(tmp_path, count):
    path = text(tmp_path, "", count(N + 6 * (N >= 100)), *X.T)
    np.testing.assert_allclose(read(path, None, sfreq=SFREQ)[0], X[100:])


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%f+01:00",
        "%d.%m.%Y %H:%M:%S.%f",
        "%m/%d/%y %I:%M:%S.%f %p",
        "%H:%M:%S:%f",
        "%M:%S.%f",
        "%d %b %Y %H:%M:%S",
    ],
)
def test_times_as_text_give_the_rate_and_gaps_across_midnight(tmp_path, form):
    start = datetime(2021, 12, 31, 23, 59, 50)
    times = [(start + timedelta(seconds=n / SFREQ + 4 * (n >= 256))).strftime(form) for n in N]
    path = text(tmp_path, "when,Fz,Cz,Pz,Oz", times, *X.T)
    found, report = read(path)
    np.testing.assert_allclose(found, X[256:])
    assert (report.sfreq, report.start) == (SFREQ, pytest.approx(6, abs=0.01))
    assert "runs at 128 Hz" in str(read(path, sfreq=256)[1].problems[0])


def test_whole_seconds_do_not_hide_the_gap_that_finer_times_show(tmp_path):
    times = (N + 9 * (N >= 300)) / SFREQ
    path = text(tmp_path, "seconds,time (ms),Fz,Cz,Pz,Oz", times // 1, 1000 * times, *X.T)
    assert find_boundaries(opened(path)) == [300]


def test_a_row_of_totals_is_no_sample(tmp_path):
    times = [*(f"8:00:{n / SFREQ:06.3f}" for n in N), "Total"]
    path = text(tmp_path, "when,Fz,Cz,Pz,Oz", times, *np.vstack([X, X.sum(axis=0)]).T)
    np.testing.assert_allclose(read(path)[0], X)


@pytest.mark.parametrize("times", [[f"9:{n // 60:02}:{n % 60:02}" for n in N], 1.6e9 + N])
def test_one_row_a_second_is_no_eeg(tmp_path, times):
    path = text(tmp_path, "timestamp,Fz,Cz,Pz,Oz", times, *X.T)
    assert "runs at 1 Hz" in str(read(path, sfreq=256)[1].problems[0])
    assert "too slow for EEG" in str(read(path)[1].problems[0])


def test_a_column_of_trial_numbers_gives_joins(tmp_path):
    path = text(tmp_path, "Fz,Cz,Pz,Oz,Trial", *X.T, N // 500)
    assert find_boundaries(opened(path, sfreq=SFREQ)) == [500, 1000]


def test_event_rows_are_annotations_and_samples_may_omit_their_cell(tmp_path):
    path = text(tmp_path, "Time,Theta_Fz,Fz,Cz,Pz,Oz,Elements", N / SFREQ, X[::-1, 0], *X.T)
    lines = path.read_text().splitlines()
    lines.insert(401, f"{400 / SFREQ},,,,,,go")
    path.write_text("\n".join(lines))
    _, report = read(path, None)
    assert (report.channels, report.samples, report.notes) == (sorted(CHANNELS), len(X), [])
    np.testing.assert_allclose(read(path, annotation="go")[0], X[400:])


def test_a_header_that_does_not_fit_is_not_dropped_in_silence(tmp_path):
    _, report = read(text(tmp_path, "Time,Fz,Cz,Pz,Oz", *X.T), None, sfreq=SFREQ)
    assert "5 names for 4 columns" in report.notes[0].note


@pytest.mark.parametrize(("row", "kept"), [(0, np.s_[:]), (40, np.s_[40:])])
def test_a_row_of_zeros_is_a_placeholder_if_the_signal_has_an_offset(tmp_path, row, kept):
    path = text(tmp_path, "Fz,Cz,Pz,Oz", *np.insert(X + 2000, row, 0, axis=0).T)
    np.testing.assert_allclose(read(path, sfreq=SFREQ)[0], X[kept] + 2000)


@pytest.mark.parametrize(
    ("kind", "per_microvolt"), [("<i2", 1), ("<i2", 64), ("<i4", 1), ("<i4", 4096)]
)
def test_the_width_of_neuroscan_samples_is_found(tmp_path, kind, per_microvolt):
    counts = (X * per_microvolt).round()
    body, path = counts.astype(kind).tobytes(), tmp_path / "r.cnt"
    path.write_bytes(bytes(1200) + body + b"\1" + bytes(8))
    patch(path, 370, struct.pack("<H4xH", 4, SFREQ))
    patch(path, 886, struct.pack("<i", 1200 + len(body)))
    for index, name in enumerate(CHANNELS):
        layout = (name.encode(), index**2, index, 204.8, 1 / per_microvolt)
        patch(path, 900 + 75 * index, struct.pack("<19s2f32xf8xf", *layout))
    np.testing.assert_allclose(read(path)[0], counts / per_microvolt, rtol=1e-6)


def test_nicolet_is_read_with_its_header(tmp_path):
    fields = {"start_ts": "2020-02-02 10:00:00.000", "num_samples": len(X), "sample_freq": SFREQ}
    fields |= {"conversion_factor": 0.01, "num_channels": 4, "elec_names": "[Fz,Cz,Pz,Oz]"}
    (tmp_path / "r.head").write_text("".join(f"{key}={value}\n" for key, value in fields.items()))
    (100 * X).round().astype("<i2").tofile(tmp_path / "r.data")
    np.testing.assert_allclose(read(tmp_path / "r.data")[0], X, atol=1e-4)


def test_an_xdf_stream_comes_with_its_names_units_markers_and_gaps(tmp_path):
    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def stream(number, fields, stamps, values):
        header = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        samples = b"".join(
            struct.pack("<Bd", 8, t) + v for t, v in zip(stamps, values, strict=True)
        )
        stream_id = struct.pack("<I", number)
        head = chunk(2, stream_id + f"<info><name>s{number}</name>{header}</info>".encode())
        return head + chunk(3, stream_id + struct.pack("<BI", 4, len(stamps)) + samples)

    named = "".join(f"<channel><label>{n}</label><unit>millivolts</unit></channel>" for n in NAMES)
    eeg = {"type": "EEG", "channel_count": 4, "nominal_srate": SFREQ, "channel_format": "double64"}
    cues = {"type": "Markers", "channel_count": 1, "nominal_srate": 0, "channel_format": "string"}
    eeg["desc"], stamps = f"<channels>{named}</channels>", 50 + N / SFREQ + 0.25 * (N >= 200)
    content = b"XDF:" + stream(1, cues, [stamps[900]], [b"\1\2go"])
    (tmp_path / "r.xdf").write_bytes(content + stream(2, eeg, stamps, map(bytes, X / 1e3)))
    np.testing.assert_allclose(read(tmp_path / "r.xdf")[0], X[200:])
    np.testing.assert_allclose(read(tmp_path / "r.xdf", annotation="go")[0], X[900:])


def test_every_suffix_that_mne_knows_has_a_reader_or_a_reason(tmp_path):
    for suffix in importlib.import_module("mne.io._read_raw")._get_supported():
        if suffix != ".mefd":
            (tmp_path / f"r{suffix}").write_bytes(bytes(range(256)))
        (problem,) = read(tmp_path / f"r{suffix}")[1].problems
        assert problem.kind != "unknown_format"
    assert all(hasattr(mne.io, f.reader) for f in FORMATS.values() if isinstance(f.reader, str))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("r.edf", b"", "is empty"),
        ("r.set", b"version https://git-lfs.github.com/spec/v1\n", "was not fetched"),
        ("r.eeg", bytes(99), "list its .vhdr"),
        ("r.dat", bytes(99), "header of a Curry file"),
        ("r.nwb", bytes(99), "NWB is not read"),
        ("r.trc", bytes(99), "Micromed files are not read"),
        ("r.xyz", bytes(99), "'.xyz' are not read"),
    ],
)
def test_a_refusal_names_the_true_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    assert cause in str(read(tmp_path / name)[1].problems[0])


def test_a_missing_package_is_named(tmp_path, monkeypatch):
    (tmp_path / "r.mff").mkdir()
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert "pip install mffpy" in str(read(tmp_path / "r.mff")[1].problems[0])


def dying_reader(path):
    os.kill(os.getpid(), signal.SIGKILL)


def test_a_reader_that_dies_makes_only_its_recording_bad(tmp_path, monkeypatch):
    (tmp_path / "r.cnt").write_bytes(b"RIFF" + bytes(99))
    monkeypatch.setattr(mne.io, "read_raw_ant", dying_reader)
    assert "its reader crashed" in str(read(tmp_path / "r.cnt")[1].problems[0])


@pytest.mark.parametrize(
    "names",
    [
        "r.cdt r.cdt.dpa r.cdt.ceo",
        "r.1.dap r.1.dat r.1.rs3 r.1.cef",
        "r.EEG r.21E r.PNT r.LOG",
        "r.data r.head",
        "r.lay old.dat",
        "r.ahdr a.eeg a.amrk",
        "r.set old.fdt",
        "r_raw.fif r_raw-1.fif r_raw-2.fif",
        "sub-1_split-01_meg.fif sub-1_split-02_meg.fif",
        "r_meg.bin r_meg.json r_channels.tsv r_positions.tsv",
    ],
)
def test_companions_are_inputs(tmp_path, names):
    files = [tmp_path / name for name in names.split()]
    for file in [*files, *(tmp_path / f"other.{suffix}" for suffix in ("set", "fdt", "dat"))]:
        file.write_text("File=C:\\eeg\\old.dat\nDataFile=a.eeg\nMarkerFile=a.amrk\n")
    assert sorted(recording_files(str(files[0]))) == sorted(map(str, files))
