"""Events and sleep stages, from one hypnogram in every form that scorers save."""

from datetime import UTC, datetime

import edfio
import mne
import numpy as np
import pytest

from eeginfo.core.limits import SHEET_ROWS
from eeginfo.errors import InputError
from eeginfo.recordings.events.spans import allowed_spans
from eeginfo.recordings.io.formats.edf import read_edf_events
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation, Source
from support import coloured_noise, texts

RATE = 10
STAGES = ["W", "N2", "N3", "N3", "REM", "W", "N2", "REM"]
CODES = {"W": 0, "N2": 2, "N3": 3, "REM": 5}
N2 = [(30, 60), (180, 210)]
X = coloured_noise(0, 240 * RATE, 1)


def night(path, *annotations):
    signal = edfio.EdfSignal(X[:, 0], RATE, label="Cz", physical_dimension="uV")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(*a) for a in annotations]).write(path)
    return path


def opened(path, name, **source):
    source = Source("s", "c", str(path), 0, annotation=name, **source)
    return open_selection(source, Preparation(None, None, (None, None), None, {})).recording, source


def periods(path, name="N2", **source):
    spans = allowed_spans(*opened(path, name, **source))
    return [(span.first / RATE, span.stop / RATE) for span in spans]


def with_table(folder, header, row, name="N2", stages=STAGES):
    rows = [
        row.format(n=n + 1, s=30 * n, e=30 * n + 30, ms=30_000 * n, stage=stage, code=CODES[stage])
        for n, stage in enumerate(stages)
    ]
    (folder / "h.txt").write_text("\n".join([header, *rows]))
    return periods(night(folder / "r.edf"), name, events=str(folder / "h.txt"))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("onset\tduration\ttrial_type", "{s}\t0\t{stage}"),
        ("onset\tduration\ttrial_type", "{s}\tn/a\tSleep stage {stage}"),
        ("onset,duration,value,description", "{s},30,{code},{stage}"),
        ("Night of 3 May\n\nStart;End;Sleep Stage", "{s},0;{e},0;SLEEP-{stage}"),
        ("Onset (ms),Label", "{ms},{stage}"),
        ("time,onset_s,annotation", "22:10,{s},{stage}"),
        ("Epoch,Stage", "{n},{stage}"),
        ("stage", "{stage}"),
        ("# scored twice", "{stage}"),
        ("", "stage_{stage}"),
    ],
)
def test_a_stage_is_found_in_any_table(tmp_path, header, row):
    assert with_table(tmp_path, header, row) == N2


@pytest.mark.parametrize(
    ("header", "row"),
    [("onset,value", "{s},{code}"), ("onset,stage", "{s},{code}"), ("", "{code}")],
)
def test_a_numbered_stage_ends_at_the_next_and_is_never_guessed(tmp_path, header, row):
    assert with_table(tmp_path, header, row, "2") == N2
    with pytest.raises(InputError, match="no annotation 'N2'; it has 0, 2, 3, 5"):
        with_table(tmp_path, header, row)


@pytest.mark.parametrize(
    ("header", "row", "stages", "message"),
    [
        ("", "{stage}", STAGES[:5], "its 5 stages do not fill the recording's 240 s"),
        ("epoch,stage", "{s},{stage}", STAGES, "line 3: page 30 follows page 0"),
        ("onset;duration;label", "{s};1,500;{stage}", STAGES, "decimal comma or a thousands"),
        ("onset,duration,label", "{s},30,{stage},x", STAGES, "4 cells under 3 column names"),
        ("onset,label", "{ms},{stage}", STAGES, "an event starts at 210000 s"),
        ("onset,label", "0,{stage}", ["W"] * (SHEET_ROWS + 1), "past the limit of 100,000"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, header, row, stages, message):
    with pytest.raises(InputError, match=message):
        with_table(tmp_path, header, row, stages=stages)


@pytest.mark.parametrize("spelling", ["N2", "Sleep stage 2", "NREM 2", "S2", "Stage 2 sleep|2"])
def test_the_files_own_markers_have_the_same_spellings_and_ends(tmp_path, spelling):
    changes = [(0, "Wake"), (30, spelling), (45, "arousal"), (90, "?"), (200, spelling)]
    path = night(tmp_path / "r.edf", *((onset, None, text) for onset, text in changes))
    assert periods(path) == [(30, 90), (200, 240)]


def test_pages_without_a_marker_belong_to_no_stage(tmp_path):
    pages = [(0, "W"), (30, "N2"), (60, "N2"), (90, "N2"), (180, "N2")]
    path = night(tmp_path / "r.edf", *((onset, None, text) for onset, text in pages))
    assert periods(path) == [(30, 120), (180, 210)]


def test_a_condition_that_is_named_like_a_stage_ends_at_the_other_condition(tmp_path):
    marks = [(0, "awake"), (40, "sedated"), (70, "awake")]
    path = night(tmp_path / "r.edf", *((onset, None, text) for onset, text in marks))
    assert periods(path, "awake", other_annotations=["sedated"]) == [(0, 40), (70, 240)]


def test_stimuli_are_no_stages(tmp_path):
    path = night(tmp_path / "r.edf", (10, None, "S1"), (20, None, "S2"), (21, None, "R"))
    assert periods(path, "S1") == [(10, 240)]


@pytest.mark.parametrize("date", [None, datetime(2020, 5, 3, 22, 10, tzinfo=UTC)])
@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a-annot.fif"])
def test_annotations_that_mne_saved_beside_a_cropped_recording(tmp_path, name, date):
    with mne.use_log_level("error"):
        info = mne.create_info(["Cz"], RATE, "eeg")
        raw = mne.io.RawArray(X.T / 1e6, info, first_samp=7 * RATE).set_meas_date(date)
        raw.save(tmp_path / "r_raw.fif")
        raw.set_annotations(mne.Annotations(30 * np.arange(8), 30, STAGES))
        raw.annotations.save(tmp_path / name)
    assert periods(tmp_path / "r_raw.fif", events=str(tmp_path / name)) == N2
    (tmp_path / "e.csv").write_text("onset,duration,label\n30,30,N2")
    assert periods(tmp_path / "r_raw.fif", events=str(tmp_path / "e.csv")) == N2[:1]


def test_bids_events_replace_markers_but_keep_boundaries_and_bad_spans(tmp_path):
    path = night(tmp_path / "sub-1_task-a_eeg.edf", (0, 30, "N2"), (40, 5, "BAD"))
    table = tmp_path / "sub-1_task-a_events.tsv"
    table.write_text("onset\tduration\ttrial_type\n30\t30\tN2\n900\t30\tW\n")
    assert periods(path, bids=True) == [(30, 40), (45, 60)]
    assert "lie outside the recording" in texts(opened(path, "N2", bids=True)[0].notes)[0]
    table.write_text("onset\tduration\n")
    assert periods(path, bids=True) == [(0, 30)]


def test_an_events_table_is_read_in_the_sheets_code_page(tmp_path):
    (tmp_path / "e.csv").write_text("onset,duration,label\n5,5,покой\n", "cp1251")
    source = {"events": str(tmp_path / "e.csv"), "code_page": "cp1251"}
    assert periods(night(tmp_path / "r.edf"), "покой", **source) == [(5, 10)]


def test_lists_without_a_zero_byte_between_them_keep_their_onsets(tmp_path):
    path = night(tmp_path / "r.edf", (2.75, None, "open"), (2.875, 1, "+1.5"))
    content, parted = path.read_bytes(), b"+2\x14\x14\0+2.75\x14open\x14\0+2.875\x151\x14+1.5\x14"
    assert parted in content
    path.write_bytes(content.replace(parted, parted.replace(b"\0", b"") + b"\0\0"))
    assert read_edf_events(path) == [(2.75, 0, "open"), (2.875, 1, "+1.5")]
