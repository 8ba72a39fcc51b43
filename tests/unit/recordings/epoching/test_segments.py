"""Where a segment is cut, and what its filters may see."""

from fractions import Fraction

import edfio
import mne
import mne_bids
import numpy as np
import pytest
from scipy import signal

from eeginfo.recordings.epoching import filters
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.studies.plan import make_plan
from support import CHANNELS, SFREQ, coloured_noise

X = coloured_noise(0, samples=40 * SFREQ)


def high_pass(x, sfreq=SFREQ):
    return signal.sosfiltfilt(signal.butter(4, 1, "highpass", fs=sfreq, output="sos"), x, axis=0)


def as_raw(x, annotations=(), sfreq=SFREQ):
    raw = mne.io.RawArray(x.T / 1e6, mne.create_info(CHANNELS, sfreq, "eeg"), verbose="error")
    for annotation in annotations:
        raw.annotations.append(*annotation)
    return raw


def save_fif(folder, x, annotations=(), sfreq=SFREQ):
    as_raw(x, annotations, sfreq).save(
        folder / "r_raw.fif", fmt="double", overwrite=True, verbose="error"
    )
    return folder / "r_raw.fif"


def cut(path, start=0, annotation=None, **changes):
    """Return the samples of a file's segment, or None if it is bad, and its report."""
    defaults = {
        "channels": CHANNELS,
        "samples": 640,
        "passband": [1, None],
        "resample": None,
        "variants": {"v": Variant()},
    }
    segments, report = prepare(
        Source("s", "c", str(path), start, annotation=annotation), Preparation(**defaults | changes)
    )
    return segments[0].x if segments else None, report


def planned_reports(config):
    """Plan a contrast, and return the report of each subject and condition."""
    config = {"channels": CHANNELS, "samples": 640} | config
    plan = make_plan({"contrast": config}).studies["contrast"]
    return {(s.subject, s.condition): prepare(s, plan.preparation)[1] for s in plan.cohort}


def test_a_bad_annotation_moves_the_segment_and_a_join_also_stops_the_filter(tmp_path):
    samples, report = cut(save_fif(tmp_path, X, [(3, 2, "BAD_blink")]))
    np.testing.assert_allclose(samples, high_pass(X)[640:1280], atol=1e-6)
    assert report.start == 5
    assert "moved clear of BAD" in report.notes[0].note

    stepped = X + 1e4 * (np.arange(len(X)) >= 384)[:, None]
    samples, report = cut(save_fif(tmp_path, stepped, [(3, 0, "boundary")]))
    np.testing.assert_allclose(samples, high_pass(X[384:])[:640], atol=1e-6)


def test_a_gap_in_edf_plus_d_is_a_join_and_times_follow_the_clock(tmp_path):
    signals = [
        edfio.EdfSignal(c, SFREQ, label=n, physical_dimension="uV")
        for n, c in zip(CHANNELS, X[:2560].T, strict=True)
    ]
    content = edfio.Edf(signals, annotations=[edfio.EdfAnnotation(14, None, "go")]).to_bytes()
    content = content.replace(b"EDF+C", b"EDF+D")
    for second in range(10, 20):  # the second half resumes at 50 s
        content = content.replace(b"+%d\x14" % second, b"+%d\x14" % (second + 40))
    (tmp_path / "r.edf").write_bytes(content)
    samples, report = cut(tmp_path / "r.edf", start=7)
    np.testing.assert_allclose(samples, high_pass(X[1280:2560])[:640], atol=0.01)
    assert report.start == 50
    assert cut(tmp_path / "r.edf", annotation="go")[1].start == 54
    assert "1 gap" in str(cut(tmp_path / "r.edf", samples=1500)[1].problems[0])


def test_padding_at_the_start_and_in_the_middle_is_avoided(tmp_path):
    x = X.copy()
    x[:100], x[500:600] = 0, 7
    np.testing.assert_allclose(cut(save_fif(tmp_path, x))[0], high_pass(x[600:])[:640], atol=1e-6)


def test_the_first_stretch_under_an_amplitude_is_found(tmp_path):
    x = X.copy()
    x[[300, 800], 2] += 900
    samples, report = cut(save_fif(tmp_path, x), max_amplitude=300)
    assert report.start == 801 / SFREQ
    np.testing.assert_allclose(samples, high_pass(x)[801:1441], atol=1e-6)


@pytest.mark.parametrize("rate", [None, 100, 160])
def test_a_segment_of_a_long_record_equals_filtering_the_whole(tmp_path, rate):
    x = coloured_noise(1, 200 * 256) + 5e4
    variants = {"v": Variant(stopband=[8, 13])}
    samples, _ = cut(
        save_fif(tmp_path, x, sfreq=256), 100, resample=rate, notch=50, variants=variants
    )
    rate = rate or 256
    whole = signal.filtfilt(*signal.iirnotch(50, 30, 256), x, axis=0)
    whole = high_pass(filters.resample(whole, Fraction(rate, 256)), rate)
    whole = signal.sosfiltfilt(
        signal.butter(4, [8, 13], "bandstop", fs=rate, output="sos"), whole, axis=0
    )
    np.testing.assert_allclose(samples, whole[100 * rate :][:640], atol=1e-7)


def test_renaming_and_a_reference_from_channels_that_are_not_analysed(tmp_path):
    path, changes = save_fif(tmp_path, X), {"channels": ["front", "Cz"], "rename": {"FZ": "front"}}
    for reference, columns in [("average", [0, 1, 2, 3]), (["Pz", "Oz"], [2, 3])]:
        expected = high_pass(X[:, :2] - X[:, columns].mean(axis=1, keepdims=True))[:640]
        np.testing.assert_allclose(
            cut(path, reference=reference, **changes)[0], expected, atol=1e-6
        )


def test_two_conditions_in_one_file_never_run_into_each_other(tmp_path):
    save_fif(tmp_path, X, [(2, 0, "EO"), (4, 1, "bad"), (20, 0, "Comment/EC")])
    sheet = tmp_path / "s.csv"
    sheet.write_text("subject,condition,path\na,eyes_open,r_raw.fif\na,eyes_closed,r_raw.fif")
    config = {
        "recordings": str(sheet),
        "annotations": {"eyes_open": "EO", "eyes_closed": "EC"},
        "start": 1,
    }
    assert [report.start for report in planned_reports(config).values()] == [21, 5]
    assert "too short" in str(
        planned_reports(config | {"samples": 2000})["a", "eyes_open"].problems[0]
    )

    sheet.write_text(
        "subject,condition,path,start\na,eyes_open,r_raw.fif,0\na,eyes_closed,r_raw.fif,8"
    )
    assert "from 0 s to 8 s" in str(
        planned_reports({"recordings": str(sheet)})["a", "eyes_open"].problems[0]
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("entity", "labels"),
    [("task", ["eyesopen", "eyesclosed"]), ("session", ["pre", "post"]), ("run", ["01", "02"])],
)
def test_bids_needs_no_sheet(tmp_path, entity, labels):
    for subject in ["01", "02", "03", "04"]:
        for label in labels:
            raw = as_raw(X[:1280], [(0, 1, "BAD_move")])
            raw.info["bads"] = ["Pz"] if (subject, label) == ("02", labels[0]) else []
            path = mne_bids.BIDSPath(subject, **{"task": "rest", entity: label}, root=tmp_path)
            mne_bids.write_raw_bids(
                raw, path, format="BrainVision", allow_preload=True, verbose="error"
            )
    (tmp_path / "participants.tsv").write_text(
        "participant_id\tgroup\tsex\nsub-01\ta\tF\nsub-02\ta\tM\nsub-03\tb\tn/a\nsub-04\tb\tF\n"
    )
    conditions = {"task": ["eyes_open", "eyes_closed"], "run": [1, 2]}.get(entity, labels)
    config = {"recordings": str(tmp_path), "conditions": conditions}
    reports = planned_reports(config)
    assert len(reports) == 8
    assert "Pz is marked bad" in str(reports["02", str(conditions[0])].problems[0])
    assert reports["01", str(conditions[1])].start == 1
    assert {tuple(r.channels) for r in planned_reports(config | {"channels": "all"}).values()} == {
        ("Cz", "Fz", "Oz")
    }
    networks = make_plan(
        {"networks": {"recordings": str(tmp_path), "bids": {entity: labels[0]}}}
    ).studies["networks"]
    assert [(p.group, p.sex) for p in networks.participants] == [
        ("a", "F"),
        ("a", "M"),
        ("b", ""),
        ("b", "F"),
    ]
