"""What `eeginfo check` prints about a study."""

import shutil
from itertools import product

import numpy as np

from eeginfo.cli.check import check_plan
from eeginfo.studies.plan import draft_plan
from implants import SFREQ, contacts, write_implant
from support import write_cohort


def checked(config, capsys):
    return check_plan(*draft_plan(config, [])), capsys.readouterr().out


def test_every_set_of_copies_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    config = write_cohort(tmp_path, "abcd")
    for original, copy in ["ab", "cd"]:
        shutil.copyfile(f"{original}_eyes_open.edf", f"{copy}_eyes_open.edf")
    could_run, output = checked(config, capsys)
    assert could_run
    assert "a_eyes_open.edf, b_eyes_open.edf: these files hold identical samples" in output
    assert "c_eyes_open.edf, d_eyes_open.edf: these files hold identical samples" in output


def test_every_loosely_matched_marker_is_shown(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    config = write_cohort(tmp_path, "a")
    (tmp_path / "events.tsv").write_text("onset\tduration\ttrial_type\n0\t4\tOpen\n5\t4\tShut\n")
    (tmp_path / "sheet.tsv").write_text(
        "subject\tcondition\tpath\tevents\tannotation\n"
        "a\teyes_open\ta_eyes_open.edf\tevents.tsv\topen\n"
        "a\teyes_closed\ta_eyes_open.edf\tevents.tsv\tshut\n"
    )
    config["contrast"]["samples"] = 400
    _, output = checked(config, capsys)
    assert "'open' is taken to mean 'Open'" in output
    assert "'shut' is taken to mean 'Shut'" in output


def test_a_blank_setting_is_the_only_problem(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    config = write_cohort(tmp_path, "ab")
    config["contrast"]["channels"] = "FILL_IN"
    could_run, output = checked(config, capsys)
    assert not could_run and "found 1 problem" in output and "channels holds FILL_IN" in output


def test_a_blank_bids_entity_is_the_only_problem(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    config = write_cohort(tmp_path, "a")
    for session, task in product("12", ["open", "closed"]):
        folder = tmp_path / f"bids/sub-a/ses-{session}/eeg"
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(f"a_eyes_{task}.edf", folder / f"sub-a_ses-{session}_task-{task}_eeg.edf")
    config["contrast"] |= {
        "recordings": "bids",
        "conditions": ["open", "closed"],
        "bids": {"session": "FILL_IN"},
    }
    could_run, output = checked(config, capsys)
    assert not could_run and "found 1 problem" in output and "session holds FILL_IN" in output
    assert "0 recordings" not in output


def test_a_decision_stops_a_run_only_if_it_matches_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    config = write_cohort(tmp_path, "abc")
    config["contrast"]["decisions"] = "marks.tsv"
    rows = "subject\tchannel\taction\treason\na\t\tdrop\tasleep\n"
    (tmp_path / "marks.tsv").write_text(rows)
    assert checked(config, capsys)[0]

    (tmp_path / "marks.tsv").write_text(f"{rows}b\tXX\tdrop\tloose\n")
    (tmp_path / "c_eyes_open.edf").write_text("no recording")
    could_run, output = checked(config, capsys)
    table, _, stopping = output.partition("eeginfo found")
    assert not could_run and "asleep" in table and "asleep" not in stopping
    assert "c_eyes_open.edf" in stopping and "line 3: there is no channel XX" in stopping


def test_a_dead_contact_beside_mains_is_not_called_the_reference(tmp_path, capsys):
    x = 30 * np.random.default_rng(0).normal(size=(2000, 6))
    x += 100 * np.sin(2 * np.pi * 60 * np.arange(2000) / SFREQ)[:, None]
    x[:, 1] = 0
    write_implant(tmp_path, "a", contacts("G", 2, 3, "grid"), x)
    settings = {"recordings": str(tmp_path), "cleaning": {"mains": True, "bad_channels": "flat"}}
    could_run, output = checked({"triplets": settings}, capsys)
    assert could_run
    assert "G2 (flat) is bad" in output
