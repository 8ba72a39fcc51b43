"""Which state and pair each row of the sheet belongs to."""

from pathlib import Path

import pytest

from eeginfo.errors import InputError
from eeginfo.studies.plan import make_plan

BOTH = ["during", "before"]


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planned(header, *rows, conditions=BOTH):
    """Return the plan and its warnings by kind. Spaces part the cells, and - is an empty one."""
    lines = [f"subject path condition {header}", *rows]
    cells = [["" if cell == "-" else cell for cell in line.split()] for line in lines]
    Path("sheet.tsv").write_text("".join("\t".join(row) + "\n" for row in cells))
    for row in cells[1:]:
        Path(row[1]).touch()
    contacts = [f"{name}\tG{n}\n" for name in {row[0] for row in cells[1:]} for n in range(5)]
    Path("electrodes.tsv").write_text("".join(["subject\tchannel\n", *contacts]))
    triplets = {"recordings": "sheet.tsv", "electrodes": "electrodes.tsv"}
    plan = make_plan({"triplets": triplets | {"conditions": conditions}})
    return plan.studies["triplets"], {warning.kind: warning.line() for warning in plan.warnings}


def pairs(plan):
    return sorted((file.state, Path(file.pair).name) for file in plan.state_files["a"].values())


def test_without_conditions_the_states_are_pooled_with_a_warning():
    plan, warnings = planned("", "a 1.edf before", "a 2.edf during", conditions=None)
    assert plan.labels("a") == {"": ["0001", "0002"]}
    assert "are pooled" in warnings["states_pooled"]
    assert "`conditions: [before, during]`" in warnings["states_pooled"]


def test_nothing_is_pooled_if_each_subject_has_one_state():
    rows = "a 1.edf before", "a 2.edf Before", "b 3.edf during"
    assert planned("", *rows, conditions=None)[1] == {}


def test_separate_files_are_paired_only_by_the_sheet():
    rows = ["a 1.edf before", "a 2.edf During"]
    assert pairs(planned("", *rows)[0]) == [("before", ""), ("during", "")]
    plan, warnings = planned("pair", *(f"{row} x" for row in rows))
    assert (pairs(plan), warnings) == ([("before", "x"), ("during", "x")], {})


def test_the_states_of_one_file_are_a_pair_and_end_each_other():
    spans = {"before": 0, "during": 10, "after": 30}
    rows = [f"a {n}.edf {state} {start}" for n in (1, 2) for state, start in spans.items()]
    plan, warnings = planned("start", *rows)
    assert pairs(plan) == [(state, f"{n}.edf") for state in ("before", "during") for n in (1, 2)]
    assert {(source.start, source.stop) for source in plan.cohort} == {(0, 10), (10, 30)}
    assert list(warnings) == ["condition_unused"]


def test_no_file_is_a_pair_if_one_has_a_single_state():
    rows = "a 1.edf before 0", "a 1.edf during 10", "a 2.edf before 0"
    assert {pair for _, pair in pairs(planned("start", *rows)[0])} == {""}


def test_the_variables_of_one_file_may_be_several_seizures():
    rows = [f"a all.mat {state} {state}{n} 200" for state in BOTH for n in (1, 2)]
    plan, warnings = planned("variable sfreq", *rows)
    assert (len(set(plan.state_files["a"].values())), warnings) == (4, {})
    assert {pair for _, pair in pairs(plan)} == {""}


def test_several_seizures_in_one_file_need_their_pairs():
    rows = [f"a long.edf {BOTH[n % 2]} {10 * n}" for n in range(4)]
    plan, warnings = planned("start", *rows)
    assert len(set(plan.state_files["a"].values())) == 2
    assert "long.edf, which count as one file" in warnings["spans_merged"]
    plan, warnings = planned("start pair", *(f"{row} {n // 2}" for n, row in enumerate(rows)))
    assert (len(set(plan.state_files["a"].values())), warnings) == (4, {})


def test_what_a_subject_or_a_pair_lacks_is_named():
    rows = "a 1.edf before 1", "a 2.edf during 1", "a 3.edf during 2", "b 4.edf before -"
    plan, warnings = planned("pair", *rows, "c 5.edf asleep -")
    assert list(plan.patients) == ["a", "b"]
    assert "pair 2 of subject a lacks a state" in warnings["pair_incomplete"]
    assert "subject b has no recording of during" in warnings["state_missing"]
    assert "subject c has none of the conditions" in warnings["no_condition"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["a 1.edf before 1", "a 2.edf during -"], "the cell under 'pair' is empty"),
        (["a 1.edf before 1", "a 2.edf ictal 1"], "no row has the condition during"),
        (["a 1.edf before 1", "a 1.edf during 1"], "the same stretch of"),
        (["a 1.edf before 1", "a 2.edf - 1"], "the cell under 'condition' is empty"),
    ],
)
def test_a_faulty_sheet_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        planned("pair", *rows)
