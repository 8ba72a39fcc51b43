"""The test of the pairing and the search for copies, from files to warnings."""

from dataclasses import replace
from itertools import permutations

import mne
import numpy as np
import pytest
from scipy import signal

from eeginfo.core.records import read_records, write_records
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.quality.copies import find_copies, identical_sets
from eeginfo.recordings.quality.notices import sheet_warnings
from eeginfo.recordings.quality.pairing import pairing_tests
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.trials import Trials
from eeginfo.stats.pairing import pairing_p, unit_profiles
from support import SHARED, needs_shared, table

SFREQ = 200
EPOCHS = Preparation(
    None,
    None,
    (8, 13),
    None,
    {"v": Variant()},
    seconds=2,
    max_windows=ALL_WINDOWS,
    quality_checks=QualityChecks(epochs=True),
)


def eeg(person, take=0, seconds=20, channels=4):
    """Return noise whose spectrum in each channel depends on the person alone."""
    traits, rng = np.random.default_rng(person), np.random.default_rng([person, take + 1])
    peak = 0.93 * np.exp(2j * np.pi * traits.uniform(6, 20, channels) / SFREQ)
    columns = [
        gain * signal.lfilter([1], np.poly([pole, pole.conj()]).real, noise)
        for pole, gain, noise in zip(
            peak,
            traits.uniform(1, 3, channels),
            rng.standard_normal((channels, round(seconds * SFREQ))),
            strict=True,
        )
    ]
    return np.transpose(columns)


@pytest.fixture
def report_of(tmp_path):
    def prepared(x, subject, condition="rest", sfreq=SFREQ, onsets=(), span=None, **source):
        path = tmp_path / source.pop("name", f"{subject}_{condition}.npy")
        np.save(path, x)
        preparation = EPOCHS
        if span:
            events = tmp_path / "events.tsv"
            rows = "".join(f"{onset}\t0\ttone\n" for onset in onsets)
            events.write_text(f"onset\tduration\ttrial_type\n{rows}")
            source |= {"events": str(events), "annotation": "tone"}
            preparation = replace(EPOCHS, trials=Trials(span))
        row = Source(str(subject), condition, str(path), source.pop("start", 0), sfreq, **source)
        report = stream_segments(row, preparation, None)
        assert report.has_usable_epochs, report.problems
        return report

    return prepared


def study(report_of, people, subjects=8, channels=4, **options):
    """Return reports in which subject s is, in each condition, person s + people[condition]."""
    return [
        report_of(eeg(subject + offset, take, channels=channels), subject, condition, **options)
        for subject in range(subjects)
        for take, (condition, offset) in enumerate(people.items())
    ]


def kinds(reports, group_of=None):
    return [notice.kind for notice in sheet_warnings(reports, True, group_of)]


def test_p_is_that_of_every_permutation_within_the_groups():
    similarity = np.random.default_rng(1).normal(size=(7, 7)) + 0.4 * np.eye(7)
    orders = [[*a, *b] for a in permutations(range(4)) for b in permutations(range(4, 7))]
    exact = np.mean([similarity[range(7), order].sum() >= similarity.trace() for order in orders])
    p = pairing_p(similarity, "aaaabbb", np.random.default_rng(0))
    assert p == pytest.approx(exact, abs=0.03)


def test_profiles_give_the_cosines_of_standard_scores():
    x = np.random.default_rng(0).normal(size=(6, 5))
    scores = (x - x.mean(axis=0)) / x.std(axis=0)
    profiles = unit_profiles(np.c_[x, np.full(6, 0.1), np.full(6, np.nan)])
    assert profiles[:, :5] == pytest.approx(scores / np.linalg.norm(scores, axis=1)[:, None])
    assert not profiles[:, 5:].any()


@pytest.mark.parametrize(
    "options",
    [{}, {"channels": 1}, {"span": (-0.1, 0.4), "onsets": range(1, 19)}],
    ids=["epochs", "one channel", "short trials"],
)
def test_true_pairs_are_confirmed_and_strangers_are_not(report_of, options):
    assert kinds(study(report_of, {"a": 0, "b": 0}, **options)) == []
    (notice,) = sheet_warnings(study(report_of, {"a": 0, "b": 50}, **options), paired=True)
    assert "could not confirm the pairing of a and b (p = 0." in notice.line()


def test_the_one_condition_of_strangers_is_named_despite_missing_and_pooled_files(report_of):
    reports = study(report_of, {"a": 0, "b": 0, "c": 50}, subjects=10)[1:]
    reports.append(report_of(eeg(3, take=7), 3, "a", name="second_run.npy"))
    tests = pairing_tests(reports, {})
    assert [(t.subjects, t.p <= 0.05) for t in tests] == [(9, True), (10, True), (10, False)]
    (notice,) = sheet_warnings(reports, paired=True)
    assert "pairing of c (p = " in notice.line()


def test_p_does_not_depend_on_names_or_order_or_storage(report_of, tmp_path):
    reports = study(report_of, {"a": 0, "b": 50}, subjects=10)
    renamed = [replace(r, subject=f"x{9 - int(r.subject)}") for r in reversed(reports)]
    write_records(tmp_path / "reports.json", renamed)
    stored = read_records(Report, [tmp_path / "reports.json"])
    groups = {str(subject): "ab"[subject % 2] for subject in range(10)}
    other_groups = {f"x{9 - subject}": "zy"[subject % 2] for subject in range(10)}
    assert pairing_tests(stored, other_groups) == pairing_tests(reports, groups) != []


def test_a_difference_between_groups_does_not_confirm_strangers(report_of):
    reports = [
        report_of(eeg(subject + 50 * take) * (30 if subject < 6 else 1), subject, condition)
        for subject in range(12)
        for take, condition in enumerate("ab")
    ]
    assert kinds(reports) == []
    groups = {str(subject): str(subject < 6) for subject in range(12)}
    assert kinds(reports, groups) == ["pairing_unconfirmed"]


def test_what_cannot_be_judged_gives_no_warning(report_of):
    assert kinds(study(report_of, {"a": 0, "b": 50}, subjects=7)) == []
    assert kinds(study(report_of, {"a": 0})) == []
    halves = [
        report_of(
            np.r_[eeg(s), eeg(s + 50)], s, part, name=f"{s}.npy", start=start, stop=start + 20
        )
        for s in range(8)
        for part, start in [("a", 0), ("b", 20)]
    ]
    assert kinds(halves) == []


def band_passed(x, low, high):
    return signal.sosfiltfilt(signal.butter(4, [low, high], "band", fs=SFREQ, output="sos"), x, 0)


ALTERATIONS = {
    "in volts, inverted": lambda x: (x * -1e-6 + 1e-3, SFREQ),
    "rounded": lambda x: (x.round(), SFREQ),
    "re-referenced": lambda x: (x - x[:, :2].mean(axis=1, keepdims=True), SFREQ),
    "reordered": lambda x: (x[:, ::-1], SFREQ),
    "filtered": lambda x: (band_passed(x, 4, 20), SFREQ),
    "filtered forwards": lambda x: (signal.lfilter(*signal.butter(4, 30, fs=SFREQ), x, 0), SFREQ),
    "down to 100 Hz": lambda x: (signal.resample_poly(x, 1, 2), 100),
    "up to 512 Hz": lambda x: (signal.resample_poly(x, 64, 25), 512),
    "cropped": lambda x: (x[1006:2700], SFREQ),
    "overlapping": lambda x: (np.r_[x[2406:], eeg(0, take=5)], SFREQ),
    "all at once": lambda x: (signal.resample_poly(band_passed(x, 1, 40), 16, 25)[333:, ::-1], 128),
}


@pytest.mark.parametrize("alteration", ALTERATIONS)
def test_a_near_copy_is_named(report_of, alteration):
    x, sfreq = ALTERATIONS[alteration](eeg(0))
    others = [report_of(eeg(0, take), f"other{take}") for take in (1, 2)]
    reports = [report_of(eeg(0), "a"), *others, report_of(x, "b", "task", sfreq)]
    (notice,) = sheet_warnings(reports)
    assert (notice.kind, notice.about) == ("near_copies", (reports[0].path, reports[-1].path))


def test_identical_samples_are_named_in_two_files_and_in_one(report_of):
    first, other_condition = report_of(eeg(0), "a"), report_of(eeg(0), "a", "task")
    for second in (other_condition, replace(first, subject="b")):
        assert kinds([first, second]) == ["identical"]
    assert identical_sets({1: "ab", 2: ["b", "", "a"], 3: [""], 4: [""], 5: "a"}) == [[1, 2]]


def test_parts_of_one_file_are_no_copies_even_under_two_subjects(report_of):
    parts = [report_of(eeg(0), s, name="one.npy", start=s, stop=s + 10) for s in (0, 10)]
    assert find_copies(parts) == []


def test_equal_channels_and_a_calibration_signal_make_no_copies(report_of):
    twice = [report_of(eeg(0, take, channels=1).repeat(2, axis=1), take) for take in range(2)]
    assert find_copies(twice) == []
    calibration = eeg(9, seconds=1.5)
    assert find_copies([report_of(np.r_[calibration, eeg(s)], s) for s in range(2)]) == []


def test_strong_mains_and_a_common_response_make_no_copies(report_of):
    times = np.arange(40 * SFREQ)[:, None] / SFREQ
    gains = np.array([1, -2, 3, 0.5])
    mains = (
        2000 * gains * (np.sin(2 * np.pi * 50.1 * times) + np.sin(2 * np.pi * 16.7 * times) / 20)
    )
    response = 300 * gains * np.exp(-(((times % 2 - 1.2) / 0.03) ** 2))
    trials = {"span": (-0.4, 0.6), "onsets": range(1, 39, 2)}
    for shared, options in [(mains, {}), (response, {}), (response, trials)]:
        signals = [eeg(0, take, 40) + shared for take in range(8)]
        reports = [report_of(x, take, **options) for take, x in enumerate(signals)]
        copy = report_of(signals[3][:, ::-1].round(), "copy", **options)
        assert find_copies([*reports, copy]) == [[reports[3], copy]]


def test_averages_with_a_common_response_are_no_copies_and_have_no_pairing(tmp_path):
    times = np.arange(-40, 160)[:, None] / SFREQ
    response = 10 * np.array([1, -2, 3, 0.5]) * np.exp(-(((times - 0.3) / 0.05) ** 2))
    averages = [response + eeg(0, take, 1) / 300 for take in range(18)]
    averages.append(1000 * averages[4][:, ::-1])
    info = mne.create_info(["Fz", "Cz", "Pz", "Oz"], SFREQ, "eeg")
    preparation = replace(EPOCHS, trials=Trials(baseline=(-0.2, 0)))
    reports = []
    for index, x in enumerate(averages):
        path = tmp_path / f"{index}-ave.fif"
        mne.EvokedArray(1e-6 * x.T, info, tmin=-0.2, nave=40).save(path)
        source = Source(str(index // 2), "ab"[index % 2], str(path), 0)
        reports.append(stream_segments(source, preparation, None))
    (notice,) = sheet_warnings(reports, paired=True)
    assert (notice.kind, notice.about) == ("near_copies", (reports[4].path, reports[-1].path))


@needs_shared
def test_real_people_are_paired_and_are_no_copies():
    folder = SHARED / "data/arithmetic"
    reports = [
        stream_segments(Source(row.subject, row.condition, str(folder / row.path), 0), EPOCHS, None)
        for row in table(folder / "recordings.tsv").itertuples()
    ]
    assert kinds(reports) == []
    assert [test.subjects for test in pairing_tests(reports, {})] == [36]
