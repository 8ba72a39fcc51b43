"""Problems and warnings are grouped by their kind, and not by their wording."""

import pickle
from dataclasses import replace

from eeginfo.core.jobs import PROBLEMS_FOR_CALLER, show_error
from eeginfo.core.notices import (
    NAMES_PLACEHOLDER,
    Notice,
    merge_notices,
    one_line_per_kind,
    one_problem_per_kind,
    without_kinds,
    write_warnings,
)
from eeginfo.core.records import read_records
from eeginfo.errors import InputError, Problem, as_problems

FLAT = Problem("flat_channel", "channel F7 is flat.", "Leave it out.")


def shown(problems):
    return list(map(str, one_problem_per_kind(as_problems(problems))))


def test_problems_are_grouped_by_their_kind_whatever_their_words():
    other_words = Problem("flat_channel", "an electrode is dead.", place="b.edf")
    other_kind = replace(FLAT, kind="dropout", place="c.edf")
    assert shown([FLAT.at("a.edf"), other_kind, other_words, FLAT.at("a.edf")]) == [
        "a.edf: channel F7 is flat. Leave it out. (1 more of this kind.)",
        "c.edf: channel F7 is flat. Leave it out.",
    ]


def test_plain_texts_are_never_grouped():
    texts = ["a.edf: 3 is wrong.", "b.edf: 4 is wrong."]
    assert shown(texts) == texts


def test_fifty_files_with_one_fault_give_one_short_line():
    files = tuple(f"{number}.edf" for number in range(50))
    assert shown([replace(FLAT, files=files)]) == [
        "0.edf, 1.edf, 2.edf, 3.edf and 46 more: channel F7 is flat. Leave it out."
    ]


def test_a_hint_outlives_the_problem_that_carried_it():
    hinted = replace(FLAT, cause="channel Cz is flat.", hint="Skip them.")
    assert shown([FLAT, "it is empty.", hinted]) == [
        "channel F7 is flat. Leave it out. (1 more of this kind.)",
        "it is empty.\n    Skip them.",
    ]


def test_a_problem_keeps_its_kind_between_processes(tmp_path, monkeypatch, capsys):
    error = InputError([replace(FLAT.at("F7.txt"), files=("a", "b")), "it is empty."])
    assert pickle.loads(pickle.dumps(error)).details == error.details
    monkeypatch.setenv(PROBLEMS_FOR_CALLER, str(tmp_path / "problems.json"))
    show_error(error)
    assert read_records(Problem, [tmp_path / "problems.json"]) == error.details
    assert "  - a, b: F7.txt: channel F7 is flat. Leave it out.\n" in capsys.readouterr().err


def test_foreign_texts_are_one_kind_if_only_their_numbers_differ():
    texts = [
        "the fit of 3 lags is unstable (radius 1.02)",
        "the fit of 12 lags is unstable (too slow a drift)",
        "it failed (No module named 'a')",
        "it failed (No module named 'b')",
    ]
    lines = one_line_per_kind(Notice.from_foreign_text("measure", text) for text in texts)
    assert lines == [f"{texts[0]}. (1 more of this kind.)", f"{texts[2]}.", f"{texts[3]}."]


def test_warnings_are_grouped_by_their_kind_whatever_their_words():
    clipped = Notice("clipping", "channel F7 is clipped", "move `start`")
    railed = Notice("clipping", "an input is at the rail")
    alike = Notice("dropout", "channel F7 is clipped", "Leave it out")
    noted = [
        ("/d/b10.edf", clipped),
        ("/d/c.edf", railed),
        ("/d/b9.edf", clipped),
        ("/d/c.edf", alike),
    ]
    assert one_line_per_kind(merge_notices(noted)) == [
        "b9.edf, b10.edf: channel F7 is clipped; move `start`. (1 more of this kind.)",
        "c.edf: channel F7 is clipped. Leave it out.",
    ]
    assert without_kinds({"clipping"}, [clipped, railed, alike]) == [alike]


def test_a_notice_comes_back_from_its_file_and_names_whom_it_is_about(tmp_path):
    notice = Notice(
        "outlier", f"subject {NAMES_PLACEHOLDER} is excluded", about=("s1",), cost="NA for: a."
    )
    write_warnings(tmp_path / "w.txt", tmp_path / "w.json", [notice])
    assert (tmp_path / "w.txt").read_text() == "subject s1 is excluded. NA for: a.\n"
    assert read_records(Notice, [tmp_path / "w.json"]) == [notice]
