"""The review in Chromium: from a click or a key to the sheet, and on to the next run's epochs."""

import csv
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest

import browser
from artefacts import CAP, blinks, brain, muscle, save
from bursts import bursty_brain
from eeginfo.report.review.files import INDEX, page_file
from reviewing import Reviewed, unpack

pytestmark = browser.needs_chromium

SETTINGS = {
    "recordings": "sheet.tsv",
    "conditions": ["drowsy", "alert"],
    "channels": "all",
    "cleaning": "auto",
    "seconds": 5,
    "epochs": "all",
    "passband": [1, 40],
    "measures": ["lz1"],
    "outliers": {"measures": []},
}
DROWSY, ALERT = "zoe_drowsy_raw.fif", "zoe_alert_raw.fif"
SHEET = Path("decisions.tsv")


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browser.chromium(tmp_path_factory.mktemp("browser")) as page:
        yield page


@pytest.fixture
def page(tab, tmp_path, monkeypatch):
    """A tab beside a new study, whose file DROWSY has muscle in the third of its six epochs."""
    monkeypatch.chdir(tmp_path)
    write_study()
    tab.errors.clear()
    yield tab
    assert not tab.errors


def write_study():
    rng = np.random.default_rng(1)
    x = brain(rng, 30)
    x[2100:2900] += muscle(CAP, 800, 200, rng, microvolts=150)
    tones = [(onset, 0, "tone") for onset in np.arange(1, 28, 0.6)]
    save(DROWSY, x, annotations=tones)
    save(ALERT, brain(np.random.default_rng(1), 30)[::-1], annotations=tones)
    rows = f"zoe\tdrowsy\t{DROWSY}\ttone\nzoe\talert\t{ALERT}\ttone\n"
    Path("sheet.tsv").write_text("subject\tcondition\tpath\n" + rows.replace("\ttone", ""))
    Path("trials.tsv").write_text("subject\tcondition\tpath\tannotation\n" + rows)


def rerun(page, path=DROWSY, query="", **changes):
    """Make the review, with the sheet of decisions if there is one, and open a recording."""
    decisions = {"decisions": str(SHEET)} if SHEET.exists() else {}
    index = Path("results", INDEX).absolute()
    earlier = index.stat().st_mtime if index.exists() else 0
    study = Reviewed({"contrast": SETTINGS | decisions | changes})
    # A browser knows a file's time only to the second, and a real run takes longer than this one.
    os.utime(index, (earlier + 10,) * 2)
    page.open(Path("sheet.tsv").absolute().parent)
    page.open(index, suffix=f"{query}#{study.entry(path).code}")
    page.wait_until_shown("#traces[data-epoch]")
    return study


def reload_with(page, study, data):
    page_file(study.results, data["code"]).write_text(f"receivePage({json.dumps(data)})")
    page.reload()
    page.wait_until_shown("#traces[data-epoch]")


def saved_rows(page, folder="."):
    """Save the sheet by its key, and return the filled cells of each row."""
    Path(folder, SHEET).unlink(missing_ok=True)
    with page.downloading(Path(folder).absolute()):
        page.press("s")
    page.press("Escape")
    with Path(folder, SHEET).open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [{name: cell for name, cell in row.items() if cell} for row in rows]


def mark(page, selector, reason):
    page.click(selector)
    page.send("Input.insertText", text=reason)
    page.click("#confirm")


def statuses(study, path=DROWSY):
    return [epoch["status"] for epoch in study.page(path)["epochs"]]


def test_the_page_opens_the_first_rejected_epoch_with_its_samples(page):
    study = rerun(page)
    assert page.each("#epoch-status")[0].startswith("Epoch 3, 10 to 15 s. Rejected, muscle")
    assert page.each("#epoch-buttons b") == ["", "", "✕", "", "", ""]
    assert page.each("#channels .name") == CAP
    expected = unpack(study.page(DROWSY)["epochs"][2]["traces"]["before"])
    drawn = page.value("shown.traces.before.map(row => [...row])")
    np.testing.assert_allclose(drawn, expected, rtol=1e-6)

    page.click("#timeline", across=0.95)
    assert page.each("#epoch-status") == ["Epoch 6, 25 to 30 s. Kept"]
    page.click("#grid", across=0.25)
    assert page.each("#epoch-status") == ["Epoch 2, 5 to 10 s. Kept"]
    assert page.value("document.documentElement.scrollWidth - innerWidth") <= 0


def test_the_keyboard_alone_changes_the_next_run(page):
    rerun(page)
    page.press("i")
    page.wait_until_shown("#recordings")
    page.tab_to("tbody tr:last-child a")
    page.press("Enter")
    page.wait_until_shown("#previous[href]")
    page.press("p")
    page.wait_until_shown("#next-rejected")
    page.press("m", "Tab", "Enter", "Enter")  # the first common reason
    page.press("ArrowRight", "m", *"yawn", "Enter", "ArrowRight", "m", "Enter")
    page.press("ArrowRight", "m", "Enter", "u")
    page.tab_to("#channel-0")
    page.press("ArrowDown", "ArrowDown", "Enter", *"loose", "Enter")
    focused = "document.activeElement"
    assert page.value(f"{focused}.ariaLabel") == "F7, good, marked drop, unsaved"
    assert page.value(f"getComputedStyle({focused}).outlineStyle") == "solid"

    page.reload()
    assert page.each("#save") == ["Save (4 unsaved)"]
    span = {"path": DROWSY, "duration": "5"}
    assert saved_rows(page) == [
        span | {"onset": "10", "action": "keep", "reason": "looks clean"},
        span | {"onset": "15", "action": "drop", "reason": "yawn"},
        span | {"onset": "20", "action": "drop", "reason": "yawn"},
        {"path": DROWSY, "channel": "F7", "action": "drop", "reason": "loose"},
    ]
    assert "not yet applied: 4 marks" in page.each("#alerts")[0]

    study = rerun(page)
    assert statuses(study) == ["kept", "kept", "kept", "rejected", "rejected", "kept"]
    assert [channel.name for channel in study.entry(DROWSY).bad_channels] == ["F7"]
    assert not study.entry(ALERT).bad_channels
    assert page.each("#save, #alerts p") == ["Save"]


def test_saving_keeps_the_sheets_other_rows_and_columns(page):
    SHEET.write_text(
        "reason\taction\tsubject\tchannel\trater\n"
        'salt\tdrop\tzoe\tEEG T3\t"A\tB"\nflat\tdrop\tzoe\tcz\tC\nodd\tdrop\tzoe\tO1\tD\n'
    )
    rerun(page)
    page.click(f"#channel-{CAP.index('Cz')}")
    page.click(".remove")
    page.click(f"#channel-{CAP.index('O1')}")
    page.click("[value=keep]")
    mark(page, "#reason", '#2 is "fine",\tµ <b>')
    mark(page, "#mark-recording", "moved")
    assert saved_rows(page) == [
        {
            "reason": "salt",
            "action": "drop",
            "subject": "zoe",
            "channel": "EEG T3",
            "rater": "A\tB",
        },
        {"reason": '#2 is "fine", µ <b>', "action": "keep", "subject": "zoe"}
        | {"channel": "O1", "rater": "D"},
        {"reason": "moved", "action": "drop", "path": DROWSY},
    ]
    study = rerun(page, on_bad_recording="skip", conditions=["alert"], path=ALERT)
    assert [row.reason for row in study.review.sheets[0].rows][1] == '#2 is "fine", µ <b>'
    assert [channel.name for channel in study.entry(ALERT).bad_channels] == ["T7"]


def test_a_mark_for_the_subject_shows_in_the_other_recording(page):
    rerun(page)
    mark(page, "#channel-3", "here")
    page.click("#channel-3")
    page.click("[name=scope][value='1']")
    assert page.each("#replacing") == ["This replaces: drop channel F3."]
    page.click("#confirm")
    page.click("#next")
    page.wait_until_shown("#previous[href]")
    page.wait_until_shown("#channel-3 .unsaved")
    row = {"subject": "zoe", "channel": "F3", "action": "drop", "reason": "here"}
    assert saved_rows(page) == [row]


def test_a_row_deleted_by_hand_stays_deleted_and_an_unsaved_mark_stays(page):
    SHEET.write_text("action\treason\n")
    rerun(page)
    mark(page, "#channel-0", "saved")
    saved_rows(page)
    mark(page, "#channel-1", "unsaved")
    SHEET.write_text("action\treason\n")
    rerun(page)
    assert "Set aside" in page.each("#alerts")[0]
    assert [row["reason"] for row in saved_rows(page, "first")] == ["unsaved"]
    page.click("#show-marks")
    page.click("#restore-all")
    page.click("#close")
    assert [row["reason"] for row in saved_rows(page, "second")] == ["saved", "unsaved"]


def test_an_applied_mark_is_forgotten_and_one_undone_after_saving_is_not(page):
    rerun(page)
    mark(page, "#channel-0", "stays")
    mark(page, "#channel-1", "undone")
    saved_rows(page)
    page.press("u")
    rerun(page)
    assert page.each("#save") == ["Save (1 unsaved)"]
    assert [row["reason"] for row in saved_rows(page)] == ["stays"]
    SHEET.write_text("action\treason\n")
    rerun(page)
    assert page.each("#show-marks, #alerts p") == ["Marks (0)"]


def test_unsaved_marks_follow_the_sheet_into_another_folder(page):
    rerun(page)
    mark(page, "#channel-0", "noisy")
    Path("notes").mkdir()
    Path("notes", SHEET).write_text("action\treason\n")
    rerun(page, decisions="notes/decisions.tsv")
    assert [row["path"] for row in saved_rows(page, "notes")] == [f"../{DROWSY}"]


def test_overlapping_trials_never_give_a_contradiction(page):
    trials = {
        "recordings": "trials.tsv",
        "trials": {"span": [-0.2, 0.6], "baseline": [None, 0]},
        "seconds": None,
    }
    rerun(page, ALERT, **trials)
    page.click("#timeline", across=0.05)
    mark(page, "#mark-epoch", "first")
    page.press("ArrowRight", "m")
    assert page.each("#confirm, #replacing") == ["This replaces: drop 0.8 to 1.6 s.", "Keep"]
    mark(page, "#reason", "second")
    assert [row["reason"] for row in saved_rows(page, "first")] == ["second"]

    page.press("ArrowRight", "m")
    page.click("[value=keep]")
    mark(page, "#reason", "third")
    SHEET.write_text(f"path\tonset\tduration\taction\treason\n{ALERT}\t2.5\t3\tdrop\tby hand\n")
    rerun(page, ALERT, **trials)
    assert [row["reason"] for row in saved_rows(page)] == ["by hand"]


def test_a_dropped_recording_can_be_taken_back_from_the_index(page):
    with Path("sheet.tsv").open("a") as sheet:
        for seed, condition in enumerate(SETTINGS["conditions"], 5):
            path = save(f"max_{condition}_raw.fif", brain(np.random.default_rng(seed), 10))
            sheet.write(f"max\t{condition}\t{path}\n")
    SHEET.write_text(f"path\taction\treason\n{DROWSY}\tdrop\tasleep\n")
    study = rerun(page, ALERT)
    page.click("nav a")
    page.wait_until_shown("#recordings")
    assert page.each("tr.dropped .mark") == ["drop the recording"]
    page.click(f"#mark-{study.entry(DROWSY).code}")
    page.click(".remove")
    assert saved_rows(page) == []
    assert rerun(page).entry(DROWSY).status == "analysed"


def test_a_blind_review_names_nobody_and_no_condition(page):
    SHEET.write_text(
        f"path\tonset\tduration\taction\treason\n{DROWSY}\t0\t5\tdrop\tzoe is drowsy\n"
    )
    visible = "[document.title, location.search, location.hash, ...[...document.body.children]"
    visible += ".filter(e => e.tagName != 'SCRIPT').map(e => e.outerHTML)].join()"

    def secrets():
        text = page.value(visible)
        return [word for word in ("zoe", "drowsy", "_alert", ".fif") if word in text]

    rerun(page)
    mark(page, "#mark-subject", "drowsy throughout")
    assert len(secrets()) == 3
    page.click("#blind")
    assert not secrets()
    rerun(page)
    for control in ["#mark-epoch", "#mark-subject", "#mark-recording", "#show-marks"]:
        page.click(control)
        assert not secrets() and "drowsy" not in str(page.each("#reason", "e.value"))
        page.press("Escape")
    page.click("nav a")
    page.click("#filter")
    assert len(page.each("tbody tr")) == 2 and not secrets()
    page.press(*"drowsy")
    assert not page.each("tbody tr")
    page.click("#blind")
    assert len(secrets()) == 4


def test_two_studies_share_no_marks(page, monkeypatch):
    rerun(page)
    mark(page, "#channel-0", "noisy")
    Path("other").mkdir()
    monkeypatch.chdir("other")
    write_study()
    rerun(page)
    assert page.each("#show-marks") == ["Marks (0)"]


def test_a_tab_of_an_earlier_review_does_not_save_its_outdated_sheet(page):
    rerun(page)
    mark(page, "#channel-0", "noisy")
    os.utime(Path("results", INDEX))
    other = page.send("Target.createTarget", url=page.value("location.href"), background=True)
    page.wait_until_shown("#alerts p")
    page.send("Target.closeTarget", **other)
    page.click("#save")
    assert page.each("#status, dialog") == ["Reload this page before you save."]


def test_without_storage_the_page_says_so_and_still_saves(page):
    source = "Object.defineProperty(window, 'localStorage', {get() { throw new Error(); }})"
    script = page.send("Page.addScriptToEvaluateOnNewDocument", source=source)
    rerun(page, query="?blind")
    page.send("Page.removeScriptToEvaluateOnNewDocument", **script)
    assert "does not let the page store marks" in page.each("#alerts")[0]
    assert page.each("h1")[0].startswith("Recording ")
    mark(page, "#channel-0", "noisy")
    assert [row["channel"] for row in saved_rows(page)] == ["Fp1"]


def test_a_long_recording_says_that_its_traces_are_a_sample(page):
    study = rerun(page)
    data = study.page(DROWSY)
    for epoch in data["epochs"][3:5]:
        epoch["traces"] = None
    reload_with(page, study, data)
    assert "4 of 6 epochs" in page.each("#sample")[0]
    page.press("t")
    assert page.each("#epoch-status")[0].startswith("Epoch 6")
    page.press("ArrowLeft", "m", *"unseen", "Enter")
    assert [row["onset"] for row in saved_rows(page)] == ["20"]


def test_the_part_of_an_epoch_that_is_shown_can_be_dropped(page):
    rerun(page)
    page.click("#zoom-in")
    page.click("#start", across=0.99)
    page.click("#mark-epoch")
    page.click("[value=drop]")
    page.click("[name=scope][value='1']")
    mark(page, "#reason", "twitch")
    assert [(row["onset"], row["duration"]) for row in saved_rows(page)] == [("12.5", "2.5")]


def test_a_click_on_a_component_changes_the_next_run(page):
    rng = np.random.default_rng(0)
    x = bursty_brain(rng, 40)
    x += blinks(CAP, len(x), 200, rng)
    for path, half in zip([DROWSY, ALERT], np.split(x, 2), strict=True):
        save(path, half)
    # The map must show the whole ICA, however few channels are analysed.
    settings = {"cleaning": {"ica": True}, "channels": ["Fp1", "Cz", "O1"]}
    before = rerun(page, **settings)
    assert re.fullmatch(r"0 eye \d+% ✕ removed", page.each("#components .name")[0])
    opacity = "[1, 42].map(y => e.getContext('2d').getImageData(24, y, 1, 1).data[3])"
    at_nose, at_back = page.each("#component-0 .map canvas", opacity)[0]
    assert at_nose > 2 * at_back
    assert page.value("shown.traces.components.length") == 18

    mark(page, "#component-0", "frontal delta")
    written = before.page(DROWSY)["components"][0]["component_map"]
    row = {"subject": "zoe", "component": "0", "action": "keep", "reason": "frontal delta"}
    assert saved_rows(page) == [row | {"component_map": written}]

    # Another bad channel gives another ICA, in which the mark must find its component again.
    with SHEET.open("a") as sheet:
        sheet.write("zoe\t\tC3\t\t\t\tdrop\tloose\t\n")
    after = rerun(page, **settings)
    assert re.fullmatch(r"0 eye \d+% kept keep", page.each("#components .name")[0])
    spreads = [np.std([each.x[:, 0] for each in study.segments]) for study in (before, after)]
    assert spreads[1] > 1.5 * spreads[0]
