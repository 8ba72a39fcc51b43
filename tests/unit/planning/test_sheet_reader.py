"""Sheets are read as spreadsheets save them, and a faulty row is reported with its line."""

import re
from pathlib import Path

import pytest

from eeginfo.errors import InputError
from eeginfo.studies.plan import make_plan
from support import lines, write_cohort


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_cohort(tmp_path, ["a", "b"])


def problems(config):
    with pytest.raises(InputError) as caught:
        make_plan(config)
    return "\n".join(caught.value.problems)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["c\teyes_open\ta_eyes_open.edf"], "subject c has no row for eyes_closed"),
        (["a\tEyes Open\ta_eyes_open.edf"], "line 6: duplicate row"),
        (["c\teyes_open\tgone.edf"], "line 6: the file gone.edf does not exist"),
        (["\teyes_open\ta_eyes_open.edf"], "the cell under 'subject' is empty"),
        (["c\teyes_open\tsheet.tsv", "c\teyes_closed\tsheet.tsv"], "serves two conditions"),
    ],
)
def test_a_bad_row_is_reported(config, rows, message):
    with Path("sheet.tsv").open("a") as sheet:
        sheet.write("\n".join(rows))
    assert message in problems(config)


def test_wrong_conditions_get_one_message_with_the_right_ones(config):
    config["contrast"]["conditions"] = ["rest", "task"]
    assert re.fullmatch(
        r".*to some of those in the sheet: eyes_closed, eyes_open\.", problems(config)
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", ["\t", ";"])
def test_a_spreadsheets_export_reads_like_a_clean_sheet(config, encoding, separator):
    rows = [["My study"], [], [" Subject", "Condition ", "PATH", "Start"]]
    for subject in ["001", "01", "NA", "1_2"]:
        rows += [[subject, "Eyes open", "a_eyes_open.edf", "0,5"]]
        rows += [[subject, "EYES_CLOSED", "a_eyes_closed.edf", ""]]
    Path("sheet.tsv").write_text("\r\n".join(map(separator.join, rows)), encoding=encoding)
    assert {
        (s.subject, s.condition, s.start) for s in make_plan(config).studies["contrast"].cohort
    } == {
        (subject, condition, start)
        for subject in ["001", "01", "NA", "1_2"]
        for condition, start in [("eyes_open", 0.5), ("eyes_closed", 0)]
    }


def test_a_signal_of_no_file_or_of_several_gets_a_warning(config):
    Path("bis.csv").write_text("subject,path,time,bis\na,,0,97\nb,other.edf,0,97\n")
    config["contrast"]["time_course"] = {"seconds": 2, "beside": "bis.csv"}
    kinds = {notice.kind for notice in make_plan(config).warnings}
    assert {"signal_of_several_files", "signal_without_file"} <= kinds


def test_external_signals_may_have_text_columns_and_unknown_subjects_get_a_warning(config):
    Path("bis.csv").write_text("subject,time,bis,remarks\na,0,97.5,checked\nTotal,0,97.5,\n")
    config["contrast"]["time_course"] = {"seconds": 2, "beside": "bis.csv"}
    assert "bis.csv: subject Total is not in the study, so is not drawn." in lines(
        make_plan(config).warnings
    )
    Path("bis.csv").write_text("subject,time,remarks\na,0,checked\n")
    assert "needs a column of numbers" in problems(config)
