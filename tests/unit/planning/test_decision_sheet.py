"""The sheet `decisions` is read like every sheet, and a faulty row is refused with its line."""

from pathlib import Path

import openpyxl
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.decisions import Decision, is_dropped
from eeginfo.report.provenance import input_paths
from eeginfo.snakemake_ext.fallback import Fallback
from eeginfo.studies.plan import make_plan
from support import CHANNELS, lines, write_cohort

COLUMNS = ["subject", "path", "channel", "onset", "duration", "component", "action", "reason"]
OPEN, CLOSED = "a_eyes_open.edf", "a_eyes_closed.edf"


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = write_cohort(tmp_path, ["a", "b", "c"])
    config["contrast"]["decisions"] = "decisions.tsv"
    return config


def decide(*rows, path="decisions.tsv"):
    """Write the rows, which drop for the reason "seen" unless they say otherwise."""
    columns = list(dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)]))
    filled = [{"action": "drop", "reason": "seen"} | row for row in rows]
    table = [columns, *([str(row.get(name, "")) for name in columns] for row in filled)]
    Path(path).write_text("".join("\t".join(cells) + "\n" for cells in table))


def span(onset, duration, action="drop"):
    return {"path": OPEN, "onset": onset, "duration": duration, "action": action}


def decided(config, study="contrast"):
    cohort = make_plan(config).studies[study].cohort
    return {Path(source.path).name: source.decisions for source in cohort if source.decisions}


def dropped(config, study="contrast"):
    cohort = make_plan(config).studies[study].cohort
    return {(source.subject, Path(source.path).name) for source in cohort if is_dropped(source)}


def problems(config):
    with pytest.raises(InputError) as caught:
        make_plan(config)
    return "\n".join(caught.value.problems)


def add_rows(*rows):
    with Path("sheet.tsv").open("a") as sheet:
        sheet.writelines(f"{row}\n" for row in rows)


def add_column(name, cells):
    header, *rows = Path("sheet.tsv").read_text().splitlines()
    rows = [f"{row}\t{cell}" for row, cell in zip(rows, cells, strict=True)]
    Path("sheet.tsv").write_text("\n".join([f"{header}\t{name}", *rows, ""]))


def test_a_source_gets_the_rows_of_its_path_and_of_its_subject(config):
    decide({"subject": "a", "channel": "Cz"}, span(1.5, 2))
    channel = Decision("drop", "seen", "a", channel="Cz")
    timed = Decision("drop", "seen", "a", OPEN, onset=1.5, duration=2)
    found = decided(config)
    assert {name: set(each) for name, each in found.items()} == {
        OPEN: {channel, timed},
        CLOSED: {channel},
    }


@pytest.mark.parametrize(
    ("name", "separator", "encoding"),
    [("d.csv", ";", "cp1251"), ("d.csv", ";", "utf-8-sig"), ("d.txt", "\t", "utf-16")],
)
def test_a_spreadsheets_export_in_another_folder_is_read(config, name, separator, encoding):
    rows = [["Marks"], [], ["Rater", "PATH ", "Channel", "Onset", "Duration", "Action", "Reason"]]
    rows += [["AB", f"..\\{OPEN}", "n/a", "1,5", "2", " Drop", "кашель"], []]
    Path("marks").mkdir()
    Path("marks", name).write_text("\r\n".join(map(separator.join, rows)), encoding=encoding)
    config["contrast"]["decisions"] = f"marks/{name}"
    config["sheet_encoding"] = "cp1251"
    assert decided(config) == {OPEN: (Decision("drop", "кашель", "a", OPEN, "", 1.5, 2),)}


def test_a_workbook_is_read(config):
    book = openpyxl.Workbook()
    book.active.append(COLUMNS)
    book.active.append([None, OPEN, None, 0, 2.25, None, "keep", "alpha"])
    book.save("marks.xlsx")
    config["contrast"]["decisions"] = "marks.xlsx"
    assert decided(config) == {OPEN: (Decision("keep", "alpha", "a", OPEN, "", 0, 2.25),)}


def test_a_header_alone_decides_nothing(config):
    decide()
    assert decided(config) == {}


def test_the_order_of_the_rows_and_those_of_others_do_not_reach_a_source(config):
    rows = [span(1, 1), span(5, 1), {"subject": "a", "channel": "Cz"}, {"path": OPEN}]
    decide(*rows)
    before = decided(config)[OPEN]
    decide({"subject": "b"}, *reversed(rows), rows[0])
    assert decided(config)[OPEN] == before


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"subject": "a", "action": "remove"}, "the action is 'remove'"),
        ({"subject": "a", "reason": ""}, "the reason is empty"),
        ({"channel": "Cz"}, "names no subject and no path"),
        ({"subject": "a", "onset": 1, "duration": 1}, "a span needs a path"),
        ({"path": OPEN, "onset": 1}, "a span needs a path, an onset and a duration"),
        (span(1, 1) | {"channel": "Cz"}, "names a channel and a span"),
        (span(-1, 1), "onset '-1' is negative"),
        (span(1, 0), "duration '0' leaves the span empty"),
        (span(1, "inf"), "duration 'inf' is not a number"),
        (span("?", "?"), "onset '?' is not a number"),
        (span("nan", "nan"), "onset 'nan' is not a number"),
        ({"subject": "a", "component": "1.5"}, "not a whole number"),
        ({"subject": "a", "component": 0}, "runs no ICA"),
        ({"subject": "A"}, "the subject 'A'. Did you mean 'a'?"),
        ({"subject": "NA"}, "no recording has the subject 'NA'"),
        ({"path": "a_eyes_opne.edf"}, f"Did you mean '{OPEN}'?"),
        ({"path": f"C:\\data\\{CLOSED}"}, f"Did you mean '{CLOSED}'?"),
        ({"subject": "b", "path": OPEN}, "is a recording of a, not of b"),
        ({"path": OPEN, "channels": "Cz"}, "the column 'channels' is not read"),
        ({"path": OPEN, "start": 1, "end": 2}, "the column 'start' is not read"),
        ({"path": OPEN, "Onset (s)": 1}, "is not read"),
        ({"subject": "a", "condition": "eyes_open"}, "the column 'condition' is not read"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(config, row, message):
    decide({"subject": "c"}, row)
    assert any(
        text.startswith("decisions.tsv, line 3: ") and message in text
        for text in problems(config).splitlines()
    )


def test_all_faults_are_told_at_once(config):
    decide({"subject": "x"}, {"subject": "a", "action": ""}, {"subject": "y"}, {"path": "z.edf"})
    assert all(f"line {number}:" in problems(config) for number in range(2, 6))


@pytest.mark.parametrize(
    "rows",
    [
        [{"subject": "a"}, {"subject": "a"}],
        [{"path": OPEN}, {"subject": "a", "path": f"./{OPEN}"}],
        [{"subject": "a", "channel": "T3"}, {"subject": "a", "channel": "EEG t7-REF"}],
        [{"path": OPEN, "channel": "E1"}, {"path": OPEN, "channel": "Fz"}],
        [span(1, 2), span(1, 2)],
        [span(1, 2), span(2, 4)],
    ],
)
def test_equally_narrow_rows_that_disagree_contradict(config, rows):
    config["contrast"]["rename"] = {"E1": "Fz"}
    decide(rows[0], rows[1] | {"action": "keep"})
    assert problems(config).startswith("decisions.tsv, line 3: this row keeps")
    assert "contradicts line 2" in problems(config)
    decide(*rows)
    assert decided(config)


@pytest.mark.parametrize(
    "rows",
    [
        [{"subject": "a", "channel": "Cz"}, {"path": OPEN, "channel": "Cz"}],
        [span(1, 4), span(1, 2)],
        [span(2, 1), span(1, 4)],
        [span(0.1, 0.2), span(0.3, 1)],
    ],
)
def test_a_narrower_or_separate_row_may_disagree(config, rows):
    decide(rows[0], rows[1] | {"action": "keep"})
    assert len(decided(config)[OPEN]) == 2


def test_keeping_a_recording_overrules_its_subjects_drop(config):
    decide({"subject": "a"}, {"path": OPEN, "action": "keep"})
    assert dropped(config) == {("a", CLOSED)}
    assert any("a loses one of the two" in line for line in lines(make_plan(config).warnings))


def test_a_row_may_be_about_a_recording_that_is_not_analysed(config):
    add_rows("a\tasleep\tnight.edf")
    decide({"path": "night.edf", "channel": "Cz"})
    (row,) = make_plan(config).studies["contrast"].decisions
    assert (row.place, row.decisions) == ("decisions.tsv, line 2", ())


def test_a_file_of_several_subjects_is_dropped_for_all_or_for_the_named_one(config):
    add_rows(f"d\teyes_open\t{OPEN}", f"d\teyes_closed\t{CLOSED}")
    decide({"path": OPEN})
    assert dropped(config) == {("a", OPEN), ("d", OPEN)}
    decide({"subject": "d", "path": OPEN})
    assert dropped(config) == {("d", OPEN)}


def test_a_condition_beside_a_path_is_a_note_unless_the_file_serves_several(config):
    decide({"path": OPEN, "condition": "eyes_open"})
    assert dropped(config) == {("a", OPEN)}
    add_rows(f"a\tasleep\t{OPEN}")
    assert "line 2: the column 'condition' is not read" in problems(config)


def test_a_link_names_its_file_but_two_listed_links_stay_apart(config):
    for name in ("d1.edf", "other.edf"):
        Path(name).symlink_to(OPEN if name == "other.edf" else CLOSED)
    add_rows("d\teyes_open\td1.edf", "d\teyes_closed\tb_eyes_open.edf")
    decide({"path": "other.edf"}, {"path": "d1.edf"})
    assert dropped(config) == {("a", OPEN), ("d", "d1.edf")}


def test_a_dropped_subject_needs_no_file_no_pair_and_no_valid_covariate(config):
    add_rows("d\teyes_open\tgone.edf")
    decide({"subject": "d"})
    assert "gone.edf" not in make_plan(config).studies["contrast"].files["shard1"]
    add_column("age", [20, 20, 30, 30, 40, 40, "5O"])
    config["contrast"]["covariates"] = ["age"]
    study = make_plan(config).studies["contrast"]
    assert [cells["age"] for cells in study.covariates_by_report] == [20, 20, 30, 30, 40, 40, None]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"subject": name} for name in "abc"], "every recording is dropped"),
        ([{"path": f"{name}_eyes_open.edf"} for name in "abc"], "of 'eyes_open' is dropped"),
        ([{"path": OPEN}, {"path": "b_eyes_closed.edf"}, {"subject": "c"}], "no pair is left"),
    ],
)
def test_decisions_that_leave_nothing_to_compare_get_one_message(config, rows, message):
    decide(*rows)
    (problem,) = problems(config).splitlines()
    assert message in problem


def test_a_group_cannot_be_dropped_whole(config):
    add_column("group", "xxxxyy")
    config["contrast"]["groups"] = ["x", "y"]
    decide({"subject": "c"})
    assert "every recording of 'y' is dropped" in problems(config)


def write_bids(*recordings):
    Path("data").mkdir()
    Path("data/dataset_description.json").write_text("{}")
    for subject in ["01", "02", "03"]:
        for entities in recordings:
            folder = Path(f"data/sub-{subject}/{entities.split('_')[0]}/eeg")
            folder.mkdir(parents=True, exist_ok=True)
            (folder / f"sub-{subject}_{entities}_eeg.edf").write_bytes(Path(OPEN).read_bytes())
    return {"recordings": "data", "conditions": ["pre", "post"], "channels": "all"}


def test_bids_takes_both_spellings_of_a_subject_and_files_that_are_not_chosen(config):
    config["contrast"] |= write_bids("ses-pre_task-rest", "ses-post_task-rest", "ses-pre_task-go")
    config["contrast"]["bids"] = {"task": "rest"}
    other_task = "data/sub-03/ses-pre/eeg/sub-03_ses-pre_task-go_eeg.edf"
    decide({"subject": "sub-01"}, {"subject": "02"}, {"path": other_task})
    assert {subject for subject, _ in dropped(config)} == {"01", "02"}
    assert {source.session for source in make_plan(config).studies["contrast"].cohort} == {
        "pre",
        "post",
    }


def test_a_dropped_bids_file_is_no_repeat_and_marks_no_channel_for_the_others(config):
    config["contrast"] |= write_bids("ses-pre_task-rest", "ses-post_task-rest")
    stem = "data/sub-01/ses-pre/eeg/sub-01_ses-pre_task-rest_run-2"
    Path(f"{stem}_eeg.edf").write_text("aborted")
    Path(f"{stem}_channels.tsv").write_text("name\ttype\tunits\tstatus\nCz\tEEG\tuV\tbad\n")
    decide()
    assert "several recordings" in problems(config)
    decide({"path": f"{stem}_eeg.edf"})
    assert make_plan(config).studies["contrast"].settings.exclude_channels == []


def test_keeping_a_channel_or_cleaning_apart_spares_the_others_its_mark_in_bids(config):
    config["contrast"] |= write_bids("ses-pre_task-rest", "ses-post_task-rest")
    marks = "name\ttype\tunits\tstatus\nCz\tEEG\tuV\tbad\nOz\tEEG\tuV\tbad\n"
    Path("data/sub-01/ses-pre/eeg/sub-01_ses-pre_task-rest_channels.tsv").write_text(marks)
    decide({"subject": "01", "channel": "cz", "action": "keep"})
    assert make_plan(config).studies["contrast"].settings.exclude_channels == ["Oz"]
    config["contrast"] |= {"cleaning": "auto", "clean_by": "session"}
    assert make_plan(config).studies["contrast"].settings.exclude_channels == []


def test_a_contact_dropped_in_one_file_leaves_that_patients_grid(config):
    rows = [f"{name}\t{channel}\t0\t{x}\n" for name in "ab" for x, channel in enumerate(CHANNELS)]
    Path("grid.tsv").write_text("subject\tchannel\trow\tcolumn\n" + "".join(rows))
    triplets = {"recordings": "sheet.tsv", "electrodes": "grid.tsv", "decisions": "decisions.tsv"}
    decide({"path": OPEN, "channel": "CZ"}, {"subject": "c"})
    plan = make_plan({"triplets": triplets})
    assert {source.subject: source.channels for source in plan.studies["triplets"].cohort} == {
        "a": ("Fz", "Pz", "Oz"),
        "b": tuple(CHANNELS),
        "c": (),
    }
    assert any("contact Cz of subject a" in line for line in lines(plan.warnings))
    decide(*({"subject": "a", "channel": name} for name in CHANNELS[:2]), {"subject": "c"})
    assert "subject a keeps 2 electrodes" in problems({"triplets": triplets})


def test_one_sheet_serves_all_simulated_studies(config):
    studies = ["contrast", "networks", "triplets"]
    first = {name: make_plan({}).studies[name].subjects[0] for name in studies}
    decide(*({"subject": subject} for subject in first.values()))
    config = {name: {"recordings": "simulated", "decisions": "decisions.tsv"} for name in studies}
    config["networks"]["decisions"] = str(Path("decisions.tsv").absolute())
    for name in studies:
        assert first[name] in {subject for subject, _ in dropped(config, name)}
    triplets = make_plan(config).studies["triplets"]
    assert first["triplets"] not in triplets.outline.folders
    assert triplets.example in triplets.patients
    del config["networks"]
    assert "line 3: no recording has the subject" in problems(config)


def test_any_physionet_subject_matches_and_a_dropped_file_is_not_fetched(config):
    decide({"subject": "S002"}, {"subject": "S100"})
    config = {"contrast": {"recordings": "physionet", "decisions": "decisions.tsv"}}
    study = make_plan(config | {"physionet": {"subjects": [1, 2]}}).studies["contrast"]
    assert [Path(path).name for path in study.paths("shard1")] == ["S001R02.edf", "S001R01.edf"]


def test_networks_take_a_second_row_of_a_subject_if_one_is_dropped(config):
    files = sorted(map(str, Path().glob("*.edf")))
    rows = [
        f"{name}\t{group}\t{file}"
        for name, group, file in zip("aabcd", "xxxyy", files, strict=False)
    ]
    Path("sheet.tsv").write_text("\n".join(["subject\tgroup\tpath", *rows]))
    config = {"networks": {"recordings": "sheet.tsv", "decisions": "decisions.tsv"}}
    decide({"path": files[0]})
    assert [each.subject for each in make_plan(config).studies["networks"].participants] == [
        *"abcd"
    ]
    decide({"path": files[0]}, {"subject": "d"})
    assert "1 of the 2 subjects in 'y' are left" in problems(config)


def test_decisions_under_a_study_that_does_not_run_are_refused(config):
    config = {"networks": {"recordings": "simulated"}, "contrast": {"decisions": "decisions.tsv"}}
    assert "Set it under `networks`" in problems(config)


@pytest.mark.parametrize("column", ["bad_channels", "Bad channels", "bads", "exclude", "Excluded?"])
def test_a_column_of_marks_in_the_recordings_sheet_points_to_decisions(config, column):
    decide()
    add_column(column, "100000")
    assert any("sheet `decisions`" in line for line in lines(make_plan(config).warnings))
    config["contrast"]["covariates"] = [column]
    assert not any("`decisions`" in line for line in lines(make_plan(config).warnings))


def test_sessions_come_from_the_sheet_and_must_be_stated_for_clean_by(config):
    decide()
    config["contrast"]["clean_by"] = "session"
    assert "no recording has a session" in problems(config)
    add_column("Session", ["Day 1", "day_1", "1", "2", "1", "n/a"])
    assert "c_eyes_closed.edf has no session" in problems(config)
    decide({"subject": "c"})
    sessions = [source.session for source in make_plan(config).studies["contrast"].cohort]
    assert sessions == ["day_1", "day_1", "2", "1", "", "1"]


def test_the_provenance_lists_the_sheet_and_the_fallback_notices_an_edit(config):
    fingerprints = []
    for action in ("drop", "drop", "keep"):
        decide({"subject": "a", "action": action})
        fingerprints.append(Fallback(make_plan(config), [], in_conda=False).fingerprint)
    assert fingerprints[0] == fingerprints[1] != fingerprints[2]
    assert "decisions.tsv" in input_paths(make_plan(config))
