"""recording_values.tsv has what each row of the sheet gives when it is analysed alone."""

import pandas as pd
import pytest

import eeginfo
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise, snakemake, table

# Rows 2 and 3 share a file, and b2.edf does not exist.
SHEET = pd.DataFrame(
    [
        ("a", "rest", "a2.edf", 0, "007", "-1,5", "calm"),
        ("a", "rest", "a1.edf", 12, "008", "2", ""),
        ("a", "rest", "a1.edf", 0, "009", "", "=loud"),
        ("a", "task", "a3.edf", 0, "010", "4", ""),
        ("b", "rest", "b1.edf", 0, "011", "5", ""),
        ("b", "rest", "b2.edf", 0, "012", "6", ""),
    ],
    columns=["subject", "condition", "path", "start", "code", "Level", "note"],
)
CONTRAST = {
    "recordings": "sheet.tsv",
    "channels": CHANNELS,
    "regions": {"front": ["Fz", "Cz"]},
    "variants": {"alpha_removed": False},
    "measures": ["permutation_entropy", "psi_p1"],
    "outliers": {"measures": []},
    "max_order": 5,
    "seconds": 4,
    "epochs": "all",
    "combine": "pooled",
    "on_bad_recording": "skip",
}


def run(folder, sheet, *tables, **contrast):
    for seed, name in enumerate(["a1", "a2", "a3", "b1"]):
        write_edf(folder / f"{name}.edf", coloured_noise(seed, 20 * SFREQ), SFREQ, CHANNELS)
    sheet.to_csv(folder / "sheet.tsv", sep="\t", index=False)
    config = {"contrast": CONTRAST | {"conditions": sheet.condition.unique().tolist()} | contrast}
    snakemake(folder, *(f"results/contrast/{name}.tsv" for name in tables), config=config)
    return folder / "results"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rows")
    return run(folder, SHEET, "recording_values", predictors=["Level"])


@pytest.fixture
def values(results):
    return eeginfo.load(results).recording_values


@pytest.mark.thorough
def test_a_row_has_the_values_that_it_gives_as_a_condition_of_its_own(values, tmp_path):
    alone = run(tmp_path, SHEET.head(5).assign(condition="c" + SHEET.code), "measures")
    expected = table(alone / "contrast/measures.tsv").set_index(["condition", "measure"])
    found = values.set_index(["c" + values.code, "measure"]).loc[expected.index]
    assert len(expected) == 5 * 3
    assert found.value.tolist() == pytest.approx(expected.value.tolist(), rel=1e-12)
    assert found.epochs.tolist() == expected.epochs.tolist()


@pytest.mark.thorough
def test_with_predictors_each_recording_gives_the_epochs_that_are_asked_for(tmp_path):
    results = run(tmp_path, SHEET, "recording_values", "measures", predictors=["Level"], epochs=1)
    rows = eeginfo.load(results).recording_values.query("measure == 'permutation_entropy'")
    assert rows.epochs.tolist() == [1, 1, 1, 1, 1, 0]
    together = table(results / "contrast/measures.tsv").query("measure == 'permutation_entropy'")
    assert together.value.iloc[0] == pytest.approx(rows.value.iloc[:3].mean())


def test_each_row_keeps_its_own_cells(values):
    rows = values.query("measure == 'psi_p1'")
    assert rows.code.tolist() == ["009", "008", "007", "010", "011", "012"]
    assert rows.recording.tolist() == [1, 2, 3, 4, 1, 2]
    assert rows.epochs.tolist() == [3, 2, 5, 5, 5, 0]
    assert rows.Level.fillna(0).tolist() == [0, 2, -1.5, 4, 5, 6]
    assert rows.sheet_start.tolist() == [0, 12, 0, 0, 0, 0]
    assert rows.sheet_note.dropna().tolist() == ["=loud", "calm"]


def test_only_a_skipped_row_lacks_its_values_and_says_why(values):
    lacking = values[values.value.isna()]
    assert lacking.code.tolist() == ["012"] * 3
    assert lacking.note.str.contains("does not exist").all()
