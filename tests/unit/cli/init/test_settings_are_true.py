"""What `init` says of its settings is what preparing the recordings then does."""

import re
from pathlib import Path

import edfio
import mne
import pytest
import yaml

from eeginfo.cli.commands import main
from eeginfo.core.sheet import FILL_IN
from eeginfo.recordings.prepare import stream_segments
from eeginfo.studies.plan import draft_plan
from support import CHANNELS, coloured_noise

FILES = [f"s{number}_{state}" for number in "1234" for state in ("pre", "post")]


@pytest.fixture
def start(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()

    def run_init():
        main(["init", "--from", "data"])
        return "".join(capsys.readouterr())

    return run_init


def write(name, seconds=20.0, channels=CHANNELS, sfreq=128.0, types="eeg", bad=None):
    x = coloured_noise(FILES.index(name), round(sfreq * seconds), len(channels))
    raw = mne.io.RawArray(x.T / 1e6, mne.create_info(channels, sfreq, types), verbose="error")
    if bad:
        raw.annotations.append(*bad, "BAD_movement")
    raw.save(f"data/{name}_raw.fif", overwrite=True, verbose="error")


def config():
    return yaml.safe_load(Path("config.yaml").read_text(encoding="utf-8"))["contrast"]


def reports():
    plan, problems = draft_plan({"contrast": config()}, [])
    assert not problems
    study = plan.studies["contrast"]
    return {Path(s.path).name: stream_segments(s, study.preparation, None) for s in study.cohort}


@pytest.mark.parametrize(
    ("changes", "dropped"),
    [
        ([{"seconds": 3.5}], 1),
        ([{"seconds": 3.5}, {"seconds": 9}], 0),
        ([{"seconds": 1.5}, {"seconds": 9}], 1),
        ([{"seconds": 5.01, "sfreq": 173.61}], 0),
        ([{"sfreq": 25}], 0),
        ([{"bad": (2, 16)}], 1),
        ([{"bad": (0, 20)}], 1),
        ([{"bad": (9, 2)}], 0),
        ([{"channels": ["Fz", "O1", "O2"]}, {"channels": CHANNELS[:3]}], 1),
    ],
)
def test_the_files_said_to_be_dropped_and_the_number_of_epochs(start, changes, dropped):
    for name in FILES:
        write(name)
    for name, change in zip(FILES, changes, strict=False):
        write(name, **change)
    output, run = start(), reports()
    named = set(re.findall(r"(\S+\.fif) .* will drop it", output))
    assert named == {name for name, report in run.items() if report.problems}
    assert len(named) == dropped
    assert f"holds at least {min(r.windows for r in run.values() if not r.problems)}\n" in output


def test_eeg_is_chosen_beside_meg(start):
    for name in FILES:
        write(name, channels=["Cz", "Pz", "M1", "M2", "M3"], types=["eeg"] * 2 + ["mag"] * 3)
    assert "another sensor type" in start()
    assert {tuple(report.channels) for report in reports().values()} == {("Cz", "Pz")}


def test_the_rate_of_most_channels_is_chosen(start):
    for seed, name in enumerate(FILES):
        signals = [
            edfio.EdfSignal(x[: 10 * rate], rate, label=label, physical_dimension="uV")
            for x, label, rate in zip(
                coloured_noise(seed, 2560, 3).T, ["C3", "C4", "O1"], [128, 128, 256], strict=True
            )
        ]
        edfio.Edf(signals).write(Path("data", f"{name}.edf"))
    assert "or sampling rate" in start()
    assert {(*r.channels, r.windows) for r in reports().values()} == {("C3", "C4", 2)}


def test_no_shared_channel_leaves_one_blank(start):
    for index, name in enumerate(FILES):
        write(name, channels=["O1", "O2"] if index < 4 else ["C3", "C4"], sfreq=64)
    assert "share no channel (O1, O2; C3, C4)" in start()
    assert [key for key, value in config().items() if value == FILL_IN] == ["channels"]
    assert config()["resample"] <= 64


def test_files_too_short_for_an_epoch_leave_its_length_blank(start):
    for name in FILES:
        write(name, seconds=0.6, sfreq=250)
    assert "--tmin" in start()
    assert config()["seconds"] == FILL_IN
    assert "cleaning" not in config()
