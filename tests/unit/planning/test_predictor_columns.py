"""Reading `predictors` from a sheet or from BIDS, and pointing to them."""

from pathlib import Path

import pytest

from eeginfo.cli.init.design import Design, Entry
from eeginfo.cli.init.predictors import predictor_notes
from eeginfo.errors import InputError
from eeginfo.studies.plan import make_plan
from support import lines

FILES = ["a x a1", "a x a2", "a y a3", "b x b1", "b x b2"]


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(path, *rows):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text("\n".join(rows).replace(" ", "\t"))


def plan_of(cells, **settings):
    rows = [f"{row}.edf {cell}" for row, cell in zip(FILES, cells.split(), strict=True)]
    write("sheet.tsv", "subject condition path Dose", *rows)
    contrast = {"recordings": "sheet.tsv", "conditions": ["x", "y"], "predictors": ["dose"]}
    contrast |= {"epochs": "all", "on_bad_recording": "skip"}
    return make_plan({"contrast": contrast | settings})


def cells_of(plan, name):
    return [row.cells[name] for row in plan.studies["contrast"].rows_by_report]


@pytest.mark.parametrize(
    ("cells", "settings", "message"),
    [
        ("1 2 3 4 9", {"predictors": ["doze"]}, "no column 'doze'. Did you mean 'dose'"),
        ("1 2 3 4 9", {"predictors": ["condition"]}, "part of the design itself"),
        ("1 2 3 4 9", {"covariates": ["Dose"]}, "is also in `contrast.covariates`"),
        ("1 2 3 4 9", {"recordings": "simulated"}, "predictors: the simulated"),
        ("1 2 3O 4 9", {}, "Most of this predictor's cells are numbers"),
        ("1 1 NA 1 1", {}, "'dose' is 1 for every recording"),
        ("NA NA NA NA NA", {}, "'dose' is empty for every recording"),
    ],
)
def test_a_predictor_that_cannot_be_tested_is_refused(cells, settings, message):
    with pytest.raises(InputError) as caught:
        plan_of(cells, **settings)
    assert message in "\n".join(caught.value.problems)


@pytest.mark.parametrize(
    ("cells", "settings", "message"),
    [
        ("1 NA 3 4 9", {}, "empty for 1 of 5 recordings (line 3)"),
        ("1 1 1 4 4", {}, "does not vary between any subject's recordings"),
        ("1 1 5 1 1", {}, "cannot be told from the condition's"),
        ("1 2 3 4 9", {"predictors": [], "covariates": ["dose"]}, "`contrast.predictors`"),
        ("u v u u v", {"predictors": [], "covariates": ["dose"]}, "`contrast.predictors`"),
    ],
)
def test_warnings(cells, settings, message):
    assert message in "\n".join(lines(plan_of(cells, **settings).warnings))


def test_a_gap_costs_the_contrast_nothing():
    plan = plan_of("1,5 NA 3 4 9")
    assert cells_of(plan, "dose") == [1.5, None, 3, 4, 9]
    contrast = plan.studies["contrast"]
    assert contrast.covariates_by_report == [{"group": None}] * 5
    assert not contrast.cohort_rules.needs_all_conditions


def test_numbers_may_be_labels():
    plan = plan_of("1 2.0 2 1 NA", categories=["Dose"])
    assert cells_of(plan, "dose") == ["1", "2", "2", "1", None]
    assert plan.studies["contrast"].layout.categories == ["dose"]


def write_bids():
    write("dataset_description.json", "{}")
    for subject in (1, 2):
        folder = f"sub-{subject}"
        write(f"{folder}/{folder}_sessions.tsv", "session_id dose", "ses-a 10", f"ses-b {subject}")
        for session in "ab":
            stem = f"{folder}_ses-{session}"
            names = [f"eeg/{stem}_task-rest_run-{run}_eeg.edf" for run in (1, 2)]
            for name in names:
                write(f"{folder}/ses-{session}/{name}")
            rows = [f"{names[1]} low", f"{names[0]} high"]
            write(f"{folder}/ses-{session}/{stem}_scans.tsv", "filename mood", *rows)


def test_bids_gives_predictors_for_sessions_and_scans():
    write_bids()
    contrast = {"recordings": ".", "epochs": "all", "predictors": ["dose", "mood", "run"]}
    plan = make_plan({"contrast": contrast})
    assert cells_of(plan, "dose") == [10, 10, 1, 1, 10, 10, 2, 2]
    assert cells_of(plan, "mood") == ["high", "low"] * 4
    assert cells_of(plan, "run") == [1, 2] * 4


def test_a_file_with_several_conditions_is_one_recording():
    write_bids()
    bids = {"condition": "event", "session": "a", "run": "all"}
    plan = make_plan({"contrast": {"recordings": ".", "conditions": ["x", "y"], "bids": bids}})
    assert [row.recording for row in plan.studies["contrast"].rows_by_report] == [1, 2] * 4


def test_init_names_the_columns_that_vary_within_subjects():
    design = Design([Entry(Path(f"{row[-2:]}.edf"), row[0]) for row in FILES])
    rows = [f"{row}.edf {ord(row[0])} {number}" for number, row in enumerate(FILES)]
    write("own.tsv", "subject condition path age dose", *rows)
    (note,) = predictor_notes(Path(), design, [Path("own.tsv")])
    assert note.startswith("In own.tsv, dose can differ")
    write("own.tsv", "subject condition path age", *(row.rpartition(" ")[0] for row in rows))
    assert not predictor_notes(Path(), design, [Path("own.tsv")])
    write_bids()
    (note,) = predictor_notes(Path(), Design(design.entries, bids={}), [])
    assert note.startswith("In sessions.tsv, dose can differ")
