"""Sleep stages from a hypnogram file, used as conditions."""

import datetime

import edfio
import pytest

from artefacts import Study
from eeginfo.recordings.source import Source
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise

X = coloured_noise(0, samples=120 * SFREQ)


def uncleaned(files, **changes):
    return Study(files, None, channels=CHANNELS, **changes)


STAGES = [(0, 30, "W"), (30, 30, "2"), (60, 30, "R"), (90, 30, "2"), (120, 900, "?")]


def stage_report(folder, events, stage):
    """Return the report on the epochs of one sleep stage."""
    write_edf(folder / "night.edf", X, SFREQ, CHANNELS)
    source = Source("s", "a", str(folder / "night.edf"), 0, annotation=stage, events=str(events))
    return uncleaned({"a": [source]}, seconds=15).reports[0]


def write_hypnogram(path, stages=STAGES, starttime=None):
    notes = [edfio.EdfAnnotation(a, b, f"Sleep stage {name}") for a, b, name in stages]
    edfio.Edf([], annotations=notes, starttime=starttime).write(path)
    return path


@pytest.mark.parametrize("kind", ["edf", "tsv"])
@pytest.mark.parametrize(
    ("stage", "starts"),
    [("N2", [30, 45, 90, 105]), ("rem", [60, 75]), ("Sleep stage W", [0, 15])],
)
def test_sleep_stages_are_conditions(tmp_path, kind, stage, starts):
    events = write_hypnogram(tmp_path / "h.edf")
    if kind == "tsv":
        rows = "".join(f"{a}\t{b}\tSleep stage {name}\n" for a, b, name in STAGES)
        (events := tmp_path / "h.tsv").write_text(f"onset\tduration\ttrial_type\n{rows}")
    assert stage_report(tmp_path, events, stage).starts == starts


def test_events_that_do_not_fit_their_recording(tmp_path):
    longer = write_hypnogram(tmp_path / "h.edf", [*STAGES, (3000, 30, "2")])
    assert "starts at 3000 s, and the recording ends at 120 s" in str(
        stage_report(tmp_path, longer, "N2").problems[0]
    )
    assert "no annotation 'N3'" in str(
        stage_report(tmp_path, write_hypnogram(longer), "N3").problems[0]
    )

    night = edfio.read_edf(tmp_path / "night.edf", lazy_load_data=False)
    night.starttime = datetime.time(22)
    night.write(tmp_path / "late.edf")
    events = str(write_hypnogram(longer, starttime=datetime.time(23, 5)))
    source = Source("s", "a", str(tmp_path / "late.edf"), 0, annotation="N2", events=events)
    assert "starts at 23.05.00, and the recording at 22.00.00" in str(
        uncleaned({"a": [source]}).reports[0].problems[0]
    )
