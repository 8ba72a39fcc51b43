"""`init` cleans sessions apart where the files show them."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from eeginfo.cli.init.design import Design, Entry
from eeginfo.cli.init.headers import Header
from eeginfo.cli.init.sessions import Sessions, find_sessions
from eeginfo.recordings.source import Source

EVENING = datetime(2020, 1, 1, 23, tzinfo=UTC)


def sessions_of(names, hours=None, bids=None, folder=Path(), tables=()):
    """Return the sessions of one subject's files, which last an hour each."""
    starts = [EVENING + timedelta(hours=hour) for hour in hours] if hours else [None] * len(names)
    headers = {
        Path(name): Header(Source("", "", str(folder / name), 0), start_time=start, duration=3600)
        for name, start in zip(names, starts, strict=True)
    }
    design = Design([Entry(path, "s") for path in headers], bids=bids)
    found = find_sessions(design, headers, tables)
    return found and [found.names[path] for path in headers]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["s_night01.edf", "s_night02.edf"], ["night01", "night02"]),
        (
            ["Visit 1/s_eo.edf", "Visit 1/s_ec.edf", "Visit 2/s_eo.edf"],
            ["Visit 1"] * 2 + ["Visit 2"],
        ),
        (["annaDay1.edf", "annaDay2.edf"], ["Day1", "Day2"]),
        (["ses-pre/s_ses-pre.edf", "ses-post/s_ses-post.edf"], ["ses-pre", "ses-post"]),
        (["s_2021-03-14.edf", "s_2021-04-02.edf"], ["2021-03-14", "2021-04-02"]),
        (["s_run1.edf", "s_run2.edf"], None),
        (["s_day1_eo.edf", "s_Day01_ec.edf"], None),
        (["s_doses1.edf", "s_doses2.edf"], None),
    ],
)
def test_names(names, expected):
    assert sessions_of(names) == expected


def test_headers_show_sessions_by_a_pause_and_not_by_midnight():
    assert sessions_of(["a.edf", "b.edf", "c.edf"], hours=[48, 0, 2]) == ["2", "1", "1"]
    assert sessions_of(["a.edf", "b.edf"], hours=[0, 2]) is None


@pytest.mark.parametrize(("names", "unit"), [("ab", "recording"), ("aab", "session")])
def test_the_unit_is_the_recording_if_each_is_a_session(names, unit):
    sessions = Sessions({Path(str(number)): name for number, name in enumerate(names)}, "")
    assert sessions.setting(Design([Entry(path, "s") for path in sessions.names])).value == unit


def test_bids_states_its_sessions():
    names = [f"sub-1_ses-{name}_task-rest_eeg.edf" for name in "ab"]
    assert sessions_of(names, bids={}) == ["a", "b"]
    tasks = [f"sub-1_task-{name}_eeg.edf" for name in "ab"]
    assert sessions_of(tasks, hours=[0, 48], bids={}) is None


def test_a_table_overrules_the_headers(tmp_path):
    table = tmp_path / "files.csv"
    arguments = {"folder": tmp_path, "tables": [table]}
    table.write_text("path,session\na.edf,x\nb.edf,y\n")
    assert sessions_of(["a.edf", "b.edf"], **arguments) == ["x", "y"]
    table.write_text("path,session\na.edf,x\nb.edf,x\n")
    assert sessions_of(["a.edf", "b.edf"], hours=[0, 48], **arguments) is None
