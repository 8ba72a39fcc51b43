import pickle

import edfio
import h5py
import mne
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import eeginfo
from eeginfo.measures import lz1
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, SHARED, coloured_noise, needs_shared, texts

X = coloured_noise(0, samples=640).round(3)


def read(path, channels=None, **source):
    preparation = Preparation(channels, None, [None, None], None, {"v": Variant()})
    segments, report = prepare(Source("s", "", str(path), 0, **source), preparation)
    return segments[0].x if segments else None, report


def write(folder, suffix, x, sfreq=SFREQ):
    path = folder / f"r_raw.{suffix}"
    raw = mne.io.RawArray(x.T / 1e6, mne.create_info(CHANNELS, sfreq, "eeg"), verbose="error")
    if suffix == "fif":
        raw.save(path, verbose="error")
    elif suffix == "npy":
        np.save(path, x.T)
    elif suffix == "mat":
        scipy.io.savemat(
            path, {"eeg": {"data": x.T, "Fs": sfreq, "labels": np.array(CHANNELS, object)}}
        )
    elif suffix == "73.mat":
        with h5py.File(path, "w", userblock_size=512) as file:
            for name, value in {"data": x, "srate": [[float(sfreq)]]}.items():
                file.create_dataset(name, data=value).attrs["MATLAB_class"] = np.bytes_("double")
        with path.open("r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    elif suffix == "csv":
        timed = np.column_stack([np.arange(len(x)) / sfreq, x])
        np.savetxt(path, timed, "%.6f", ",", header=",".join(["time", *CHANNELS]), comments="")
    else:
        raw.export(path, verbose="error")
    return path


@pytest.mark.parametrize("origin", ["noise", pytest.param("real", marks=needs_shared)])
@pytest.mark.parametrize(
    "suffix", ["edf", "bdf", "vhdr", "set", "fif", "mat", "73.mat", "npy", "csv"]
)
def test_every_format_gives_the_same_measures(tmp_path, suffix, origin):
    x, sfreq = X, SFREQ
    if origin == "real":
        x, sfreq = read(SHARED / "data/eyes/S001R01.edf", CHANNELS)[0][:9600], 160
    nameless = suffix in ("npy", "73.mat")
    path = write(tmp_path, suffix, x, sfreq)
    found, report = read(
        path, None if nameless else CHANNELS, sfreq=sfreq if suffix == "npy" else None
    )
    assert (report.sfreq, report.notes) == (sfreq, [])
    precision = 2**-16 if suffix == "edf" else 1e-6
    np.testing.assert_allclose(found, x, atol=precision * np.ptp(x))
    assert eeginfo.bic_order(found, 12) == eeginfo.bic_order(x, 12)
    assert lz1.compute(found, sfreq) == pytest.approx(lz1.compute(x, sfreq), abs=1)
    for measure in (eeginfo.neural_complexity, eeginfo.integrated_synergy):
        assert measure(found) == pytest.approx(measure(x), rel=20 * precision)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    marks=st.sampled_from(
        [(",", "."), ("\t", "."), ("\t", ","), (";", ","), (";", "."), (" ", "."), ("  ", ",")]
    ),
    named=st.booleans(),
    extras=st.lists(st.sampled_from(["index", "time", "marker"]), unique=True),
    transposed=st.booleans(),
    rate_line=st.sampled_from(["# Sampling rate: 128 Hz", "%Sample Rate = 128.0", "fs=128", ""]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    trailing=st.booleans(),
)
def test_text_reads_the_same_however_it_is_written(
    tmp_path_factory, marks, named, extras, transposed, rate_line, ending, encoding, trailing
):
    (separator, decimal), count = marks, np.arange(len(X))
    others = {"index": count, "time": 7 + count / SFREQ, "marker": (count % 200 == 50) * 3}
    columns = {name: others[name] for name in extras if name != "marker"} | dict(
        zip(CHANNELS, X.T, strict=True)
    )
    columns |= {"marker": others["marker"]} if "marker" in extras else {}
    cells = [
        [name] * named + [f"{v:.7g}".replace(".", decimal) for v in values]
        for name, values in columns.items()
    ]
    rows = cells if transposed else zip(*cells, strict=True)
    lines = [
        "# Müller's lab",
        rate_line,
        *(separator.join(row) + separator * trailing for row in rows),
        "",
    ]
    path = tmp_path_factory.mktemp("text") / "r.txt"
    path.write_bytes(ending.join(lines).encode(encoding))

    found, report = read(path, sfreq=None if rate_line or "time" in extras else SFREQ)
    assert not report.problems
    assert report.sfreq == SFREQ
    order = [CHANNELS.index(name) for name in report.channels] if named else slice(None)
    np.testing.assert_allclose(found, X[:, order])


@pytest.mark.parametrize(
    ("header", "times", "outcome"),
    [
        ("time (ms)", np.arange(640) * 4.0, 250),
        ("time", np.arange(640) * 4.0, "rate is unknown"),
        ("time", np.arange(640), "rate is unknown"),
        ("timestamp", (1.7e9 + np.arange(640) / 256).round(3), 256),
        ("time", np.arange(640) / 173.61, 173.61),
        ("# fs: 200\ntime", np.arange(640) / 250, "its time column runs at 250 Hz"),
    ],
)
def test_a_rate_is_read_from_times_but_never_guessed(tmp_path, header, times, outcome):
    rows = np.column_stack([times, X])
    np.savetxt(tmp_path / "r.csv", rows, "%.6f", ",", header=f"{header},a,b,c,d", comments="")
    _, report = read(tmp_path / "r.csv")
    if isinstance(outcome, str):
        assert outcome in str(report.problems[0])
    else:
        assert report.sfreq == pytest.approx(outcome, rel=1e-6)


@pytest.mark.parametrize(("name", "scale"), [("time", SFREQ), ("sample", 1)])
@pytest.mark.parametrize("lost", [1, 300])
def test_dropped_samples_are_a_join(tmp_path, name, scale, lost):
    count = np.r_[0:200, 200 + lost : 640 + lost]
    rows = np.column_stack([count / scale, X])
    np.savetxt(tmp_path / "r.csv", rows, "%.5f", ",", header=f"{name},a,b,c,d", comments="")
    np.testing.assert_allclose(read(tmp_path / "r.csv", sfreq=SFREQ)[0], X[200:])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1,2,3", "line 301 has 3 cells"),
        ("#VALUE!,2,3,4", "line 301 has '#VALUE!'"),
        ("1,,3,4", "channel 2 holds NaN"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, message):
    lines = [",".join(map(str, row)) for row in X]
    lines[300] = line
    (tmp_path / "r.csv").write_text("\n".join(lines))
    assert message in str(read(tmp_path / "r.csv", sfreq=SFREQ)[1].problems[0])


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("index", [False, True])
def test_the_numbering_that_pandas_adds_is_no_sample(tmp_path, transposed, index):
    pd.DataFrame(X.T if transposed else X).to_csv(tmp_path / "r.csv", index=index)
    np.testing.assert_allclose(read(tmp_path / "r.csv", sfreq=SFREQ)[0], X)


def test_thousands_separators_are_not_taken_for_decimal_commas(tmp_path):
    (tmp_path / "r.tsv").write_text(
        "\n".join("\t".join(f"{v:,.0f}" for v in row) for row in 50 * X)
    )
    assert "thousands separator" in str(read(tmp_path / "r.tsv", sfreq=SFREQ)[1].problems[0])


def test_units_come_from_the_names_or_the_sheet_and_odd_ones_are_flagged(tmp_path):
    np.savetxt(
        tmp_path / "mv.csv",
        X / 1e3,
        delimiter=",",
        header="a (mV),b (mV),c [mV],d (mV)",
        comments="",
    )
    np.testing.assert_allclose(read(tmp_path / "mv.csv", list("abcd"), sfreq=SFREQ)[0], X)
    np.save(tmp_path / "v.npy", X / 1e6)
    assert "implausible amplitude" in read(tmp_path / "v.npy", sfreq=SFREQ)[1].notes[0].note
    np.testing.assert_allclose(read(tmp_path / "v.npy", sfreq=SFREQ, unit="V")[0], X)


def test_clipping_is_measured(tmp_path):
    x = X.copy()
    x[100:132, 1] = x[:, 1].max() + 1
    _, report = read(write(tmp_path, "fif", x))
    assert report.clipped_share == 32 / 640
    assert "channel Cz is clipped" in report.notes[0].note


def test_nothing_is_unpickled(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{"a": 1}], dtype=object))
    (tmp_path / "pickle.npy").write_bytes(pickle.dumps(X))
    for name in ("objects.npy", "pickle.npy"):
        assert "never loaded" in str(read(tmp_path / name, sfreq=SFREQ)[1].problems[0])


def test_one_of_several_matrices_must_be_named(tmp_path):
    scipy.io.savemat(tmp_path / "r.mat", {"open": X, "closed": -X})
    assert "several matrices" in str(read(tmp_path / "r.mat", sfreq=SFREQ)[1].problems[0])
    np.testing.assert_allclose(read(tmp_path / "r.mat", sfreq=SFREQ, variable="closed")[0], -X)


def test_a_missing_companion_is_named(tmp_path):
    write(tmp_path, "vhdr", X)
    (tmp_path / "r_raw.eeg").unlink()
    assert "names r_raw.eeg, which is not beside it" in str(
        read(tmp_path / "r_raw.vhdr")[1].problems[0]
    )


@pytest.mark.parametrize(
    ("offset", "field", "cut", "message", "samples"),
    [
        (236, b"5", 100, "as far as it goes", 512),
        (236, b"-1", 0, "record count is -1", 640),
        (236, b"99999999", 0, "as far as it goes", 640),
        (252, b"4000", 0, "claims 4000 channels", 0),
        (256 + 216 * 4, b"99999999", 0, "does not hold even one record", 0),
    ],
)
def test_an_edf_header_is_checked_against_the_file(tmp_path, offset, field, cut, message, samples):
    write_edf(tmp_path / "r.edf", X, SFREQ, CHANNELS)
    content = bytearray((tmp_path / "r.edf").read_bytes())
    content[offset : offset + len(field)] = field
    (tmp_path / "r.edf").write_bytes(content[: len(content) - cut])
    found, report = read(tmp_path / "r.edf", CHANNELS)
    assert message in str((report.problems + texts(report.notes))[0])
    if samples:
        np.testing.assert_allclose(found, X[:samples], atol=0.01)


def test_an_array_that_claims_too_much_is_refused_unread(tmp_path):
    with (tmp_path / "r.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (10**11, 64)}
        )
    assert "claims more values" in str(read(tmp_path / "r.npy", sfreq=SFREQ)[1].problems[0])
    with h5py.File(write(tmp_path, "73.mat", X), "a") as file:
        file.create_dataset("huge", (10**10, 64), "f8", chunks=True)
    assert "past the limit" in str(read(tmp_path / "r_raw.73.mat")[1].problems[0])


def test_channels_of_a_slower_rate_are_not_upsampled(tmp_path):
    signals = [edfio.EdfSignal(X[:, i], SFREQ, label=name) for i, name in enumerate(CHANNELS)]
    edfio.Edf([*signals, edfio.EdfSignal(X[:, :2].ravel(), 2 * SFREQ, label="T7")]).write(
        tmp_path / "r.edf"
    )
    assert read(tmp_path / "r.edf", CHANNELS)[0].shape == X.shape
    assert "128 Hz: Fz; 256 Hz: T7" in str(read(tmp_path / "r.edf", ["Fz", "T7"])[1].problems[0])
