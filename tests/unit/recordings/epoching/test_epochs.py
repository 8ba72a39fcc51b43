"""Cutting, rejecting and pooling epochs, and the warnings on them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from artefacts import Study, save
from eeginfo.api.settings import load_measures
from eeginfo.errors import InputError
from eeginfo.measuring.call import Value
from eeginfo.measuring.combining import measure_recordings
from eeginfo.measuring.loading import load_compute
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.epoching import cutter
from eeginfo.recordings.quality.cohort import CohortRules, check_cohort
from eeginfo.recordings.source import Source, Variant
from eeginfo.studies.contrast.notices import epoch_warnings, with_warning_notes
from support import CHANNELS, SFREQ, coloured_noise, lines, texts

X = coloured_noise(0, samples=120 * SFREQ)


def uncleaned(files, **changes):
    return Study(files, None, channels=CHANNELS, **changes)


@pytest.fixture
def record(tmp_path):
    """Return a function that saves a recording and returns its path."""
    return lambda name="r", x=X, **options: save(
        tmp_path / f"{name}_raw.fif", x, CHANNELS, SFREQ, **options
    )


@pytest.mark.parametrize("block", [1, 10**7])
def test_epochs_equal_cuts_of_the_whole_filtered_record(record, monkeypatch, block):
    monkeypatch.setattr(cutter, "BLOCK_VALUES", block)
    monkeypatch.setattr(cutter, "BLOCK_MARGINS", 1)
    source = Source("s", "a", record(), 3)
    study = uncleaned({"a": [source]}, seconds=7, variants={"v": Variant(stopband=[8, 13])})
    x = X
    for edges, kind in [(1, "highpass"), ([8, 13], "bandstop")]:
        x = signal.sosfiltfilt(signal.butter(4, edges, kind, fs=SFREQ, output="sos"), x, axis=0)
    np.testing.assert_allclose(
        study.epochs("a"), x[3 * SFREQ : 115 * SFREQ].reshape(16, -1, 4), atol=1e-7
    )


def test_an_artefact_rejects_only_its_epoch(record):
    x = X.copy()
    x[11 * SFREQ, 1], x[32 * SFREQ : 33 * SFREQ], x[50 * SFREQ : 60 * SFREQ, 2] = np.nan, 0, 5
    (report,) = uncleaned({"a": record(x=x, annotations=[(100, 4, "BAD")])}, seconds=10).reports
    lost = {
        start: reason for start, reason in zip(report.starts, report.reasons, strict=True) if reason
    }
    assert lost == {10: "NaN samples", 30: "no signal", 50: "flat channel (Pz)"}
    assert report.starts[-2:] == [90, 104]


def test_rows_pool_the_first_epochs_and_an_unused_file_is_named(record):
    sources = [Source("s", "a", record(name), 0) for name in "xyz"]
    study = uncleaned({"a": sources}, seconds=30, max_windows=6)
    assert [report.windows for report in study.reports] == [4, 2, 0]
    assert "`epochs: all`" in study.reports[2].hints[0].note


def test_a_bad_file_does_not_drop_the_others_of_its_condition(record):
    files = {"a": [Source("s", "a", record("short", X[:200]), 0), Source("s", "a", record(), 0)]}
    reports = uncleaned(files | {"b": record("other")}).reports
    kept, dropped = check_cohort(reports, CohortRules(skip=True, conditions=("a", "b")))
    assert repr((kept, dropped)) == repr((reports[1:], reports[:1]))  # NaN equals nothing


def test_later_epochs_that_two_conditions_share_are_found(record):
    files = {"a": [Source("s", "a", record(), 0, stop=70)], "b": [Source("s", "b", record(), 62)]}
    with pytest.raises(InputError, match="of two conditions overlap"):
        check_cohort(uncleaned(files).reports, CohortRules(conditions=("a", "b")))


def test_an_epoch_too_short_for_any_measure(record):
    assert "Raise `samples`" in str(uncleaned({"a": record()}, seconds=0.1).reports[0].problems[0])


def test_uneven_rejection_is_warned_about():
    table = pd.DataFrame({"subject": "s", "condition": np.repeat(["a", "b"], 10), "kept": True})
    table["reason"] = ""
    assert epoch_warnings(table, pool=True) == []
    table.loc[:3, ["kept", "reason"]] = False, "muscle"
    rejected, pooled = lines(epoch_warnings(table, pool=True))
    assert "40% in a and 0% in b" in rejected
    assert "6 in a and 10 in b" in pooled


@pytest.mark.parametrize(
    ("windows", "fixes"),
    [({}, ["`cleaning: auto`", "`max_amplitude`"]), ({"max_windows": 1}, ["move `start`"] * 2)],
)
def test_the_suggested_fix_depends_on_the_number_of_epochs(record, windows, fixes):
    x = X.copy()
    x[SFREQ : 2 * SFREQ, 0] = 1
    x[:, 1] = x[:, 1].clip(*np.quantile(x[: 5 * SFREQ, 1], [0.03, 0.97]))
    (report,) = uncleaned({"rest": record(x=x)}, **windows).reports
    for fault, fix in zip(["is flat for", "is clipped"], fixes, strict=True):
        assert any(fault in note and fix in note for note in texts(report.notes))


@pytest.mark.parametrize(("held", "is_clipped"), [(3, False), (6, False), (12, True)])
def test_a_chance_tie_at_a_peak_is_no_clipping(record, held, is_clipped):
    x = X.copy()
    x[SFREQ : SFREQ + held, 1] = x[: 5 * SFREQ, 1].max() + 1
    files = {"rest": record(x=x)}
    (plain,) = uncleaned(files).reports
    assert any("is clipped" in note for note in texts(plain.notes)) == is_clipped
    (cleaned,) = Study(files, {"reject": True}, channels=CHANNELS, seconds=2).reports
    assert any("clipping" in reason for reason in cleaned.reasons) == is_clipped


@pytest.mark.parametrize(("name", "warns"), [("lz1", False), ("c_n", True)])
def test_rank_deficiency_is_warned_about_only_for_measures_that_it_affects(record, name, warns):
    x = X - X.mean(axis=1, keepdims=True)
    segments = uncleaned({"rest": record(x=x)}, max_windows=2).segments
    ((_, call),) = load_measures([name], [], {})
    values = table_of(Value, measure_recordings([(load_compute(Path(call.file)), call)], segments))
    assert "rank-deficient" in values["notes"][0][0].note
    assert bool(with_warning_notes(values, [call])["notes"][0]) == warns
