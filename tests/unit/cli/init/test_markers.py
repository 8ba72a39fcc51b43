"""How `eeginfo init --from` lists and chooses events, and that the run takes those."""

from collections import Counter
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
import yaml

from eeginfo.cli.commands import main
from eeginfo.errors import InputError
from eeginfo.recordings.events.onsets import chosen_trials, event_onsets
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation
from eeginfo.recordings.trials import Trials
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.plan import make_plan
from support import CHANNELS, SFREQ, coloured_noise

COUNT = 48
ONSETS = 1.0 + np.arange(COUNT)
SAMPLES = (COUNT + 2) * SFREQ


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()


@pytest.fixture
def start(capsys):
    def run_init(*options, status=0):
        found = main(["init", "--from", "data", *options])
        output = " ".join("".join(capsys.readouterr()).split("\n"))
        assert found == status, output
        return output

    return run_init


def write_markers(names, duration=0, stored=False, person=None):
    for seed in [person] if person else [1, 2]:
        info = mne.create_info(CHANNELS, SFREQ, "eeg")
        data = mne.io.RawArray(1e-6 * coloured_noise(seed, SAMPLES).T, info, verbose="error")
        labels = np.resize(names, COUNT)
        if stored:
            codes = {name: number for number, name in enumerate(names, 1)}
            events = np.c_[ONSETS * SFREQ, 0 * ONSETS, [codes[name] for name in labels]]
            data = mne.Epochs(data, events.astype(int), codes, verbose="error")
        else:
            data.set_annotations(mne.Annotations(ONSETS, duration, labels))
        data.save(f"data/sub{seed}_{'epo' if stored else 'raw'}.fif", verbose="error")


def write_bids(types, values):
    Path("data/dataset_description.json").write_text('{"Name": "a", "BIDSVersion": "1.9.0"}')
    columns = {"trial_type": np.resize(types, COUNT), "value": np.resize(values, COUNT)}
    for seed in (1, 2):
        (folder := Path(f"data/sub-{seed}/eeg")).mkdir(parents=True)
        stem = folder / f"sub-{seed}_task-a"
        write_edf(Path(f"{stem}_eeg.edf"), coloured_noise(seed, SAMPLES), SFREQ, CHANNELS)
        table = pd.DataFrame({"onset": ONSETS, "duration": 0.2, **columns})
        table.to_csv(f"{stem}_events.tsv", sep="\t", index=False)


def sources():
    config = yaml.safe_load(Path("config.yaml").read_text())
    return list(make_plan(config).studies["contrast"].cohort)


def trials_of(source):
    preparation = Preparation(None, None, (None, None), None, {}, trials=Trials())
    recording = open_selection(source, preparation).recording
    return len((chosen_trials if recording.trial_times else event_onsets)(recording, source))


def trials_taken():
    """Return the number of trials that the run takes for each annotation."""
    taken = Counter()
    for source in sources():
        taken[source.annotation] += trials_of(source)
    return taken


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize(
    "names",
    [
        ["monkey", "asynchronous", "movement"],
        ["S1", "R", "W", "N1"],
        ["good", "bad"],
        ["a", "A", "a ", "b/c"],
        ["0", "1", "1.0", "01"],
    ],
)
def test_the_run_takes_the_trials_that_init_counts(start, names, stored):
    write_markers(names, duration=0.2, stored=stored)
    output, each = start(), 2 * COUNT // len(names)
    assert all(f"'{name}' ({each})" in output for name in names)
    assert trials_taken() == dict.fromkeys(names, each)


def test_what_is_set_aside_is_listed_with_its_reason_and_can_be_chosen(start):
    write_markers([*["left", "response/left"] * 23, "BAD_blink", "end"])
    output = start()
    assert "Events: 'left' (46)." in output
    assert "as no stimuli by their names: 'response/left' (46)" in output
    assert "as marks of bad data: 'BAD_blink' (2)" in output
    assert "as too rare in most subjects: 'end' (2)" in output
    start("--events", "response", "LEFT")
    assert trials_taken() == {"response": 46, "LEFT": 46}


def test_tagged_variants_of_plain_names_are_set_aside(start):
    write_markers(["a", "b", "noise/a"], stored=True)
    assert "as tagged variants of other events: 'noise/a' (32)" in start()
    assert trials_taken() == {"a": 32, "b": 32}


def test_markers_that_give_no_trials_are_listed_too(start):
    write_markers([f"note {number}" for number in range(24)])
    output = start()
    assert "No trials are cut" in output
    assert all(f"'note {number}' (4)" in output for number in range(24))


@pytest.mark.parametrize(
    ("names", "doubt"),
    [(list("abcdef"), "there are 6 kinds"), (["go", "a", "go", "b"], "'go' comes once in each")],
)
def test_an_unclear_choice_is_asked_for(start, names, doubt):
    write_markers(names)
    assert doubt in start(status=1)
    assert set(pd.read_csv("recordings.tsv", sep="\t").annotation) == set(names)
    assert main(["check"]) == 1
    assert "no file has 'x'" in start("--events", "a", "x", status=1)
    start("--events", "a", "b")
    assert trials_taken().keys() == {"a", "b"}


@pytest.mark.parametrize(
    ("types", "values", "expected"),
    [
        (["stimulus"], [11, 12], ["stimulus/11", "stimulus/12"]),
        (["face", "house"], [1, 2], ["face", "house"]),
        (["face", "house"], range(COUNT), ["face", "house"]),
        (["go", "go", "stop"], [1, 2, 3], ["go/1", "go/2", "stop"]),
    ],
)
def test_one_bids_event_gives_one_condition(start, types, values, expected):
    write_bids(types, values)
    start()
    assert trials_taken() == dict.fromkeys(expected, 2 * COUNT // len(expected))


def test_a_file_without_an_event_does_not_give_another_conditions(start):
    write_markers(["a", "A"], person=1)
    write_markers(["a", "A"], person=2)
    start()
    sheet = pd.read_csv("recordings.tsv", sep="\t")
    write_markers(["A"], person=3)
    sheet.loc[(sheet.annotation == "a") & sheet.path.str.contains("sub2"), "path"] = (
        "data/sub3_raw.fif"
    )
    sheet.to_csv("recordings.tsv", sep="\t", index=False)
    (lacking,) = [source for source in sources() if "sub3" in source.path]
    with pytest.raises(InputError, match="no marker 'a'"):
        trials_of(lacking)


def test_mnes_events_file_beside_an_edf_gives_the_conditions(start):
    events = np.c_[ONSETS * SFREQ, 0 * ONSETS, np.resize([1, 2], COUNT)].astype(int)
    for seed in (1, 2):
        write_edf(Path(f"data/sub{seed}.edf"), coloured_noise(seed, SAMPLES), SFREQ, CHANNELS)
        mne.write_events(f"data/sub{seed}-eve.fif", events)
    start()
    assert trials_taken() == {"1": COUNT, "2": COUNT}


def test_short_averages_in_text_need_only_their_first_time(start):
    for seed, name in enumerate(["sub1_active", "sub1_sham", "sub2_active", "sub2_sham"]):
        np.savetxt(f"data/{name}.txt", coloured_noise(seed, 150))
    assert "--tmin" in start("--sfreq", "250", status=1)
    assert "hold averages" in start("--sfreq", "250", "--tmin", "-0.2")
    assert [(source.tmin, trials_of(source)) for source in sources()] == [(-0.2, 1)] * 4
    assert main(["check"]) == 0
