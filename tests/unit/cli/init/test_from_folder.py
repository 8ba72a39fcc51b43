"""`eeginfo init --from`, on small files."""

import shutil
from itertools import product
from pathlib import Path

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import signal
from scipy.io import savemat

from eeginfo.cli.commands import init, main
from eeginfo.errors import InputError
from eeginfo.recordings.io.files import open_recording
from eeginfo.recordings.source import Source
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.plan import draft_plan
from eeginfo.validation.contrast.verdicts import INIT_MEASURES, PREPARATION
from support import CHANNELS, SFREQ, coloured_noise

PAIRS = [f"s{number}_{state}.edf" for number in "123" for state in ("pre", "post")]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start(capsys):
    def run_init(*options, succeeds=True):
        status = main(["init", "--from", "data", *options])
        output = "".join(capsys.readouterr())
        assert (status == 0) == succeeds, output
        return output

    return run_init


def write(names, channels=CHANNELS, sfreq=SFREQ, seconds=10, change=lambda x: x):
    for seed, name in enumerate(names):
        path = Path("data", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        x = coloured_noise(seed, sfreq * seconds, len(channels))
        write_edf(path, change(x), sfreq, channels)


def config():
    return yaml.safe_load(Path("config.yaml").read_text(encoding="utf-8"))["contrast"]


def planned():
    plan, problems = draft_plan({"contrast": config()}, [])
    assert not problems
    return plan.studies["contrast"]


def test_other_files_are_skipped_and_listed(start):
    write([*PAIRS, ".trash/s9_pre.edf", "results/simulated/s8_pre.edf"])
    for name in ["README.txt", "results/provenance.json", "results/report.html", "s1_pre.fdt"]:
        Path("data", name).write_text("text")
    Path("data/ages.csv").write_text("Subject;age\ns1;30\n")
    Path("data/s1_log.txt").write_text("1 2 3\n")
    Path("data/loop").symlink_to(".")
    output = start()
    assert len(planned().cohort) == 6
    assert "pre minus post" in output and "pre minus post" in Path("config.yaml").read_text()
    for name in [".trash", "results", "README.txt", "s1_pre.fdt", "ages.csv", "s1_log.txt"]:
        assert name in output


def test_brainvision_is_listed_by_its_header(start):
    Path("data").mkdir()
    for number in range(2):
        info = mne.create_info(CHANNELS, SFREQ, "eeg")
        raw = mne.io.RawArray(1e-6 * coloured_noise(number).T, info)
        raw.export(f"data/s{number}.vhdr", verbose="error")
    assert "tell no design" in start()
    assert [Path(source.path).name for source in planned().cohort] == ["s0.vhdr", "s1.vhdr"]


@pytest.mark.parametrize("names", [("on", "no"), ("01", "010"), ("NA", "null"), ("é ü", "1e3")])
def test_awkward_names_reach_the_plan(start, names):
    subjects = ["01", "NA", "Zoë B", 'a"b']
    write(f"{g}/{g}{s}_{c}.edf" for g, s, c in product(names, subjects, names))
    start("--pattern", "{group}/{subject}_{condition}.edf")
    plan = planned()
    assert set(plan.settings.conditions) == set(plan.settings.groups) == set(names)
    assert set(plan.subjects) == {group + subject for group, subject in product(names, subjects)}
    assert len(plan.cohort) == 16


@pytest.mark.parametrize(
    ("sizes", "conditions", "is_hopeless"),
    [
        ([5], ["pre", "post"], True),  # 2 of 32 sign flips
        ([6], ["pre", "post"], False),
        ([3, 4], ["rest"], True),  # 2 of 35 permutations of the group labels
        ([4, 4], ["rest"], False),
        ([3, 3], ["pre", "post"], False),  # all six have both conditions
    ],
)
def test_a_study_is_called_too_small_only_if_no_test_can_pass(
    start, sizes, conditions, is_hopeless
):
    groups = dict(zip(["patient", "control"], sizes, strict=False))
    write(f"{g}/{g}{n}_{c}.edf" for g in groups for n in range(groups[g]) for c in conditions)
    assert ("no test can pass" in start()) == is_hopeless


@pytest.mark.parametrize(("codes", "are_conditions"), [(["pulse"], True), (["go", "stop"], False)])
def test_sessions_are_called_conditions_unless_events_replace_them(start, codes, are_conditions):
    Path("data").mkdir()
    for seed, (subject, session) in enumerate(product("123", "12")):
        info = mne.create_info(CHANNELS, SFREQ, "eeg")
        raw = mne.io.RawArray(1e-6 * coloured_noise(seed, 24 * SFREQ).T, info, verbose="error")
        raw.set_annotations(mne.Annotations(np.arange(2, 22), 0, np.resize(codes, 20)))
        raw.save(f"data/sub{subject}_session{session}_raw.fif", verbose="error")
    output = start("--reading", "1")
    assert (set(config()["conditions"]) != set(codes)) == are_conditions
    assert ("taken for conditions" in output) == are_conditions


@pytest.mark.parametrize("per_second", [1, 1000])
def test_a_rate_derived_from_an_averages_times_is_printed(start, per_second):
    Path("data").mkdir()
    times = np.arange(-150, 151) / 250 * per_second
    savemat("data/s1.mat", {"evoked": coloured_noise(0, len(times)).T, "times": times})
    assert "The files, at 250 Hz, hold averages." in start()


def test_a_study_in_another_folder_finds_its_files(start, monkeypatch):
    write(PAIRS)
    assert "cd 'my study/a' && eeginfo run" in start("my study/a")
    monkeypatch.chdir("my study/a")
    assert all(Path(source.path).is_file() for source in planned().cohort)


@pytest.mark.parametrize("name", ["config.yaml", "config.yml", "recordings.tsv"])
def test_nothing_is_overwritten(start, name):
    write(PAIRS)
    Path(name).write_text("mine")
    assert "Nothing was written" in start(succeeds=False)
    assert {path.name for path in Path().iterdir()} == {"data", name}
    assert Path(name).read_text() == "mine"


def test_plain_init_writes_the_templates_once():
    assert [init(Path()), init(Path())] == [0, 1]
    assert config()["conditions"] == ["eyes_open", "eyes_closed"]
    assert main(["init", "other", "--pattern", "*"]) == 1


def test_bad_input_writes_nothing(start):
    assert "there is no folder" in start(succeeds=False)
    Path("data").mkdir()
    assert "holds no recording" in start(succeeds=False)
    Path("data/A1.edf").write_text("")
    assert "the file is empty" in start(succeeds=False)
    write(["A1.edf", "A2.edf", "B1.edf", "B2.edf"])
    assert "fits none" in start("--pattern", "{subject}.set", succeeds=False)
    assert "above 0" in start("--sfreq", "nan", succeeds=False)
    assert "state no rate, but these do" in start("--sfreq", "100", succeeds=False)
    assert [path.name for path in Path().iterdir()] == ["data"]


def test_a_rate_is_never_guessed(start):
    Path("data").mkdir()
    for number in range(2):
        np.savetxt(f"data/s{number}.txt", coloured_noise(number))
    assert "--sfreq" in start(succeeds=False)
    start("--sfreq", "128")
    assert {source.sfreq for source in planned().cohort} == {128}


def test_a_few_odd_files_do_not_set_the_settings(start):
    write(PAIRS)
    write(["s4_pre.edf"], seconds=1)
    write(["s4_post.edf"], channels=["O1", "O2"])
    Path("data/s5_pre.edf").write_bytes(b"damaged")
    output = start()
    assert (config()["channels"], config()["seconds"]) == ("all", 5)
    assert all(text in output for text in ["s4_pre.edf is", "s4_post.edf lacks", "drop s5_pre.edf"])
    assert len(planned().cohort) == 9


def test_shared_channels_the_lowest_rate_and_epochs_that_fit(start):
    write(PAIRS[:3], ["EEG Fz", "EEG Cz", "EEG T3", "EEG A1", "ECG"], sfreq=256, seconds=4)
    write(PAIRS[3:], ["Fz", "Cz", "T7", "A1", "Oz"])
    start()
    assert [name.removeprefix("EEG ") for name in config()["channels"]] == ["Cz", "Fz", "T3"]
    assert (config()["resample"], config()["seconds"]) == (90, 2)


def test_montages_that_share_nothing(start):
    write(PAIRS[:3], ["O1", "O2"])
    write(PAIRS[3:])
    assert "share no channel" in start(succeeds=False)


@pytest.mark.parametrize(
    ("channels", "change", "left"),
    [
        (CHANNELS, lambda x: x - x.mean(axis=1, keepdims=True), 3),
        (CHANNELS, lambda x: x * [1, 0, 1, 1], 3),
        (["Fp1-F7", "F7-T3", "Fp1-T7", "C3-P3", "Fp1-C3"], lambda x: x, 4),
    ],
)
def test_only_independent_channels_are_chosen(start, channels, change, left):
    write(PAIRS, channels, change=change)
    start()
    assert len(config()["channels"]) == left


def test_the_settings_are_those_that_the_verdicts_are_calibrated_with(start):
    write(PAIRS, sfreq=250, seconds=30)
    start()
    keys = ["passband", "resample", "seconds"]
    assert [config()[key] for key in keys] == [getattr(PREPARATION, key) for key in keys]
    assert list(planned().measures) == list(INIT_MEASURES)


def test_the_band_ends_where_the_data_do(start):
    low_pass = signal.butter(12, 25, fs=1000, output="sos")
    write(PAIRS, sfreq=1000, change=lambda x: signal.sosfiltfilt(low_pass, x, axis=0))
    start()
    assert 25 <= config()["passband"][1] < 40
    assert 2 < config()["resample"] / config()["passband"][1] < 2.3


def test_the_band_never_passes_a_stated_filter(start):
    write(PAIRS[1:])
    signals = [
        edfio.EdfSignal(
            x, SFREQ, label=name, physical_dimension="uV", prefiltering="HP:2Hz LP:30Hz"
        )
        for name, x in zip(CHANNELS, coloured_noise(9, 10 * SFREQ).T, strict=True)
    ]
    edfio.Edf(signals).write(Path("data", PAIRS[0]))
    start()
    assert config()["passband"] == [2, 30]


@pytest.mark.parametrize(("count", "core"), [(1, 0), (2, 0), (10, 0), (11, 10), (40, 10)])
def test_any_montage_of_two_channels_or_more_gets_psi(start, count, core):
    write(PAIRS, [f"E{number}" for number in range(1, count + 1)])
    start()
    assert ({"c_n", "psi_p1"} <= set(planned().measures)) == (count > 1)
    assert len(config().get("core_channels") or []) == core


def test_the_nearest_electrode_replaces_a_missing_core_channel(start):
    papers = ["Fz", "Cz", "Pz", "F3", "F4", "C3", "C4", "P3", "P4"]
    write(PAIRS, ["Fp1", "Fp2", "T7", "O1", "T8", *papers, "F7"])
    start()
    assert set(config()["core_channels"]) == {*papers, "O1"}


def write_bids(*recordings):
    names = []
    for subject, rest in product(["01", "02", "03", "04", "05"], recordings):
        session = rest.split("_")[0] if rest.startswith("ses") else ""
        names.append(Path(f"sub-{subject}", session, "eeg", f"sub-{subject}_{rest}_eeg.edf"))
    write(names)
    Path("data/dataset_description.json").write_text("{}")


@pytest.mark.parametrize(
    ("recordings", "conditions"),
    [
        (["task-eyesclosed", "task-eyesopen"], ["eyesopen", "eyesclosed"]),
        (["ses-post_task-rest", "ses-pre_task-rest"], ["pre", "post"]),
        (["task-rest_run-01", "task-rest_run-02"], ["01", "02"]),
        (["task-rest"], ["rest"]),
    ],
)
def test_bids(start, recordings, conditions):
    write_bids(*recordings)
    rows = ["participant_id\tGroup", "sub-01\tHC", "sub-02\tHC", "sub-03\tPD", "sub-04\tPD"]
    Path("data/participants.tsv").write_text("\n".join([*rows, "sub-05\tn/a"]))
    assert "sub-05 has no group" in start()
    plan = planned()
    assert (plan.settings.conditions, plan.settings.groups) == (conditions, ["PD", "HC"])
    assert len(plan.cohort) == 4 * len(conditions)
    assert not Path("recordings.tsv").exists()


def test_bids_with_sessions_and_tasks_asks_for_a_choice(start):
    write_bids(*(f"ses-{s}_task-{t}" for s, t in product(["pre", "post"], ["rest", "oddball"])))
    assert "--pattern '*_task-rest_*'" in start(succeeds=False)
    assert "can only choose" in start("--pattern", "sub-01*_task-rest_*", succeeds=False)
    start("--pattern", "*_task-rest_*")
    assert config()["bids"] == {"task": "rest", "condition": "session"}
    assert len(planned().cohort) == 10


def test_bids_runs_within_a_task_pool(start):
    write_bids(*(f"task-{t}_run-{r}" for t, r in product(["open", "closed"], [1, 2])))
    assert "several files of a condition, which pool" in start()
    assert config()["bids"] == {"condition": "task", "run": "all"}
    assert (planned().settings.conditions, len(planned().cohort)) == (["open", "closed"], 20)


def test_a_question_is_answered_by_its_number(start):
    write(["A1.edf", "A2.edf", "A3.edf", "B1.edf", "B2.edf", "B3.edf"])
    assert "--reading 2 or --pattern '{condition}{subject}.edf'" in start(succeeds=False)
    start("--reading", "9", succeeds=False)
    start("--reading", "2")
    assert config()["conditions"] == ["A", "B"]


def test_on_a_terminal_the_user_picks_a_reading(start, monkeypatch):
    write(["A1.edf", "A2.edf", "A3.edf", "B1.edf", "B2.edf", "B3.edf"])
    typed = iter(["x", "1"])
    monkeypatch.setattr("builtins.input", lambda prompt: next(typed))
    for stream in ("stdin", "stdout"):
        monkeypatch.setattr(f"sys.{stream}.isatty", lambda: True)
    start()
    assert config()["groups"] == ["A", "B"]


@pytest.mark.parametrize("form", ["{1}/P{0}/{2}.txt", "P{0}_{1}_{2}.csv", "{2}/P{0}_{1}.npy"])
def test_files_named_like_electrodes_are_one_recording(start, form):
    names, signals = ["C3", "Fp1", "O2", "P7"], {}
    for seed, (subject, state) in enumerate(product("178", ["open", "closed"])):
        x = signals[f"P{subject}", state] = coloured_noise(seed)
        for name, channel in zip(names, x.T, strict=True):
            path = Path("data", form.format(subject, state, name))
            path.parent.mkdir(parents=True, exist_ok=True)
            (np.save if path.suffix == ".npy" else np.savetxt)(path, channel)
    assert "each is one channel" in start("--sfreq", "128")
    assert len(planned().cohort) == 6
    for source in planned().cohort:
        recording = open_recording(source)
        assert recording.labels == names
        assert np.array_equal(
            recording.read(range(4), 0, 1280), signals[source.subject, source.condition]
        )


def test_a_folder_of_channels_in_a_sheet():
    Path("s1").mkdir()
    for name, channel in zip(["s1_Cz", "s1_Fz", "README"], coloured_noise(0).T, strict=False):
        np.savetxt(f"s1/{name}.txt", channel)
    source = Source("s1", "c", "s1", 0, sfreq=128)
    assert open_recording(source).labels == ["Cz", "Fz"]
    np.savetxt("s1/s1_Oz.txt", coloured_noise(0)[:900, 0])
    with pytest.raises(InputError, match="s1_Oz has 900 samples"):
        open_recording(source)


def test_subjects_named_like_electrodes_stay_apart(start):
    write(["C1.edf", "C2.edf", "P1.edf", "P2.edf"], ["Fz"])
    start("--pattern", "{group}{subject}.edf")
    assert len(planned().cohort) == 4


def test_identical_samples_are_named(start):
    write(PAIRS)
    write(["s4_pre.edf", "s4_post.edf"], change=lambda x: x[::-1, [0, 0, 2, 3]])
    for name in ["s2_pre.edf", "s1_pre (1).edf"]:
        shutil.copy("data/s1_pre.edf", Path("data", name))
    output = start()
    assert "s1_pre.edf, s2_pre.edf hold identical samples" in output
    assert "Cz, Fz hold identical samples in s4_post.edf, s4_pre.edf" in output
    assert "copies of another file: s1_pre (1).edf" in output
    assert len(planned().cohort) == 8


def test_inputs_at_the_rail_and_motion_sensors_are_no_channels(start):
    Path("data").mkdir()
    header = "%Sample Rate = 250 Hz\n%Other Columns = EEG in microvolts followed by Accel Data"
    for number in range(2):
        x = coloured_noise(number, 3000, 11)
        x[:, 2:8] = -187500.02
        x[:40, 2] += 100 * x[:40, 0].clip(min=0)
        np.savetxt(f"data/s{number}.txt", x, delimiter=",", header=header, comments="")
    start()
    assert config()["channels"] == ["1", "2"]


@pytest.mark.parametrize(
    ("gain", "cleaning"), [(1, "auto"), (1000, "relative"), (1e-3, "relative")]
)
def test_an_implausible_unit_gives_relative_rejection(start, gain, cleaning):
    write(PAIRS, change=lambda x: gain * x)
    start()
    assert cleaning in str(config()["cleaning"])


def test_patients_with_their_own_contacts(start):
    for patient, shafts in enumerate([("LA", "LH"), ("RA", "ROF", "RH"), ("LH", "G")]):
        names = [f"{shaft}{number}" for shaft in shafts for number in range(1, 6)]
        write([f"pt{patient}_{state}.edf" for state in ("interictal", "ictal")], names)
    start()
    assert (config()["channels"], planned().settings.steps.reject) == ("own", False)
    assert all(measure.per_channel for measure in planned().reported.values())


@pytest.mark.parametrize(
    "montage", ["biosemi128", "GSN-HydroCel-64_1.0", "easycap-M1", "easycap-M10"]
)
def test_a_cap_is_no_implant(start, montage):
    write(PAIRS[:4], mne.channels.make_standard_montage(montage).ch_names)
    start()
    assert config()["channels"] != "own"


def problems():
    return "\n".join(map(str, draft_plan({"contrast": config()}, [])[1]))


def sheet():
    return pd.read_csv("recordings.tsv", sep="\t", dtype=str, keep_default_na=False)


def test_an_open_question_leaves_a_sheet_that_a_spreadsheet_can_mend(start):
    write(f"{letter}/{number}.edf" for letter in "AB" for number in "123")
    assert "ambiguous" in start(succeeds=False)
    assert "'subject' says FILL_IN in 6 of 6 rows (line 2, line 3, line 4 and" in problems()
    rows = sheet()
    rows.assign(subject=rows.name_1, condition=rows.folder_1).to_csv(
        "recordings.tsv", sep="\t", index=False
    )
    assert "Nothing was written" in start("--reading", "1", succeeds=False)
    Path("config.yaml").write_text(Path("config.yaml").read_text().replace("FILL_IN", "A, B"))
    assert (planned().subjects, len(planned().cohort)) == (["1", "2", "3"], 6)
    assert not draft_plan({"contrast": config()}, [])[0].warnings


def test_a_rate_can_be_filled_in(start):
    Path("data").mkdir()
    for number in range(2):
        np.savetxt(f"data/s{number}.txt", coloured_noise(number))
    assert "will drop" not in start(succeeds=False)
    assert "'sfreq' says FILL_IN in 2 of 2 rows" in problems()
    sheet().assign(sfreq=128).to_csv("recordings.tsv", sep="\t", index=False)
    assert {source.sfreq for source in planned().cohort} == {128}


def test_only_an_option_replaces_a_complete_and_unedited_study(start):
    write(PAIRS)
    start()
    assert "Nothing was written" in start(succeeds=False)
    start("--pattern", "*_pre.edf")
    assert len(planned().cohort) == 3
    Path("config.yaml").write_text(Path("config.yaml").read_text().replace("skip", "stop"))
    assert "Nothing was written" in start("--pattern", "*.edf", succeeds=False)


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("data/list.csv", ["1", "2", "3", "4", "5"]),
        ("people.tsv", ["S01", "S02", "S03", "S04", "S05"]),
        ("data/docs/info.xlsx", [1, 2, 3, 4, 5]),
    ],
)
def test_a_table_of_the_subjects_gives_groups_and_covariates(start, name, ids):
    write(f"s{number}_{state}.edf" for number in "123456" for state in ("pre", "post"))
    table = pd.DataFrame({"No": range(5, 0, -1), "Subject ID": ids, "Diagnosis": list("ababa")})
    table = table.assign(age=[31, 32, 33, 34, 35], start=2020)[::-1]
    Path(name).parent.mkdir(exist_ok=True)
    if name.endswith("xlsx"):
        table.to_excel(name, index=False)
    else:
        table.to_csv(name, sep=";" if name.endswith("csv") else "\t", index=False)
    assert "s6 has none, and will be left out" in start()
    assert planned().group_of == {"s1": "a", "s2": "b", "s3": "a", "s4": "b", "s5": "a"}
    assert sheet().age.tolist()[::2] == ["31", "32", "33", "34", "35", ""]
    assert {source.start for source in planned().cohort} == {0}


def test_numbered_rows_are_not_taken_for_ids(start):
    write(PAIRS)
    Path("data/stimuli.csv").write_text("trial,group\n1,a\n2,a\n3,b\n")
    start()
    assert "groups" not in config()


def test_linked_files_and_folders_are_listed_once_by_their_own_path(start):
    write(f"s{number}/s{number}.edf" for number in range(4))
    for here, there in product(range(4), repeat=2):
        Path(f"data/s{here}/a{there}").symlink_to(f"../s{there}")
    Path("data/latest.edf").symlink_to("s3/s3.edf")
    start()
    assert sheet().path.tolist() == [f"data/s{number}/s{number}.edf" for number in range(4)]


def test_a_choice_among_matrices_is_left_blank(start):
    Path("data").mkdir()
    for number in range(2):
        savemat(f"data/s{number}.mat", {"a": coloured_noise(number), "b": coloured_noise(9)})
    start("--sfreq", "128", succeeds=False)
    assert "'variable' says FILL_IN" in problems()
    assert sheet().sfreq.tolist() == ["128.0", "128.0"]


def test_two_formats_of_one_recording_raise_a_question(start):
    write(PAIRS)
    shutil.copy("data/s1_pre.edf", "data/s1_pre.rec")
    assert "seem to be one recording" in start(succeeds=False)
    start("--pattern", "*.edf")
    assert len(planned().cohort) == 6


def test_a_stray_of_an_eeg_format_does_not_displace_the_tables(start):
    write(["test.edf"])
    for seed, (number, state) in enumerate(product(range(7), ["pre", "post"])):
        np.savetxt(f"data/s{number}_{state}.txt", coloured_noise(seed))
    assert "14 recordings of 7 subjects" in start("--sfreq", "128")


def test_a_draft_in_the_datas_folder_is_no_table_of_the_subjects(start):
    Path("data").mkdir()
    for seed, (number, name) in enumerate(product("123", ["Fp1", "O2", "Cz"])):
        np.savetxt(f"data/s{number}_{name}.txt", coloured_noise(seed)[:, 0])
    assert "3 recordings of 3 subjects" in start("data", succeeds=False)
    assert "recordings.tsv lists" not in start("data", "--sfreq", "128")


def test_events_cannot_be_named_in_files_without_markers(start):
    write(PAIRS[:2])
    assert "the files have none" in start("--events", "go", "stop", succeeds=False)
    assert not Path("config.yaml").exists()


def test_sessions_are_not_said_to_pool_while_one_is_to_be_chosen(start):
    write_bids("ses-am_task-flanker", "ses-pm_task-flanker")
    events = pd.DataFrame({"onset": np.arange(1, 9, 0.5), "trial_type": ["go", "stop"] * 8})
    for path in list(Path("data").rglob("*_eeg.edf")):
        events.to_csv(str(path).replace("_eeg.edf", "_events.tsv"), sep="\t", index=False)
    output = start(succeeds=False)
    assert "Choose one session" in output and "pool" not in output
