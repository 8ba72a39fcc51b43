"""The review accounts for every line of the sheet of decisions, and for the outlier screen."""

import json
from pathlib import Path

import pytest

import browser
from eeginfo.report.review.files import page_file
from eeginfo.report.review.outliers import excluded_subjects, write_outliers
from reviewing import Reviewed
from support import CHANNELS, write_cohort

pytestmark = browser.needs_chromium

SHEET = Path("decisions.tsv")


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browser.chromium(tmp_path_factory.mktemp("browser")) as page:
        yield page


@pytest.fixture
def page(tab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tab.errors.clear()
    yield tab
    assert not tab.errors


def open_review(page, sheet_text, sheet=SHEET, **settings):
    config = write_cohort(Path.cwd(), ["ann", "bob"])
    config["contrast"] |= {"decisions": str(sheet), **settings}
    sheet.write_text(sheet_text)
    study = Reviewed(config)
    page.open((study.results / "review/index.html").absolute())
    return study


def saved_text(page, sheet=SHEET):
    with page.downloading(Path("downloads").absolute()):
        page.click("#save")
    return Path("downloads", sheet).read_text()


def test_rows_on_recordings_that_are_not_analysed_are_counted_and_saved(page):
    text = "path\taction\treason\nann_eyes_open.edf\tdrop\tx\nann_eyes_closed.edf\tdrop\ty\n"
    open_review(page, text, conditions=["eyes_open"])
    assert page.each("#show-marks") == ["Marks (2)"]
    page.click("#show-marks")
    assert len(page.each("dialog tbody tr")) == 1
    assert "1 row of the sheet" in page.each("#idle-rows")[0]
    page.click("#close")
    assert "ann_eyes_closed.edf\tdrop\ty" in saved_text(page)


def test_excluded_outliers_show_unless_the_review_is_blind_or_newer(page):
    study = open_review(page, "action\treason\n")
    assert not page.each(".outlier")
    (study.results / "contrast").mkdir()
    (study.results / "contrast/outliers.tsv").write_text(
        "subject\texcluded\nann\tFalse\nbob\tTrue\n"
    )
    write_outliers(study.results, excluded_subjects(study.results))
    page.reload()
    assert page.each("tr:has(.outlier) td:first-of-type") == ["bob", "bob"]
    page.click("#blind")
    assert not page.each(".outlier")
    page.click("#blind")
    page.click("tr:has(.outlier) a")
    page.wait_until_shown("p.outlier")
    open_review(page, "subject\taction\treason\nbob\tkeep\tplausible\n")
    assert not page.each(".outlier")


def test_a_marked_channel_keeps_its_whole_name(page):
    rows = f"subject\tchannel\taction\treason\nann\t{CHANNELS[0]}\tdrop\tnoisy\n"
    study = open_review(page, rows)
    code = study.entry("ann_eyes_open.edf").code
    data = study.page("ann_eyes_open.edf")
    data["channels"][0] |= {"name": "EEG Fp1-O1", "status": "interpolated"}
    page_file(study.results, code).write_text(f"receivePage({json.dumps(data)})")
    page.click(f"#open-{code}")
    page.wait_until_shown("#channel-0")
    assert page.each("#channel-0 .name", "e.scrollWidth - e.clientWidth") == [0]


def test_a_page_counts_its_surplus_trials_unless_it_is_blind(page):
    study = open_review(page, "action\treason\n")
    data = study.page("ann_eyes_open.edf")
    data["epochs"][0]["status"] = "unused"
    page_file(study.results, data["code"]).write_text(f"receivePage({json.dumps(data)})")
    page.click(f"#open-{data['code']}")
    page.wait_until_shown("#channel-0")
    assert "to equalise the conditions: 1 " in page.each("#summary")[0]
    page.click("#blind")
    page.wait_until_shown("#channel-0")
    assert "equalise" not in page.each("#summary")[0]


@pytest.mark.parametrize(("name", "delimiter"), [("decisions.tsv", "\t"), ("mine.csv", ",")])
def test_saving_keeps_titles_comments_headings_and_unnamed_columns(page, name, delimiter):
    lines = [
        "Rated in March",
        '# by the "strict" rule',
        "|Subject|Path|Channel|Onset|Duration|Component|Action|Reason|Rated by|",
        "# first pass",
        "0|ann||||||keep|fine|Kim|ask again",
        "#|ann||||||drop|was wrong|Kim|",
        "1|bob||||||keep|fine|Lee|",
        "# to do: the rest",
    ]
    text = "".join(line.replace("|", delimiter) + "\n" for line in lines)
    open_review(page, text, Path(name))
    page.click("#show-marks")
    page.click("dialog tbody button")
    page.click("#close")
    del lines[4]
    assert saved_text(page, name).replace(delimiter, "|").splitlines() == lines
