"""The review's pages show what the run did."""

import json
from pathlib import Path

import mne
import numpy as np
import pytest

from artefacts import CAP, brain, mains, muscle, save
from eeginfo.report.review import pages
from eeginfo.report.review.files import page_file
from reviewing import Reviewed, unpack

SFREQ = 200
SETTINGS = {
    "recordings": "sheet.tsv",
    "conditions": ["rest", "task"],
    "channels": "all",
    "seconds": 5,
    "epochs": "all",
    "passband": [1, 40],
    "variants": {"alpha_removed": False},
    "measures": ["lz1"],
    "outliers": {"measures": []},
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_sheet(*rows, name="sheet.tsv"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("\n".join("\t".join(row.split("|")) for row in rows) + "\n")


def write_pair(rest=None, seconds=30, **options):
    """Write one subject's two files, and return the samples of the first."""
    rng = np.random.default_rng(1)
    rest = brain(rng, seconds) if rest is None else rest
    save("rest_raw.fif", rest, **options)
    save("task_raw.fif", brain(np.random.default_rng(1), seconds)[::-1])
    write_sheet("subject|condition|path", "zoe|rest|rest_raw.fif", "zoe|task|task_raw.fif")
    return rest


def reviewed(**changes):
    return Reviewed({"contrast": SETTINGS | changes})


def assert_shows(packed, x):
    expected = (x - x.mean(axis=0)).T
    np.testing.assert_allclose(unpack(packed), expected, rtol=0, atol=0.501 * packed["step"])
    assert packed["step"] < np.nanmedian(expected.std(axis=1)) / 4


def assert_after_is_what_was_measured(study, path):
    page = study.page(path)
    segments = sorted((s for s in study.segments if s.path.endswith(path)), key=lambda s: s.start)
    kept = [epoch for epoch in page["epochs"] if epoch["status"] == "kept"]
    names = [channel["name"] for channel in page["channels"]]
    assert kept
    for epoch, segment in zip(kept, segments, strict=True):
        assert epoch["onset"] == pytest.approx(segment.start)
        x = np.full((len(segment.x), len(names)), np.nan)
        x[:, list(map(names.index, segment.channels))] = segment.x
        assert_shows(epoch["traces"]["after"], x)


def spoilt():
    """Return a minute with line noise, a noisy C3, and muscle from 22 to 23 s."""
    rng = np.random.default_rng(1)
    x = brain(rng, 60)
    x += mains(CAP, len(x), SFREQ, rng)
    x[:, CAP.index("C3")] += rng.normal(0, 150, len(x))
    x[22 * SFREQ : 23 * SFREQ + 1] += muscle(CAP, SFREQ + 1, SFREQ, rng, bursts=1, microvolts=200)
    return x


def test_a_page_shows_the_file_before_and_the_measured_epochs_after():
    x = write_pair(spoilt(), seconds=60)
    study = reviewed(cleaning="auto", start=10)
    page, entry = study.page("rest_raw.fif"), study.entry("rest_raw.fif")
    assert [epoch["onset"] for epoch in page["epochs"]] == list(range(10, 60, 5))
    for epoch, first in zip(page["epochs"], range(2000, 12_000, 1000), strict=True):
        assert_shows(epoch["traces"]["before"], x[first : first + 1000])
    assert_after_is_what_was_measured(study, "rest_raw.fif")

    (rejected,) = (epoch for epoch in page["epochs"] if epoch["status"] == "rejected")
    assert (rejected["onset"], rejected["kind"]) == (20, "muscle") and rejected["traces"]["after"]
    assert rejected["faults"]["muscle"]
    assert (entry.kept, entry.rejections) == (9, {"muscle": 1})
    assert study.review.entries[0] == entry

    right, front = page["channels"][CAP.index("C3")]["position"]
    assert right < -0.3 and abs(front) < 0.15
    amplitudes = unpack(page["amplitudes_before"])
    np.testing.assert_allclose(amplitudes[:, 0], np.ptp(x[2000:3000], axis=0), rtol=0.02)
    whole = np.ptp(x.reshape(240, -1, len(CAP)), axis=1).T
    np.testing.assert_allclose(unpack(page["overview"]), whole, atol=page["overview"]["step"])

    spectra = page["spectra"]
    at_50_hz, at_10_hz = map(spectra["frequencies"].index, [50, 10])
    change = unpack(spectra["after"])[-1] - unpack(spectra["before"])[-1]
    assert change[at_50_hz] < -30 and abs(change[at_10_hz]) < 2


@pytest.mark.parametrize(
    "changes",
    [
        {"resample": 90, "reference": "average"},
        {"epochs": 1, "start": 3},
        {"channels": ["O1", "Fz"], "reference": ["T7", "T8"], "notch": 50},
        {"reference": "csd"},
    ],
)
def test_after_is_what_was_measured_however_the_epochs_are_cut(changes):
    write_pair()
    assert_after_is_what_was_measured(reviewed(**changes), "rest_raw.fif")


@pytest.mark.parametrize("cleaning", [None, "auto"])
def test_a_network_shows_its_longest_stretch(cleaning):
    write_pair(spoilt(), seconds=60)
    rows = [
        f"{n}|{n % 2}|{save(f'{n}_raw.fif', brain(np.random.default_rng(n)))}" for n in range(3)
    ]
    write_sheet("subject|group|path", *rows, "zoe|1|rest_raw.fif")
    study = Reviewed({"networks": {"recordings": "sheet.tsv", "cleaning": cleaning}})
    page, report = study.page("rest_raw.fif"), study.reports["networks"][-1]
    (segment,) = page["epochs"]
    assert (segment["onset"], segment["duration"]) == (report.start, report.samples / SFREQ)
    assert page["seconds"] == 60 and study.entry("rest_raw.fif").noun == "segment"


def test_a_channel_that_the_file_marks_bad_is_shown_but_is_not_in_the_reference():
    x = write_pair(bads=["Cz"], annotations=[(12, 2, "BAD_cough")])
    page = reviewed(reference="average", exclude_channels=["O2"]).page("rest_raw.fif")
    good = [index for index, name in enumerate(CAP) if name not in ("Cz", "O2")]
    referenced = x[:1000, :-1] - x[:1000, good].mean(axis=1, keepdims=True)
    traces = page["epochs"][0]["traces"]
    assert_shows(traces["before"], referenced)
    assert page["channels"][CAP.index("Cz")]["status"] == "left out"
    assert np.isnan(unpack(traces["after"])[CAP.index("Cz")]).all()
    assert page["bad_spans"] == [[12, 2]]


def test_an_epoch_with_a_gap_shows_the_samples_that_it_has():
    x = brain(np.random.default_rng(0), 30)
    x[1200:1300, 2] = np.nan
    write_pair(x)
    epoch = reviewed().page("rest_raw.fif")["epochs"][1]
    assert (epoch["status"], epoch["traces"]["after"]) == ("rejected", None)
    assert (np.isnan(unpack(epoch["traces"]["before"])) == np.isnan(x[1000:2000].T)).all()


def test_the_trials_of_all_conditions_share_their_files_page():
    onsets = [0.05, *range(2, 29, 2), 29.9]
    marks = [(onset, 0, "rare" if n % 3 == 1 else "common") for n, onset in enumerate(onsets)]
    write_pair(annotations=marks)
    rows = [f"zoe|{name}|rest_raw.fif|{name}" for name in ("rare", "common")]
    write_sheet("subject|condition|path|annotation", *rows)
    trials = {"span": [-0.2, 0.8], "baseline": [-0.2, 0]}
    study = reviewed(conditions=["rare", "common"], trials=trials, seconds=None, min_epochs=1)
    epochs = study.page("rest_raw.fif")["epochs"]
    assert [epoch["condition"] for epoch in epochs] == [name for _, _, name in marks]
    assert [epoch["onset"] for epoch in epochs[1:]] == pytest.approx(np.array(onsets[1:]) - 0.2)
    assert {epoch["tmin"] for epoch in epochs} == {-0.2}
    assert [epoch["status"] for epoch in epochs].count("unused") == 4
    assert epochs[0]["status"] == epochs[-1]["status"] == "rejected"
    assert_after_is_what_was_measured(study, "rest_raw.fif")


@pytest.mark.parametrize("limit", [None, 1])
def test_stored_trials_are_shown_whether_or_not_any_is_kept(limit):
    x = brain(np.random.default_rng(0), 12).reshape(12, SFREQ, -1)
    info = mne.create_info(CAP, SFREQ, "eeg")
    for name, trials in {"rest": x[:6], "task": x[6:]}.items():
        epochs = mne.EpochsArray(trials.swapaxes(1, 2) / 1e6, info, tmin=-0.25, verbose="error")
        epochs.save(f"{name}-epo.fif", fmt="double", verbose="error")
    write_sheet("subject|condition|path", "zoe|rest|rest-epo.fif", "zoe|task|task-epo.fif")
    unfiltered = {key: SETTINGS[key] for key in SETTINGS.keys() - {"passband", "seconds"}}
    study = Reviewed({"contrast": unfiltered | {"trials": {}, "max_amplitude": limit}})
    assert study.entry("rest-epo.fif").kept == (0 if limit else 6)
    for epoch, trial in zip(study.page("rest-epo.fif")["epochs"], x[:6], strict=True):
        assert epoch["tmin"] == pytest.approx(-0.25)
        assert_shows(epoch["traces"]["before"], trial)
        assert_shows(epoch["traces"]["after"], trial)


@pytest.mark.parametrize(
    "changes", [{"channels": ["Fz", "Nowhere"]}, {"start": 100}, {"notch": 150}, {"seconds": 99}]
)
def test_a_file_that_the_settings_do_not_fit_is_shown_as_it_is(changes):
    x = write_pair()
    study = reviewed(**changes)
    entry, page = study.entry("rest_raw.fif"), study.page("rest_raw.fif")
    assert entry.status == "unusable" and entry.problems
    assert not any(epoch["is_examined"] for epoch in page["epochs"])
    assert_shows(page["epochs"][-1]["traces"]["before"], x[-1000:])


def test_an_unreadable_file_comes_first_with_its_cause_and_its_page_names_nobody():
    write_pair()
    Path("task_raw.fif").write_text("not a recording")
    study = reviewed()
    worst = study.review.entries[0]
    assert (worst.path, worst.status) == ("task_raw.fif", "unusable") and worst.problems
    for entry in study.review.entries:
        page = study.page(entry.path)
        shown = json.dumps([entry.code, entry.verdict, page["notes"], page["channels"]])
        assert not any(word in shown for word in ("zoe", "rest", "task"))


def test_a_long_recording_has_a_bounded_sample_of_traces_and_says_so(monkeypatch):
    monkeypatch.setattr(pages, "MAX_POINTS", 4 * 2 * 1000 * len(CAP))
    monkeypatch.setattr(pages, "MIN_POINTS", pages.MAX_POINTS)
    write_pair(spoilt(), seconds=60)
    page = reviewed(cleaning="auto").page("rest_raw.fif")
    assert sum(bool(epoch["traces"]) for epoch in page["epochs"]) == 4
    assert "4 of 12 epochs, including 1 of the 1 rejected" in page["notes"][-1]
    assert np.isfinite(unpack(page["amplitudes_after"])).all()

    (segment,) = reviewed(epochs=1, seconds=50).page("rest_raw.fif")["epochs"]
    assert segment["traces"]["is_envelope"] and segment["traces"]["before"]["columns"] == 4000


@pytest.mark.parametrize("sfreq", [256, 2048])
def test_a_minute_of_64_channels_of_noise_takes_under_2_mb(sfreq):
    names = [f"E{number}" for number in range(64)]
    write_pair(np.random.default_rng(0).normal(0, 20, (60 * sfreq, 64)), names=names, sfreq=sfreq)
    study = reviewed(passband=[None, None])
    assert all(epoch["traces"] for epoch in study.page("rest_raw.fif")["epochs"])
    assert page_file(study.results, study.entry("rest_raw.fif").code).stat().st_size < 2e6


def test_without_a_sheet_the_pages_propose_one():
    write_pair()
    (sheet,) = reviewed().review.sheets
    assert (sheet.path, sheet.is_configured, sheet.rows) == ("decisions.tsv", False, [])


def test_the_sheet_keeps_its_columns_and_its_paths_are_relative_to_it():
    write_pair()
    codes = {entry.code for entry in reviewed().review.entries}
    rows = ["Rater|path|channel|action|reason", "<b>kim|../rest_raw.fif|t3|drop|loose"]
    write_sheet(*rows, name="marks/mine.tsv")
    review = reviewed(decisions="marks/mine.tsv").review
    ((row,),) = (sheet.rows for sheet in review.sheets)
    assert (row.subject, row.path, row.channel_key) == ("zoe", "../rest_raw.fif", "t7")
    assert (row.cells["rater"], row.cells["channel"], row.cells["onset"]) == ("<b>kim", "t3", "")
    assert {entry.path for entry in review.entries} == {"../rest_raw.fif", "../task_raw.fif"}
    assert {entry.code for entry in review.entries} == codes


@pytest.mark.parametrize("cleaning", ["auto", {"bad_channels": "drop"}, None])
def test_bad_channels_are_shown_with_what_was_done_and_who_decided(cleaning):
    x = write_pair(spoilt(), seconds=60)
    write_sheet("subject|channel|action|reason", "zoe|T3|drop|loose", name="marks.tsv")
    study = reviewed(cleaning=cleaning, decisions="marks.tsv")
    bad = {channel.name: channel for channel in study.entry("rest_raw.fif").bad_channels}
    assert (bad["T7"].reason, bad["T7"].is_manual) == ("loose", True)
    if cleaning:
        assert bad["C3"].status == ("interpolated" if cleaning == "auto" else "dropped")
        assert bad["C3"].reason and not bad["C3"].is_manual
    assert len(bad) == (2 if cleaning else 1)
    assert_shows(study.page("rest_raw.fif")["epochs"][0]["traces"]["before"], x[:1000])
    assert_after_is_what_was_measured(study, "rest_raw.fif")


@pytest.mark.parametrize("resample", [None, 90])
def test_a_row_with_an_epochs_times_decides_that_epoch_alone(resample):
    write_pair(spoilt(), seconds=60)
    settings = {"cleaning": "auto", "seconds": 2.345, "resample": resample}
    epochs = reviewed(**settings).page("rest_raw.fif")["epochs"]
    statuses = [epoch["status"] for epoch in epochs]
    spared = statuses.index("rejected")
    assert len(epochs[spared]["faults"]["muscle"]) > 1
    rows = [
        f"rest_raw.fif|{epochs[index]['onset']}|{epochs[index]['duration']}|{action}|my words"
        for index, action in [(3, "drop"), (spared, "keep")]
    ]
    write_sheet("path|onset|duration|action|reason", *rows, name="marks.tsv")
    study = reviewed(**settings, decisions="marks.tsv")
    epochs = study.page("rest_raw.fif")["epochs"]
    statuses[3], statuses[spared] = "rejected", "kept"
    assert [epoch["status"] for epoch in epochs] == statuses
    assert [index for index, epoch in enumerate(epochs) if epoch["is_manual"]] == [3, spared]
    assert epochs[3]["reason"] == "my words" and epochs[3]["traces"]["after"]
    assert epochs[spared]["reason"].startswith("my words; otherwise rejected for muscle")
    assert_after_is_what_was_measured(study, "rest_raw.fif")


def test_a_dropped_recording_stays_on_the_index_with_its_raw_data():
    x = write_pair()
    with Path("sheet.tsv").open("a") as sheet:
        for seed, name in enumerate(["rest", "task"]):
            sheet.write(
                f"max\t{name}\t{save(f'{seed}_raw.fif', brain(np.random.default_rng(seed)))}\n"
            )
    rows = ["rest_raw.fif||drop|asleep", "task_raw.fif|Nowhere|drop|loose"]
    write_sheet("path|channel|action|reason", *rows, name="marks.tsv")
    study = reviewed(cleaning="auto", decisions="marks.tsv")
    assert study.review.entries[-1] == study.entry("rest_raw.fif")
    assert study.entry("rest_raw.fif").status == "dropped"
    assert_shows(study.page("rest_raw.fif")["epochs"][0]["traces"]["before"], x[:1000])
    assert "names channel Nowhere of task_raw.fif" in study.entry("task_raw.fif").problems[-1]


def test_a_page_that_fails_says_so_and_stops_nothing(monkeypatch):
    write_pair()
    monkeypatch.setattr(pages, "list_channels", lambda signals: 1 / 0)
    reviewed = Reviewed({"contrast": SETTINGS})
    assert "ZeroDivisionError" in reviewed.entry("rest_raw.fif").problems[0]
    assert "failed to draw" in reviewed.page("rest_raw.fif")["notes"][0]
