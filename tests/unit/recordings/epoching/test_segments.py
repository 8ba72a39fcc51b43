"""Where a segment is cut, and what its filters may see."""

from fractions import Fraction

import edfio
import mne
import mne_bids
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from eeginfo.core.files import folder_name
from eeginfo.core.sheet import read_sheet
from eeginfo.publishing import latex
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.epoching import filters
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.segment import load_segments, segment_writer
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.studies.plan import make_plan
from support import CHANNELS, SFREQ, coloured_noise, segment_of

X = coloured_noise(0, samples=40 * SFREQ)


def high_pass(x, sfreq=SFREQ):
    return signal.sosfiltfilt(signal.butter(4, 1, "highpass", fs=sfreq, output="sos"), x, axis=0)


def as_raw(x, annotations=(), sfreq=SFREQ):
    raw = mne.io.RawArray(x.T / 1e6, mne.create_info(CHANNELS, sfreq, "eeg"), verbose="error")
    for annotation in annotations:
        raw.annotations.append(*annotation)
    return raw


def fif(folder, x, annotations=(), sfreq=SFREQ):
    as_raw(x, annotations, sfreq).save(
        folder / "r_raw.fif", fmt="double", overwrite=True, verbose="error"
    )
    return folder / "r_raw.fif"


def cut(path, start=0, annotation=None, **changes):
    defaults = {
        "channels": CHANNELS,
        "samples": 640,
        "passband": [1, None],
        "resample": None,
        "variants": {"v": Variant()},
    }
    segments, report = prepare(
        Source("s", "c", str(path), start, annotation=annotation), Preparation(**defaults | changes)
    )
    return segments[0].x if segments else None, report


def planned(config):
    plan = make_plan({"contrast": {"channels": CHANNELS, "samples": 640} | config}).studies[
        "contrast"
    ]
    return {(s.subject, s.condition): prepare(s, plan.preparation)[1] for s in plan.cohort}


def test_a_bad_annotation_moves_the_segment_and_a_join_also_stops_the_filter(tmp_path):
    found, report = cut(fif(tmp_path, X, [(3, 2, "BAD_blink")]))
    np.testing.assert_allclose(found, high_pass(X)[640:1280], atol=1e-6)
    assert report.start == 5
    assert "moved clear of BAD" in report.notes[0].note

    stepped = X + 1e4 * (np.arange(len(X)) >= 384)[:, None]
    found, report = cut(fif(tmp_path, stepped, [(3, 0, "boundary")]))
    np.testing.assert_allclose(found, high_pass(X[384:])[:640], atol=1e-6)


def test_a_gap_in_edf_plus_d_is_a_join_and_times_follow_the_clock(tmp_path):
    signals = [
        edfio.EdfSignal(c, SFREQ, label=n, physical_dimension="uV")
        for n, c in zip(CHANNELS, X[:2560].T, strict=True)
    ]
    content = edfio.Edf(signals, annotations=[edfio.EdfAnnotation(14, None, "go")]).to_bytes()
    content = content.replace(b"EDF+C", b"EDF+D")
    for second in range(10, 20):  # the second half resumes at 50 s
        content = content.replace(b"+%d\x14" % second, b"+%d\x14" % (second + 40))
    (tmp_path / "r.edf").write_bytes(content)
    found, report = cut(tmp_path / "r.edf", start=7)
    np.testing.assert_allclose(found, high_pass(X[1280:2560])[:640], atol=0.01)
    assert report.start == 50
    assert cut(tmp_path / "r.edf", annotation="go")[1].start == 54
    assert "1 gap" in str(cut(tmp_path / "r.edf", samples=1500)[1].problems[0])


def test_padding_at_the_start_and_in_the_middle_is_avoided(tmp_path):
    x = X.copy()
    x[:100], x[500:600] = 0, 7
    np.testing.assert_allclose(cut(fif(tmp_path, x))[0], high_pass(x[600:])[:640], atol=1e-6)


def test_the_first_stretch_under_an_amplitude_is_found(tmp_path):
    x = X.copy()
    x[[300, 800], 2] += 900
    found, report = cut(fif(tmp_path, x), max_amplitude=300)
    assert report.start == 801 / SFREQ
    np.testing.assert_allclose(found, high_pass(x)[801:1441], atol=1e-6)


@pytest.mark.parametrize("rate", [None, 100, 160])
def test_a_segment_of_a_long_record_equals_filtering_the_whole(tmp_path, rate):
    x = coloured_noise(1, 200 * 256) + 5e4
    variants = {"v": Variant(stopband=[8, 13])}
    found, _ = cut(fif(tmp_path, x, sfreq=256), 100, resample=rate, notch=50, variants=variants)
    rate = rate or 256
    whole = signal.filtfilt(*signal.iirnotch(50, 30, 256), x, axis=0)
    whole = high_pass(filters.resample(whole, Fraction(rate, 256)), rate)
    whole = signal.sosfiltfilt(
        signal.butter(4, [8, 13], "bandstop", fs=rate, output="sos"), whole, axis=0
    )
    np.testing.assert_allclose(found, whole[100 * rate :][:640], atol=1e-7)


def test_renaming_and_a_reference_from_channels_that_are_not_analysed(tmp_path):
    path, changes = fif(tmp_path, X), {"channels": ["front", "Cz"], "rename": {"FZ": "front"}}
    for reference, columns in [("average", [0, 1, 2, 3]), (["Pz", "Oz"], [2, 3])]:
        expected = high_pass(X[:, :2] - X[:, columns].mean(axis=1, keepdims=True))[:640]
        np.testing.assert_allclose(
            cut(path, reference=reference, **changes)[0], expected, atol=1e-6
        )


def test_two_conditions_in_one_file_never_run_into_each_other(tmp_path):
    fif(tmp_path, X, [(2, 0, "EO"), (4, 1, "bad"), (20, 0, "Comment/EC")])
    sheet = tmp_path / "s.csv"
    sheet.write_text("subject,condition,path\na,eyes_open,r_raw.fif\na,eyes_closed,r_raw.fif")
    config = {
        "recordings": str(sheet),
        "annotations": {"eyes_open": "EO", "eyes_closed": "EC"},
        "start": 1,
    }
    assert [report.start for report in planned(config).values()] == [21, 5]
    assert "too short" in str(planned(config | {"samples": 2000})["a", "eyes_open"].problems[0])

    sheet.write_text(
        "subject,condition,path,start\na,eyes_open,r_raw.fif,0\na,eyes_closed,r_raw.fif,8"
    )
    assert "from 0 s to 8 s" in str(
        planned({"recordings": str(sheet)})["a", "eyes_open"].problems[0]
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("entity", "labels"),
    [("task", ["eyesopen", "eyesclosed"]), ("session", ["pre", "post"]), ("run", ["01", "02"])],
)
def test_bids_needs_no_sheet(tmp_path, entity, labels):
    for subject in ["01", "02", "03", "04"]:
        for label in labels:
            raw = as_raw(X[:1280], [(0, 1, "BAD_move")])
            raw.info["bads"] = ["Pz"] if (subject, label) == ("02", labels[0]) else []
            path = mne_bids.BIDSPath(subject, **{"task": "rest", entity: label}, root=tmp_path)
            mne_bids.write_raw_bids(
                raw, path, format="BrainVision", allow_preload=True, verbose="error"
            )
    (tmp_path / "participants.tsv").write_text(
        "participant_id\tgroup\tsex\nsub-01\ta\tF\nsub-02\ta\tM\nsub-03\tb\tn/a\nsub-04\tb\tF\n"
    )
    conditions = {"task": ["eyes_open", "eyes_closed"], "run": [1, 2]}.get(entity, labels)
    config = {"recordings": str(tmp_path), "conditions": conditions}
    reports = planned(config)
    assert len(reports) == 8
    assert "Pz is marked bad" in str(reports["02", str(conditions[0])].problems[0])
    assert reports["01", str(conditions[1])].start == 1
    assert {tuple(r.channels) for r in planned(config | {"channels": "all"}).values()} == {
        ("Cz", "Fz", "Oz")
    }
    networks = make_plan(
        {"networks": {"recordings": str(tmp_path), "bids": {entity: labels[0]}}}
    ).studies["networks"]
    assert [(p.group, p.sex) for p in networks.participants] == [
        ("a", "F"),
        ("a", "M"),
        ("b", ""),
        ("b", "F"),
    ]


NAMES = st.one_of(
    st.sampled_from(
        [
            "001",
            "01",
            "NA",
            "1_2",
            "1e3",
            "=1+1",
            "'=x",
            "-1",
            "../up",
            "a,b;c",
            'say "x"',
            "{x}",
            "figures",
        ]
    ),
    st.text("abcé µ{}$%&_<>/\\.", min_size=1, max_size=8).map(str.strip).filter(bool),
)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    names=st.lists(NAMES, min_size=1, max_size=5, unique=True),
    separator=st.sampled_from(["\t", ",", ";", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.booleans(),
)
def test_names_stay_distinct_text_from_sheet_to_table(
    tmp_path_factory, names, separator, encoding, title
):
    folder = tmp_path_factory.mktemp("sheet")
    rows = [["My study"], []] * title + [
        [" Subject ", "PATH"],
        *([name, "x"] for name in names),
        [],
    ]
    path = folder / ("s.xlsx" if separator == "xlsx" else "s.txt")
    if separator == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cell in book.active["A"]:
            cell.data_type = "s"
        book.save(path)
    else:
        quoted = (
            separator.join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows
        )
        path.write_text("\n".join(quoted), encoding=encoding)
    assert [row.cells["subject"] for row in read_sheet(path, ["subject", "path"]).rows] == names

    write_table(folder / "t.tsv", pd.DataFrame({"subject": names}))
    assert read_table(folder / "t.tsv").subject.tolist() == names
    assert not any(
        line.lstrip('"')[0] in "=+-@" for line in (folder / "t.tsv").read_text().splitlines()
    )
    folders = {(folder / folder_name(name)).resolve() for name in names}
    assert len(folders) == len(names)
    assert all(path.parent == folder and not set(path.name) & set("{}") for path in folders)


def test_a_workbook_shows_leading_zeros_and_latex_gets_text(tmp_path):
    book = openpyxl.Workbook()
    for row in [["subject", "path"], [1, "x"], [1.0, "y"]]:
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save(tmp_path / "s.xlsx")
    assert [row.cells["subject"] for row in read_sheet(tmp_path / "s.xlsx", ["subject"]).rows] == [
        "001",
        "1",
    ]
    assert latex.text(r"5% a_b & \x") == r"5\% a\_b \& {\textbackslash}x"


def test_overlapping_windows_are_stored_once_and_come_back_whole(tmp_path):
    x = {name: coloured_noise(seed, 3000) for seed, name in enumerate("vw")}
    windows = [
        segment_of(x[name][first : first + 1000], variant=name, start=first / 100)
        for first in [*range(0, 500, 10), 2000]
        for name in x
    ]
    with segment_writer(tmp_path / "s.npz") as writer:
        for window in windows:
            writer.add(window)
    assert (tmp_path / "s.npz").stat().st_size < 4 * x["v"].nbytes
    for found, window in zip(load_segments(tmp_path / "s.npz", "w"), windows[1::2], strict=True):
        np.testing.assert_array_equal(found.x, window.x)
