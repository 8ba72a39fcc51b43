"""The ocular indices and the projection, on artefacts whose fields are not the model's."""

from dataclasses import replace
from itertools import combinations

import mne
import numpy as np
import pytest

from artefacts import CAP
from eeginfo.inference.confounds.alterations import without_eyes
from eeginfo.recordings.montage.positions import SPHERE, standard_position
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.quality.eye_activity import gini_mean_difference
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.recordings.trials import Trials

SFREQ, SECONDS = 100, 80
HEADSET = ["TP9", "AF7", "AF8", "TP10"]
BIPOLAR = ["Fp1-F7", "F7-T7", "T7-P7", "Fp2-F8", "F8-T8", "T8-P8"]
PREPARATION = Preparation(None, 5 * SFREQ, (1, 40), None, {"plain": Variant()}, max_windows=1000)
TRIALS = {"trials": Trials([-0.3, 0.7], [-0.3, 0], [0.3, 0.6]), "passband": (0.3, 40)}
ONSETS = np.arange(2, SECONDS - 2, 1.5)


def field(kind, names):
    """Return the potential of a pole at each eye, which falls with the squared distance."""

    def at(site):
        direction = standard_position(site, SPHERE) / np.linalg.norm(
            standard_position(site, SPHERE)
        )
        side, signs = (0.35, [1, 1]) if kind == "blinks" else (0.8, [1, -1])
        poles = np.array([[-side, 0.85, -0.2], [side, 0.85, -0.2]])
        return (0.25 / ((direction - poles) ** 2).sum(axis=1)) @ signs

    ends = [name.split("-") for name in names]
    return np.array([at(pair[0]) - (at(pair[1]) if pair[1:] else 0) for pair in ends])


def background(names):
    return np.random.default_rng(0).normal(0, 15, (SECONDS * SFREQ, len(names)))


def waves(times, pattern, microvolts=100):
    seconds = np.arange(SECONDS * SFREQ)[:, None] / SFREQ
    return microvolts * np.outer(np.exp(-(((seconds - times) / 0.1) ** 2)).sum(axis=1), pattern)


def with_artefacts(kind, names):
    return background(names) + waves(np.arange(1, SECONDS, 2.3), field(kind, names))


@pytest.fixture
def prepared(tmp_path):
    def run(x, names, **settings):
        path = tmp_path / "a_raw.fif"
        raw = mne.io.RawArray(x.T * 1e-6, mne.create_info(names, SFREQ, "eeg"), verbose="error")
        raw.set_annotations(mne.Annotations(ONSETS, 0, "event"))
        raw.save(path, overwrite=True, verbose="error")
        event = {"annotation": "event"} if "trials" in settings else {}
        source = Source("s", "c", str(path), 0, **event)
        segments, report = prepare(source, replace(PREPARATION, **settings))
        assert not report.problems
        return segments, report

    return run


@pytest.mark.parametrize("names", [CAP, CAP[2:], HEADSET, BIPOLAR])
@pytest.mark.parametrize(("kind", "other"), [("blinks", "saccades"), ("saccades", "blinks")])
def test_each_artefact_raises_its_own_index(prepared, names, kind, other):
    plain = prepared(background(names), names)[1].acquisition
    planted = prepared(with_artefacts(kind, names), names)[1].acquisition
    assert planted[kind] - plain[kind] > 0.3
    assert planted[other] - plain[other] < 0.1


def test_no_index_depends_on_the_unit_or_the_reference(prepared):
    x = with_artefacts("blinks", CAP)
    first, second = (
        prepared(each, CAP, **TRIALS)[1].acquisition for each in (x, 3 * (x - x[:, [9]] / 2))
    )
    for name in ("blinks", "saccades", "locked_blinks", "locked_saccades"):
        assert first[name] == pytest.approx(second[name], abs=0.001)


@pytest.mark.parametrize(
    ("names", "indices"),
    [
        (["Fz", "Cz", "Pz", "Oz"], {"blinks"}),
        (["Fp1"], set()),
        (["Fp1", "O1"], set()),
        (["P3", "P4", "O1", "O2", "Pz"], set()),
        (["a", "b", "c", "d", "e"], set()),
        ([*CAP, "unknown"], {"blinks", "saccades"}),
    ],
)
def test_a_montage_has_the_indices_that_it_can_see(prepared, names, indices):
    segments, report = prepared(background(names), names)
    assert {"blinks", "saccades"} & set(report.acquisition) == indices
    assert np.isfinite(without_eyes(segments[0]).x).all()


def test_blinks_after_some_events_show_at_their_time(prepared):
    names = CAP[2:]
    x = background(names) + waves(ONSETS[::2] + 0.45, field("blinks", names))
    report = prepared(x, names, **TRIALS)[1]
    course = report.eye_course
    assert report.acquisition["locked_blinks"] > 0.15  # twice the least gap that is flagged
    assert abs(report.acquisition["locked_saccades"]) < 0.1
    assert course["time"][np.argmax(course["locked_blinks"])] == 0.45


def test_a_steady_response_is_no_blink_even_with_its_field(prepared):
    plain = background(CAP)
    evoked = plain + waves(ONSETS + 0.45, field("blinks", CAP), microvolts=15)
    first, second = (prepared(x, CAP, **TRIALS)[1].acquisition for x in (plain, evoked))
    assert first["locked_blinks"] == pytest.approx(second["locked_blinks"], abs=0.02)


@pytest.mark.parametrize("reference", [None, "average", ["T7", "T8"], "csd"])
@pytest.mark.parametrize("kind", ["blinks", "saccades"])
def test_the_projection_removes_the_eyes_under_any_reference(prepared, kind, reference):
    names = CAP[2:]
    x = with_artefacts(kind, names), background(names)
    planted, plain = (prepared(each, names, reference=reference)[0][3] for each in x)
    left = without_eyes(planted).x - without_eyes(plain).x
    assert (left**2).sum() < 0.05 * ((planted.x - plain.x) ** 2).sum()


def test_the_projection_keeps_the_rank_and_fast_activity(prepared):
    segment = prepared(background(CAP), CAP)[0][0]
    seconds = (np.arange(len(segment.x)) + 0.5) / SFREQ
    beta = replace(segment, x=np.outer(np.cos(2 * np.pi * 20 * seconds), field("blinks", CAP)))
    assert without_eyes(beta).x == pytest.approx(beta.x)
    slow = prepared(background(CAP), CAP, passband=(1, 4))[0][0]
    assert np.linalg.cond(without_eyes(slow).x) < 1000


def test_gini_mean_difference_is_that_of_all_pairs():
    x = np.random.default_rng(0).normal(size=(7, 3))
    expected = np.mean([abs(a - b) for a, b in combinations(x, 2)], axis=0)
    assert gini_mean_difference(x) == pytest.approx(expected)
