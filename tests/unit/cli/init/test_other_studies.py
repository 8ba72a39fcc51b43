"""`eeginfo init --study networks` and `--study triplets`, on small files."""

from itertools import product
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
import yaml

from eeginfo.cli.commands import main
from eeginfo.cli.init.infer_design import infer_design
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.plan import draft_plan
from support import CHANNELS, coloured_noise

GROUPS = [f"{group}{number}.edf" for group in ("patient", "control") for number in "123"]
SEIZURES = [f"sz{number}_{state}.edf" for number in "345" for state in ("pre", "ict")]


def series(name, last, first=1):
    return [f"{name}{number}" for number in range(first, last + 1)]


IMPLANT = [*series("G", 12), *series("LH", 4), "ECG", "Cz"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start(capsys):
    def run_init(options, succeeds=True):
        status = main(["init", "--from", "data", *options.split()])
        output = "".join(capsys.readouterr())
        assert (status == 0) == succeeds, output
        return " ".join(output.split())

    return run_init


def write(names, channels=CHANNELS, sfreq=128, seconds=12, change=lambda x: x, seed=0):
    for number, name in enumerate(names):
        path = Path("data", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        x = coloured_noise(seed + number, sfreq * seconds, len(channels))
        write_edf(path, change(x), sfreq, channels)


def config(study):
    return yaml.safe_load(Path("config.yaml").read_text(encoding="utf-8"))[study]


def planned(study):
    plan, problems = draft_plan({study: config(study)}, [])
    assert not problems
    assert list(plan.studies) == [study]
    return plan.studies[study]


def places(subject):
    (patient,) = (p for p in planned("triplets").patients.values() if p.subject == subject)
    return {each.channel: (each.row, each.column) for each in patient.electrodes}


def test_the_networks_get_one_rate_one_length_and_bands_under_nyquist(start):
    write(GROUPS[:3], sfreq=64, seconds=14)
    write(GROUPS[3:], sfreq=128, seconds=12, seed=3)
    start("--study networks")
    settings = config("networks")
    assert (settings["resample"], settings["samples"]) == (64, 12 * 64)
    assert settings["power_bands"][-1] == "beta3"  # which ends at 30 Hz
    assert planned("networks").groups == ["patient", "control"]
    assert main(["check"]) == 0


@pytest.mark.parametrize(("bursts", "seconds"), [([25], 20), (range(2, 40, 4), 40)])
def test_the_networks_length_is_one_that_cleaning_leaves(start, capsys, bursts, seconds):
    def with_artefacts(x):
        burst = 20 * x.std() * np.random.default_rng(0).standard_normal(32)
        for second in bursts:
            x[second * 128 : second * 128 + 32] += np.outer(burst, [1, -1, 1, 1])
        return x

    write(GROUPS, seconds=40, change=with_artefacts)
    start("--study networks")
    assert config("networks")["samples"] == seconds * 128
    assert bool(planned("networks").preparation.cleaning.reject) == (seconds < 40)
    assert main(["check"]) == 0
    assert "Dropped" not in capsys.readouterr().out


def test_the_networks_take_conditions_and_the_longest_repeat(start):
    cells = [f"sub{number}_{state}" for number, state in product("123", ["open", "closed"])]
    write([f"{cell}_run1.edf" for cell in cells], seconds=10)
    write([f"{cell}_run2.edf" for cell in cells], seed=6)
    assert "Skipped, repeats" in start("--study networks")
    assert config("networks")["conditions"] == ["open", "closed"]
    assert {Path(s.path).stem for s in planned("networks").cohort} == {f"{c}_run2" for c in cells}


def test_the_networks_ask_for_something_to_compare(start):
    write([f"sub{number}.edf" for number in "1234"])
    assert "tell neither" in start("--study networks", succeeds=False)
    assert set(pd.read_csv("recordings.tsv", sep="\t")["group"]) == {"FILL_IN"}


@pytest.mark.parametrize("answer", ["--subject s1", "--reading 1"])
def test_seizures_are_not_taken_for_people(start, answer):
    write(SEIZURES, IMPLANT)
    assert "recordings of one patient" in start("--study triplets --grid 3x4", succeeds=False)
    assert main(["check"]) == 1
    start(f"--study triplets --grid 3x4 {answer}")
    sheet = pd.read_csv("recordings.tsv", sep="\t")
    assert set(sheet["subject"]) == {"s1"}
    assert list(sheet["path"]) == list("data/" + sheet["pair"] + "_" + sheet["condition"] + ".edf")
    settings = config("triplets")
    assert (settings["conditions"], settings["null_model"]) == (["pre", "ict"], "blocks")
    assert (settings["sfreq"], settings["window"]) == (128, 1280)
    assert main(["check"]) == 0


def test_plain_init_asks_too_and_its_draft_lacks_only_the_patients_name(start):
    write(SEIZURES, series("Ch", 4))
    said = start("", succeeds=False)
    assert "recordings of one patient" in said
    assert "--study triplets" in said
    start("--study triplets", succeeds=False)
    for sheet in map(Path, ["recordings.tsv", "electrodes.tsv"]):
        sheet.write_text(sheet.read_text().replace("FILL_IN", "anna"))
    files = planned("triplets").state_files["anna"].values()
    assert {f"{file.pair}_{file.state}.edf" for file in files} == set(SEIZURES)


@pytest.mark.parametrize(
    ("form", "people"),
    [
        ("{}_sz{}_{}.edf", ["patient1", "patient2"]),
        ("{}_sz{}_{}.edf", ["patient1"]),
        ("{}/sz{}_{}.edf", ["anna", "ben"]),
        ("{0}_{2}_seizure{1}.edf", ["pt01", "pt02"]),
    ],
)
def test_seizures_are_repeats_where_the_names_also_tell_the_patient(form, people):
    paths = [Path(form.format(*parts)) for parts in product(people, "123", ["pre", "ict"])]
    design = infer_design(paths, may_be_one_person=True)
    assert (design.subjects, design.conditions) == (people, ["pre", "ict"])


@pytest.mark.parametrize("form", ["sz{}_{}.edf", "sub-sz{}_{}.edf", "patients/sz{}_{}.edf"])
def test_sz_stays_a_person_where_nothing_tells_of_seizures(form):
    paths = [Path(form.format(*parts)) for parts in product("1234", ["open", "closed"])]
    assert len(infer_design(paths).subjects) == 4


def test_the_users_own_sheets_are_named_and_an_earlier_draft_is_not(start):
    write(SEIZURES[:2], IMPLANT)
    start("--study triplets --subject anna", succeeds=False)
    assert "is not used" not in start("--study triplets --subject anna --grid 3x4")
    Path("data/mine.tsv").write_text(f"subject\tpath\nanna\t{SEIZURES[0]}")
    Path("data/grid.tsv").write_text("subject\tchannel\trow\tcolumn\nanna\tG1\t1\t1")
    said = start("--study triplets --subject anna --grid 3x4")
    assert "mine.tsv lists 1 of the 2 recordings" in said
    assert "grid.tsv places contacts" in said


def test_on_a_terminal_the_user_types_the_shape_until_it_fits(start, monkeypatch):
    write(["patient1.edf"], IMPLANT)
    typed = iter(["big", "8x8", "4 x 3"])
    monkeypatch.setattr("builtins.input", lambda prompt: next(typed))
    for stream in ("stdin", "stdout"):
        monkeypatch.setattr(f"sys.{stream}.isatty", lambda: True)
    start("--study triplets")
    assert places("patient1")["G4"] == (2, 1)


@pytest.mark.parametrize(("seconds", "warns"), [(19, False), (20, True)])
def test_check_shows_the_states_the_grid_and_only_windows_that_exist(start, capsys, seconds, warns):
    write(SEIZURES[:3], IMPLANT, seconds=10)
    write(SEIZURES[3:4], IMPLANT, seconds=seconds, seed=3)
    assert "makes no claim" in start("--study triplets --subject anna --grid 3x4")
    assert main(["check"]) == 0
    said = capsys.readouterr().out
    assert "ict (sz4)" in said
    assert "16 contacts, 12 of them on a grid of 3 x 4, whose first row is G1, G2, G3, G4." in said
    assert ("windows past the first 1" in said) == warns


@pytest.mark.parametrize(
    ("study", "names", "channels", "message"),
    [
        ("networks", GROUPS, ["Cz"], "two channels or more"),
        ("networks", GROUPS[2:], CHANNELS, "has only one subject"),
        ("networks", ["sub1_open.edf", "sub1_closed.edf"], CHANNELS, "all files are of sub1"),
        ("triplets", GROUPS[:1], series("LH", 2), "has 2 electrodes"),
    ],
)
def test_data_that_cannot_run_are_not_called_ready(start, study, names, channels, message):
    write(names, channels)
    assert message in start(f"--study {study}", succeeds=False)


@pytest.mark.parametrize("study", ["networks", "triplets"])
def test_averaged_responses_are_refused(start, study):
    Path("data").mkdir()
    info = mne.create_info(list(CHANNELS), 128, "eeg")
    x = 1e-6 * coloured_noise(0, 256, len(CHANNELS)).T
    mne.EvokedArray(x, info, tmin=-0.25, nave=40).save("data/s1-ave.fif")
    assert "averaged responses" in start(f"--study {study}", succeeds=False)
    assert not Path("config.yaml").exists()


def test_unmatched_repeats_are_not_paired(start):
    write(["ictal/1.edf", "ictal/2.edf", "interictal/7.edf"], IMPLANT)
    start("--study triplets --grid none --subject anna")
    assert "pair" not in pd.read_csv("recordings.tsv", sep="\t")
    assert config("triplets")["conditions"] == ["interictal", "ictal"]


def test_one_person_may_be_named_in_a_contrast_and_beside_a_pattern(start):
    write([f"{number}_{code}.edf" for number, code in product("12", ["t1", "t2"])])
    start("--subject anna --pattern *_{condition}.edf")
    assert config("contrast")["conditions"] == ["t1", "t2"]
    assert planned("contrast").subjects == ["anna"]


def test_the_shape_is_asked_and_then_numbered_along_rows(start):
    write(["patient1.edf"], [label for label in IMPLANT if label != "G6"])
    assert "G1 to G12 Give rows x columns" in start("--study triplets", succeeds=False)
    sheet = pd.read_csv("electrodes.tsv", sep="\t", keep_default_na=False)
    assert dict(sheet.groupby("group")["row"].agg(set)) == {"G": {"FILL_IN"}, "LH": {""}}
    assert main(["check"]) == 1
    start("--study triplets --grid 3x4")
    grid = dict(zip(series("G", 12), product([1, 2, 3], [1, 2, 3, 4]), strict=True))
    del grid["G6"]
    assert places("patient1") == grid | dict.fromkeys(series("LH", 4), (None, None))


@pytest.mark.parametrize(
    "labels",
    [
        [f"EEG G{number}-Ref" for number in range(1, 13)],
        [f"POL G'{number}" for number in range(1, 13)],
        [f"Grid_{number:02d}" for number in range(1, 13)],
        series("G", 11, first=0),
    ],
)
def test_contacts_are_numbered_in_any_usual_spelling(start, labels):
    write(["patient1.edf"], labels)
    start("--study triplets --grid 2x6")
    assert places("patient1") == dict(zip(labels, product([1, 2], range(1, 7)), strict=True))


def test_unnamed_columns_may_go_on_past_the_grid(start):
    Path("data").mkdir()
    np.save("data/patient1.npy", coloured_noise(0, 2400, 11))
    assert "1 to 11 Give rows x columns" in start("--study triplets", succeeds=False)
    start("--study triplets --sfreq 200 --grid 3x3")
    assert [places("patient1")[name] for name in ("9", "10")] == [(3, 3), (None, None)]


def test_each_patient_has_their_own_grid(start):
    write(["patient1.edf"], [*series("A", 12), *series("B", 10)])
    write(["patient2.edf"], series("LH", 10), seed=1)
    assert "Name the grid" in start("--study triplets --grid 2x5", succeeds=False)
    start("--study triplets --grid patient1:b=2x5 --grid patient2:none")
    assert [places("patient1")[name] for name in ("B6", "A6")] == [(2, 1), (None, None)]
    assert set(places("patient2").values()) == {(None, None)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--study triplets --grid 3x3", "do not number a grid of 9"),
        ("--study triplets --grid 8x8", "do not number a grid of 64"),
        ("--study triplets --grid 12", "is no shape"),
        ("--study triplets --grid ben:3x4", "the subjects are patient1"),
        ("--study triplets --grid G=3x4 --grid LH=2x2", "only one grid"),
        ("--grid 3x4", "--study triplets"),
        ("--study networks --events a b", "cut no trials"),
    ],
)
def test_an_answer_that_does_not_fit_writes_nothing(start, options, message):
    write(["patient1.edf"], IMPLANT)
    assert message in start(options, succeeds=False)
    assert not Path("config.yaml").exists()


def test_a_sheet_of_electrodes_that_was_edited_or_is_the_users_stays(start):
    write(["patient1.edf"], IMPLANT)
    Path("electrodes.tsv").write_text("mine")
    start("")
    assert "to keep electrodes.tsv" in start("--study triplets --grid 3x4", succeeds=False)
    assert config("contrast")
    Path("electrodes.tsv").unlink()
    start("--study triplets --grid 3x4")
    Path("electrodes.tsv").write_text("edited")
    start("--study triplets --grid 4x3", succeeds=False)
    assert Path("electrodes.tsv").read_text() == "edited"


@pytest.mark.parametrize(
    ("name", "channels", "is_mentioned"),
    [
        ("s1.edf", IMPLANT, True),
        ("s1.edf", series("G", 12), True),
        ("s1_ecog.edf", series("Ch", 4), True),
        ("s1_recognition.edf", CHANNELS, False),
    ],
)
def test_plain_init_mentions_the_triplets_for_intracranial_data(
    start, name, channels, is_mentioned
):
    write([name], channels)
    assert ("--study triplets" in start("")) == is_mentioned


def write_bids(subjects, recordings, kind="eeg", channels=CHANNELS):
    stems = [f"sub-{s}/{kind}/sub-{s}_{rest}" for s, rest in product(subjects, recordings)]
    write([f"{stem}_{kind}.edf" for stem in stems], channels)
    Path("data/dataset_description.json").write_text("{}")
    rows = [f"sub-{subject}\t{group}" for subject, group in zip(subjects, "AABB", strict=False)]
    Path("data/participants.tsv").write_text("\n".join(["participant_id\tgroup", *rows]))
    return stems


@pytest.mark.parametrize(
    ("tasks", "conditions"), [(["ictal"], None), (["ictal", "preictal"], ["preictal", "ictal"])]
)
def test_bids_positions_need_no_sheet_and_runs_are_repeats(start, tasks, conditions):
    labels = series("G", 12)
    recordings = [f"task-{task}_run-{run}" for task, run in product(tasks, "12")]
    for stem in write_bids("12", recordings, "ieeg", labels):
        rows = [f"{label}\tECOG\tuV" for label in labels]
        Path(f"data/{stem}_channels.tsv").write_text("\n".join(["name\ttype\tunits", *rows]))
    grid = dict(zip(labels, product([1, 2, 3], [1, 2, 3, 4]), strict=True))
    for subject in "12":
        rows = [f"{label}\t{10 * x}\t{10 * y}\t0" for label, (x, y) in grid.items()]
        table = Path(f"data/sub-{subject}/ieeg/sub-{subject}_electrodes.tsv")
        table.write_text("\n".join(["name\tx\ty\tz", *rows]))
    start("--study triplets")
    assert not Path("electrodes.tsv").exists()
    assert config("triplets").get("conditions") == conditions
    assert len(planned("triplets").cohort) == 2 * len(recordings)
    assert places("2") == grid
    assert main(["check"]) == 0


def test_the_networks_take_one_run_of_each_bids_task(start):
    write_bids("1234", [f"task-{task}_run-{run}" for task, run in product("ab", "12")])
    assert "runs other than 1" in start("--study networks")
    assert ["run-1" in source.path for source in planned("networks").cohort] == [True] * 8


def test_bids_asks_only_for_a_grid_that_it_does_not_place(start):
    labels = series("G", 12)
    stems = write_bids("123", ["task-rest"], "ieeg", labels)
    for stem, kind in zip(stems, ["ECOG", "ECOG", "SEEG"], strict=True):
        rows = [f"{label}\t{kind}\tuV" for label in labels]
        Path(f"data/{stem}_channels.tsv").write_text("\n".join(["name\ttype\tunits", *rows]))
    located = [f"G{n + 1}\t{5 + n // 4 * 10}\t{n % 4 * 10}\t0" for n in range(12)]
    unlocated = [f"{label}\tn/a\tn/a\tn/a" for label in labels]
    for subject, rows in {"1": located, "2": unlocated}.items():
        table = Path(f"data/sub-{subject}/ieeg/sub-{subject}_electrodes.tsv")
        table.write_text("\n".join(["name\tx\ty\tz", *rows]))
    assert "G1 to G12 of 2 Give" in start("--study triplets", succeeds=False)
    start("--study triplets --grid 2x6")
    assert [places(subject)["G5"] for subject in "123"] == [(2, 1), (1, 5), (None, None)]


@pytest.mark.parametrize(
    "recordings",
    [["task-rest"], ["task-open", "task-closed"], ["task-rest_run-1", "task-rest_run-2"]],
)
def test_the_networks_of_a_bids_data_set(start, recordings):
    write_bids("1234", recordings)
    start("--study networks")
    assert planned("networks").groups == ["A", "B"]
    assert len(planned("networks").cohort) == 4 * len(recordings)
