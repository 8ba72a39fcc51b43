"""From the recordings' tables to predictor_effects.tsv."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eeginfo.inference.options import Resampling
from eeginfo.recordings.report import SURPLUS, Report
from eeginfo.series.welch import COARSE_EDGES
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import VerdictSettings
from eeginfo.studies.contrast.verdicts.predictors import (
    RECORDING,
    acquisition_table,
    predictor_effects_table,
)

# `start` is a column of recording_values.tsv, so the sheet's is `sheet_start` there.
LAYOUT = Layout(["rest"], ["v"], ["m"], {}, {}, 0.95, "qn", True, predictors=["start"])


@pytest.fixture
def values():
    """Twelve subjects with six recordings, and a slope of 2."""
    rng = np.random.default_rng(0)
    index = pd.MultiIndex.from_product([list("abcdefghijkl"), ["rest"], range(6)], names=RECORDING)
    table = index.to_frame(index=False).assign(variant="v", measure="m", excluded=False, group="")
    x = rng.normal(size=len(table))
    return table.assign(start=0.0, sheet_start=x, value=rng.normal(2 * x, 0.1))


def within(values, layout=LAYOUT, pools=False, **acquired):
    settings = VerdictSettings([], None, highpass=1, pools=pools)
    table = predictor_effects_table(
        values,
        values.sample(frac=1, random_state=0),
        values[RECORDING].assign(**acquired).sample(frac=1, random_state=1),
        layout,
        settings,
        Resampling(1, 1000, 0.95),
    )
    return table.query("level == 'within'").iloc[0]


def test_excluded_subjects_and_skipped_recordings_do_not_count(values):
    values.loc[values["subject"] == "a", ["excluded", "value"]] = True, 1000
    values.loc[[7, 8], "value"] = np.nan
    row = within(values)
    assert (row["verdict"], row["n"], row["recordings"]) == ("higher", 11, 64)
    assert row["estimate"] == pytest.approx(2, abs=0.05)


def test_a_predictor_may_be_called_self(values):
    renamed = values.rename(columns={"sheet_start": "self"})
    row = within(renamed, replace(LAYOUT, predictors=["self"]))
    assert row["estimate"] == pytest.approx(2, abs=0.05)


def test_a_measure_without_any_value_is_not_tested(values):
    assert within(values.assign(value=np.nan))["verdict"] == "not tested"


@pytest.mark.parametrize(
    ("layout", "pools", "verdict"),
    [
        (LAYOUT, False, "higher"),
        (LAYOUT, True, "doubtful"),
        (replace(LAYOUT, on_average=["m"]), False, "doubtful"),
        (replace(LAYOUT, on_average=["m"], linear=["m"]), False, "higher"),
    ],
)
def test_the_number_of_epochs_counts_only_where_it_biases_a_measure(values, layout, pools, verdict):
    row = within(values, layout, pools, log_epochs=values["sheet_start"])
    assert row["verdict"] == verdict
    assert ("the number of epochs" in row["doubts"]) == (verdict == "doubtful")


@pytest.mark.parametrize(("slope", "verdict"), [(0.02, "higher"), (0.2, "doubtful")])
def test_fast_power_counts_only_if_it_changes_by_enough(values, slope, verdict):
    assert within(values, noise_power=slope * values["sheet_start"])["verdict"] == verdict


def test_an_index_that_few_recordings_have_raises_no_doubt(values):
    assert within(values, drift=values["sheet_start"].head(12))["verdict"] == "higher"


def test_each_usable_recording_is_described_under_its_number():
    used = Report("a", "rest", "a.edf", windows=2, reasons=["", "flat", "", SURPLUS])
    used = replace(used, interpolated=["Cz"], dropped=["Fz"], acquisition={"drift": 0.5})
    starts = COARSE_EDGES[:-1]
    used = replace(used, spectrum=np.where((starts > 25) & (starts < 48), 100, 1).tolist())
    table = acquisition_table([Report("a", "rest", "empty.edf"), used], [1, 2])
    assert table.to_numpy().tolist() == [["a", "rest", 2, 0.5, 2, 0.25, 2, np.log(2)]]
