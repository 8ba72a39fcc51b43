"""Epochs, the files and events that they come from, and how their values are combined."""

import datetime
from dataclasses import replace
from pathlib import Path

import edfio
import numpy as np
import pandas as pd
import pytest
from scipy import signal

from artefacts import Study, save
from eeginfo.api.calls import loaded_measures
from eeginfo.core import bundle
from eeginfo.errors import InputError, NotComputable
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.var import fit_var
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import measure_recordings
from eeginfo.measuring.loading import load_compute
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.epoching import cutter
from eeginfo.recordings.quality.cohort import CohortRules, check_cohort
from eeginfo.recordings.source import Source, Variant
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.contrast.notices import epoch_warnings, value_notes
from eeginfo.studies.plan import make_plan
from support import CHANNELS, SFREQ, coloured_noise, lines, segment_of, texts

X = coloured_noise(0, samples=120 * SFREQ)


def uncleaned(files, **changes):
    return Study(files, None, channels=CHANNELS, **changes)


@pytest.fixture
def record(tmp_path):
    return lambda name="r", x=X, **options: save(
        tmp_path / f"{name}_raw.fif", x, CHANNELS, SFREQ, **options
    )


@pytest.mark.parametrize("block", [1, 10**7])
def test_epochs_are_cuts_of_the_record_filtered_whole(record, monkeypatch, block):
    monkeypatch.setattr(cutter, "BLOCK_VALUES", block)
    monkeypatch.setattr(cutter, "BLOCK_MARGINS", 1)
    source = Source("s", "a", record(), 3)
    found = uncleaned({"a": [source]}, seconds=7, variants={"v": Variant(stopband=[8, 13])})
    x = X
    for edges, kind in [(1, "highpass"), ([8, 13], "bandstop")]:
        x = signal.sosfiltfilt(signal.butter(4, edges, kind, fs=SFREQ, output="sos"), x, axis=0)
    np.testing.assert_allclose(
        found.epochs("a"), x[3 * SFREQ : 115 * SFREQ].reshape(16, -1, 4), atol=1e-7
    )


def test_a_fault_costs_only_its_epoch(record):
    x = X.copy()
    x[11 * SFREQ, 1], x[32 * SFREQ : 33 * SFREQ], x[50 * SFREQ : 60 * SFREQ, 2] = np.nan, 0, 5
    (report,) = uncleaned({"a": record(x=x, annotations=[(100, 4, "BAD")])}, seconds=10).reports
    lost = {start: why for start, why in zip(report.starts, report.reasons, strict=True) if why}
    assert lost == {10: "NaN samples", 30: "no signal", 50: "flat channel (Pz)"}
    assert report.starts[-2:] == [90, 104]


def test_rows_pool_the_first_epochs_and_an_unused_file_is_named(record):
    sources = [Source("s", "a", record(name), 0) for name in "xyz"]
    found = uncleaned({"a": sources}, seconds=30, max_windows=6)
    assert [report.windows for report in found.reports] == [4, 2, 0]
    assert "`epochs: all`" in found.reports[2].hints[0].note


def test_a_bad_night_costs_only_itself(record):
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


STAGES = [(0, 30, "W"), (30, 30, "2"), (60, 30, "R"), (90, 30, "2"), (120, 900, "?")]


def staged(folder, events, stage):
    write_edf(folder / "night.edf", X, SFREQ, CHANNELS)
    source = Source("s", "a", str(folder / "night.edf"), 0, annotation=stage, events=str(events))
    return uncleaned({"a": [source]}, seconds=15).reports[0]


def hypnogram(path, stages=STAGES, starttime=None):
    notes = [edfio.EdfAnnotation(a, b, f"Sleep stage {name}") for a, b, name in stages]
    edfio.Edf([], annotations=notes, starttime=starttime).write(path)
    return path


@pytest.mark.parametrize("kind", ["edf", "tsv"])
@pytest.mark.parametrize(
    ("stage", "starts"),
    [("N2", [30, 45, 90, 105]), ("rem", [60, 75]), ("Sleep stage W", [0, 15])],
)
def test_sleep_stages_are_conditions(tmp_path, kind, stage, starts):
    events = hypnogram(tmp_path / "h.edf")
    if kind == "tsv":
        rows = "".join(f"{a}\t{b}\tSleep stage {name}\n" for a, b, name in STAGES)
        (events := tmp_path / "h.tsv").write_text(f"onset\tduration\ttrial_type\n{rows}")
    assert staged(tmp_path, events, stage).starts == starts


def test_events_that_do_not_fit_their_recording(tmp_path):
    longer = hypnogram(tmp_path / "h.edf", [*STAGES, (3000, 30, "2")])
    assert "starts at 3000 s, and the recording ends at 120 s" in str(
        staged(tmp_path, longer, "N2").problems[0]
    )
    assert "no annotation 'N3'" in str(staged(tmp_path, hypnogram(longer), "N3").problems[0])

    night = edfio.read_edf(tmp_path / "night.edf", lazy_load_data=False)
    night.starttime = datetime.time(22)
    night.write(tmp_path / "late.edf")
    events = str(hypnogram(longer, starttime=datetime.time(23, 5)))
    source = Source("s", "a", str(tmp_path / "late.edf"), 0, annotation="N2", events=events)
    assert "starts at 23.05.00, and the recording at 22.00.00" in str(
        uncleaned({"a": [source]}).reports[0].problems[0]
    )


def combined(compute, combine, arrays):
    segments = [segment_of(x, SFREQ) for x in arrays]
    call = replace(Call("m", "", "", {}), combine=combine)
    (value,) = measure_recordings([(compute, call)], segments)
    return value


def test_mean_and_median_take_the_epochs_that_have_a_value():
    def level(x, sfreq):
        if x[0, 0] < 0:
            raise NotComputable("below 0")
        return x[0, 0]

    arrays = [np.full((60, 4), number) for number in (1.0, -1.0, 2.0, 9.0)]
    mean, median = (combined(level, how, arrays) for how in ("mean", "median"))
    assert (mean.value, median.value, mean.epochs) == (4, 2, 3)
    assert texts(mean.notes) == ["some epochs have no value, and are left out: below 0"]
    assert texts(combined(level, "mean", arrays[1:2] * 2).notes) == ["below 0"]


@pytest.mark.parametrize("order", [1, 3])
def test_a_pooled_model_has_no_lag_across_a_join(order):
    pieces = np.random.default_rng(0).permutation(X[:6000].reshape(100, 60, 4))
    z = (pieces - pieces.mean(axis=(0, 1))) / pieces.std(axis=(0, 1))
    rows = [(np.r_[1, e[t - order : t][::-1].ravel()], e[t]) for e in z for t in range(order, 60)]
    design, present = map(np.array, zip(*rows, strict=True))
    weights = np.linalg.lstsq(design, present)[0]
    expected = weights[1:].reshape(order, 4, 4).swapaxes(1, 2)
    np.testing.assert_allclose(fit_var(pieces, order).coefficients, expected, atol=1e-9)
    assert bic_order(pieces, 5) == 1


@pytest.mark.filterwarnings("ignore:the BIC cap")
def test_every_pooling_measure_on_short_epochs_is_near_that_of_the_whole_record():
    names = [path.stem for path in (bundle.LIBRARY / "measures").glob("[!_]*.py")]
    # These need trials, or windows that are longer than the epochs here.
    names = sorted(set(names) - {"pci_st", "evoked_amplitude", "coherence", "dwpli"})
    calls = (
        make_plan({"contrast": {"measures": names, "combine": "pooled"}}).studies["contrast"].calls
    )
    pooling = [call for call in calls.values() if call.combine != "mean"]
    assert len(pooling) == 15
    segments = [segment_of(x, SFREQ) for x in X.reshape(-1, 60, 4)]
    for call in pooling:
        compute = load_compute(Path(call.file))
        (found,) = measure_recordings([(compute, call)], segments)
        assert found.value == pytest.approx(np.mean(compute(X, SFREQ)), rel=0.02, abs=1e-3), (
            call.name
        )


def test_an_epoch_too_short_for_a_fit_names_pooling():
    with pytest.raises(NotComputable, match="`combine: pooled`"):
        fit_var(X[:60], 10)


def test_uneven_rejection_is_warned_about():
    table = pd.DataFrame({"subject": "s", "condition": np.repeat(["a", "b"], 10), "kept": True})
    table["reason"] = ""
    assert epoch_warnings(table, pool=True) == []
    table.loc[:3, ["kept", "reason"]] = False, "muscle"
    rejected, pooled = lines(epoch_warnings(table, pool=True))
    assert "40% in a and 0% in b" in rejected
    assert "6 in a and 10 in b" in pooled


@pytest.mark.parametrize(
    ("windows", "cures"),
    [({}, ["`cleaning: auto`", "`max_amplitude`"]), ({"max_windows": 1}, ["move `start`"] * 2)],
)
def test_the_cure_of_a_fault_fits_the_number_of_epochs(record, windows, cures):
    x = X.copy()
    x[SFREQ : 2 * SFREQ, 0] = 1
    x[:, 1] = x[:, 1].clip(*np.quantile(x[: 5 * SFREQ, 1], [0.03, 0.97]))
    (report,) = uncleaned({"rest": record(x=x)}, **windows).reports
    for fault, cure in zip(["is flat for", "is clipped"], cures, strict=True):
        assert any(fault in note and cure in note for note in texts(report.notes))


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
def test_dependent_channels_are_named_where_a_measure_minds_them(record, name, warns):
    x = X - X.mean(axis=1, keepdims=True)
    segments = uncleaned({"rest": record(x=x)}, max_windows=2).segments
    ((_, call),) = loaded_measures([name], [], {})
    values = table_of(Value, measure_recordings([(load_compute(Path(call.file)), call)], segments))
    assert "rank-deficient" in values["notes"][0][0].note
    assert bool(value_notes(values, [call])["notes"][0]) == warns
