"""From file names to subjects, conditions and groups."""

import re
import shlex
from itertools import product
from pathlib import Path

import pytest

from eeginfo.cli.init.infer_design import AmbiguousNames, infer_design
from eeginfo.cli.init.pattern import Pattern
from eeginfo.cli.init.vocabulary import in_order
from eeginfo.errors import InputError

N = "01 02 03 04"


def files(form, *values):
    """Fill the form with every combination of the space-separated values."""
    return [Path(form.format(*row) + ".edf") for row in product(*map(str.split, values))]


@pytest.mark.parametrize(
    ("paths", "subject", "people", "conditions", "groups"),
    [
        (files("P{}-{}", N, "EC EO"), "P01", 4, "EO EC", ""),
        (files("gb{}_{}", N, "closed open"), "gb01", 4, "open closed", ""),
        (files("S0{}R{}", N, "01 02"), "S001", 4, "R01 R02", ""),
        (files("Subject{}_{}", "00 01", "1 2"), "Subject00", 2, "1 2", ""),
        (files("{}{}", "control patient", N), "control01", 8, "all", "patient control"),
        (files("s{}_{}", N, "control drug"), "s01", 4, "drug control", ""),
        (files("s{}_{}", N, "eyes_open task"), "s01", 4, "eyes_open task", ""),
        (files("s{}_{}", N, "eyes_open mental_sums"), "s01", 4, "eyes_open mental_sums", ""),
        (files("{}/s{}", "rest task", N), "s01", 4, "rest task", ""),
        (files("s{0}/s{0}_{1}", N, "pre post"), "s01", 4, "pre post", ""),
        (files("sub-{}_ses-{}", N, "1 2"), "sub-01", 4, "ses-1 ses-2", ""),
        (files("s{}_{}_run{}", N, "pre post", "1 2"), "s01", 4, "pre post", ""),
        (files("{}_{}", "01 NA no Zoë", "on off"), "01", 4, "off on", ""),
        (files("{}_{}", "anna ben cleo", "pre post"), "anna", 3, "pre post", ""),
        (files("s{}_{}mg", N, "0.5 1.0"), "s01", 4, "0.5 1.0", ""),
        (files("group{}/s{}", "1 2", N), "group1_s01", 8, "all", "group1 group2"),
        (files("controls/c{}", N) + files("patients/p{}", N), "c01", 8, "all", "patients controls"),
        (files("case{}", N), "case01", 4, "all", ""),
        (files("{}", "anna ben cleo"), "anna", 3, "all", ""),
        (files("{}", "only"), "only", 1, "all", ""),
        (files("{}/s{}", "healthy migraine", N), "healthy_s01", 8, "all", "migraine healthy"),
        (
            files("{}/s{}_{}", "controls patients", N, "post pre"),
            *("controls_s01", 8, "pre post", "patients controls"),
        ),
        (files("s{}_{}", "1 2", "HC") + files("s{}_{}", "3 4", "AD"), "s1", 4, "all", "AD HC"),
        (
            files("{}", "s1_pre_200101 s1_post_200301 s2_pre_200102 s2_post_200401"),
            "s1",
            2,
            "pre post",
            "",
        ),
        (files("{}", "s1_A s2_A s3_B s4_B"), "s1", 4, "all", "A B"),
        (files("{}", "s1_200101 s1_200301 s2_200102 s2_200401"), "s1", 2, "all", ""),
        (files("{}", "s1_pre s01_post s2_pre s2_post"), "s1", 2, "pre post", ""),
        (files("{}", "rest task"), "s1", 1, "rest task", ""),
        (files("s{}_part{}", N, "1 2"), "s01", 4, "all", ""),
        (files("s{}_{}", N, "N2 REM"), "s01", 4, "N2 REM", ""),
        (
            files("s{}_{}_{}", N, "pre", "on off") + files("s{}_post_{}", N, "on off"),
            "s01",
            4,
            "pre_off pre_on post_off post_on",
            "",
        ),
        (
            files("subject{}-{}-{}", "a b", "relaxed neutral", "1 2"),
            "subjecta",
            2,
            "relaxed neutral",
            "",
        ),
        (
            files("subject{}/session{}/data_2017-02-04-15_{}_00", "1 2", "1 2", "10 20"),
            "subject1",
            2,
            "session1 session2",
            "",
        ),
        (
            files("ADHD_part{}", "1/v10p 1/v15p 2/v177")
            + files("Control_part{}", "1/v43p 1/v107 2/v117"),
            "v10p",
            6,
            "all",
            "ADHD Control",
        ),
        (files("DL{}", "5_night03 5_night05 6_night01 6_night03 8_night09"), "DL5", 3, "all", ""),
    ],
)
def test_the_design_is_inferred_from_the_names(paths, subject, people, conditions, groups):
    design = infer_design(paths)
    assert (design.subjects[0], len(design.subjects)) == (subject, people)
    assert (design.conditions, design.groups) == (conditions.split(), groups.split())


@pytest.mark.parametrize(
    ("paths", "offered"),
    [
        (files("{}{}", "A B", N), "{group}{subject}.edf"),
        (files("{}{}", "A B", N), "{condition}{subject}.edf"),
        (files("{}/s{}", "drug placebo", N), "{group}/{subject}.edf"),
        (files("{}_{}", "1 2", N), "{condition}_{subject}.edf"),
        (files("{}_{}", "1 2 3", "1 2 3"), "{subject}_{condition}.edf"),
        (files("s{}_ses{}_{}", N, "1 2", "open closed"), "{subject}_{condition}.edf"),
        (files("s{}_{}", N, "raw clean"), "{subject}_clean.edf"),
        (files("s{}_{}", N, "1 2 3 4 5 6 7"), "{subject}_*.edf"),
        (files("{}", "s1_pre s01_pre s2_pre s2_post"), None),
        (files("s{}_run{}", N, "1 2"), "{subject}_run*.edf"),
        (files("case{}", "07_t180 07_t3070"), None),
        (files("case{}", "07_t180 07_t3070 08_t95 08_t1200 09_t40"), "case{subject}_t*.edf"),
        (files("{}/s{}_{}", "yoga running", N, "pre post"), "{group}/{subject}_{condition}.edf"),
        (files("{}", "s01 s01b s02"), None),
        (files("run{}", N), None),
        (files("s01_{}", N), None),
        (files("s{}_dose{}", N, "-1 +1"), None),
        (files("{}{}", "pre post", N), "{condition}{subject}.edf"),
        (files("{}/{}", "ictal interictal", N), "{condition}/{subject}.edf"),
    ],
)
def test_ambiguous_names_ask_for_a_pattern_and_each_offer_works(paths, offered):
    with pytest.raises(InputError, match=r"ambiguous.*--pattern") as caught:
        infer_design(paths)
    offers = [shlex.split(o)[0] for o in re.findall(r"--pattern (.*)  gives", str(caught.value))]
    assert offered is None or offered in offers
    assert all(Pattern(offer).design(paths).entries for offer in offers)


@pytest.mark.parametrize(
    "names", ["baseline drug", "eyes_open eyes_closed", "pre post", "T2 T10", "drug placebo"]
)
def test_the_order_of_conditions(names):
    assert in_order(reversed(names.split())) == names.split()


def test_a_pattern_keeps_groups_that_are_numbered_alike_apart():
    design = Pattern("{group}{subject}").design(files("x/{}{}", "A B", "1 2"))
    assert design.subjects == ["A_1", "A_2", "B_1", "B_2"]


def test_a_pattern_that_fits_in_two_ways_says_which_it_took():
    design = Pattern("{subject}_{condition}.edf").design(files("s{}_eyes_{}", N, "open closed"))
    assert design.conditions == ["eyes_open", "eyes_closed"]
    assert "subject s01, condition eyes_open" in design.notes[0]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("{subjet}.edf", "Did you mean 'subject'"),
        ("{subject.edf", "lacks a brace"),
        ("", "is empty"),
        ("{condition}.edf", "needs {subject}"),
        ("{subject}.edf", "Say what their folders are"),
    ],
)
def test_bad_patterns(pattern, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Pattern(pattern).design(files("{}/s{}", "a b", N))


@pytest.mark.parametrize("name", ["#1", "a\nb", "a\udce9"])
def test_a_name_that_a_sheet_would_lose_is_refused(name):
    with pytest.raises(InputError, match="Rename the file"):
        Pattern("{subject}").design([Path(f"{name}.edf")])


def test_dates_copy_numbers_and_case_are_ignored():
    names = [
        "Task Closed/raw/S13_task_closed_2017-08-02 (3).txt",
        "Task Closed/raw/s14_Task_Closed_2017-08-05.txt",
        "Task Open/raw/s13_task_open_2017-08-03.txt",
        "Task Open/raw/S14_TASK_OPEN (1).txt",
    ]
    entries = infer_design(list(map(Path, names))).entries
    cells = [(entry.subject, entry.condition) for entry in entries]
    assert cells == [("S13", "Closed"), ("S14", "Closed"), ("S13", "Open"), ("S14", "Open")]


@pytest.mark.parametrize("stray", ["10sec", "test", "old/s01_pre", "s01_pre_redo", "notes_final"])
def test_a_stray_is_left_out(stray):
    usual = files("s{}_{}", N, "pre post")
    assert [entry.path for entry in infer_design([*usual, *files(stray)]).entries] == usual


def test_a_subject_with_an_odd_name_stays():
    paths = files("{}_{}", "anna ben cleo mary_ann", "pre post")
    assert infer_design(paths).subjects == ["anna", "ben", "cleo", "mary_ann"]


def offers(paths):
    with pytest.raises(AmbiguousNames) as caught:
        infer_design(paths)
    return [offer.design for offer in caught.value.offers]


def test_strays_without_a_number_are_left_out():
    usual = files("s{}_{}", "1 2 3 4 5 6 7 8", "EO EC")
    design = infer_design(usual + files("{}", "test calibration impedance noise"))
    assert [entry.path for entry in design.entries] == usual


def test_many_strays_raise_a_question_that_offers_the_other_files():
    designs = offers(files("s{}_{}", N, "EO EC") + files("test{}", N))
    assert (4, ["EO", "EC"]) in [(len(design.subjects), design.conditions) for design in designs]


@pytest.mark.parametrize("form", ["{}", "all/{}", "all/{}/eeg"])
def test_the_top_folders_are_offered_as_subjects(form):
    names = {"anna": "foo bar baz", "ben": "qux late monday", "cleo": "x yy zzz"}
    paths = [path for key in names for path in files(form.format(key) + "/{}", names[key])]
    assert list(names) in [design.subjects for design in offers(paths)]


@pytest.mark.parametrize(
    ("form", "is_assumed"),
    [("{}_{}", True), ("eeg{}_{}", True), ("sub-{}_{}", False), ("P{}_{}", False)],
)
def test_an_assumption_about_who_is_a_person_is_stated(form, is_assumed):
    notes = infer_design(files(form, N, "pre post")).notes
    assert any("one person" in note for note in notes) == is_assumed


def test_numbered_files_in_folders_of_unknown_names_may_be_sessions():
    paths = files("anna/s{}", "1 2") + files("ben/s{}", "3 4")
    readings = [(design.subjects, design.groups) for design in offers(paths)]
    assert (["anna", "ben"], []) in readings
    assert (["s1", "s2", "s3", "s4"], ["anna", "ben"]) in readings
    paired = files("anna/s{}_{}", "1 2", "pre post") + files("ben/s{}_{}", "3 4", "pre post")
    assert any("one person" in note for note in infer_design(paired).notes)
