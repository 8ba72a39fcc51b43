"""What the terminal and the page make of messages, labels and pictures."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

from eeginfo.cli.commands import main
from eeginfo.cli.failures import diagnose
from eeginfo.core.jobs import problems_file
from eeginfo.core.notices import Notice
from eeginfo.errors import Problem
from eeginfo.publishing.markup import HtmlFormatter
from eeginfo.publishing.report_elements import Picture
from eeginfo.recordings.writing import write_edf
from eeginfo.report.page import data_urls
from eeginfo.snakemake_ext.progress import Clock, Failures, format_time_left
from support import CHANNELS, SFREQ, coloured_noise, write_cohort


def test_the_time_left_is_that_of_the_remaining_jobs_at_the_pace_so_far():
    clock = Clock({"measure": 10}, now=0)
    assert clock.seconds_left(1) is None
    for job in range(4):  # two at a time, of 30 s each
        clock.started(job, "measure", 30 * (job // 2))
        assert clock.stage == "Measuring"
        clock.finished(job, 30 * (job // 2 + 1))
    assert clock.seconds_left(60) == 90
    assert list(map(format_time_left, [2, 130, 7200])) == [
        f"about {t} left" for t in ("5 s", "2 min", "2.0 h")
    ]


def test_the_page_shows_labels_and_escapes_the_rest():
    wording = HtmlFormatter({"c_n": "$C_N$", "mine": r"<b>$\alpha^{2}$"})
    notice = Notice("kind", "C_N in x/C_N.edf", "set `seed` <i>", cost="NA for: c_n.")
    assert wording.warning(notice) == (
        "<i>C<sub>N</sub></i> in x/C_N.edf; set <code>seed</code> &lt;i&gt;. "
        "NA for: <i>C<sub>N</sub></i>."
    )
    assert wording.cell("mine", "measure") == "&lt;b&gt;<i>α<sup>2</sup></i>"
    assert [wording.cell("a_b", column) for column in ("variant", "subject")] == ["a b", "a_b"]


def test_pictures_shrink_only_as_far_as_the_page_needs(monkeypatch):
    def picture(name, size):
        pixels = np.random.default_rng(0).integers(256, size=(size // 8, size, 3), dtype=np.uint8)
        Image.fromarray(pixels).save(written := io.BytesIO(), "png")
        return Picture(name, name, written.getvalue(), wide=True)

    monkeypatch.setattr("eeginfo.report.page.GALLERY_BUDGET", 100_000)
    small, large = picture("small", 80), [picture(str(n), 1000) for n in range(4)]
    found = data_urls([], [small, *large])
    assert base64.b64decode(found["small"].split(",")[1]) == small.content
    assert sum(len(base64.b64decode(url.split(",")[1])) for url in found.values()) <= 100_000


@pytest.mark.parametrize("on_bad", ["stop", "skip"])
def test_check_prints_a_table_and_each_problem_once(tmp_path, monkeypatch, capsys, on_bad):
    monkeypatch.chdir(tmp_path)
    write_cohort(tmp_path, "abcd")
    for index, subject in enumerate("abc"):
        short = coloured_noise(0, samples=128 * (index + 2))
        write_edf(tmp_path / f"{subject}_eyes_open.edf", short, SFREQ, CHANNELS)
    contrast = "contrast={recordings: sheet.tsv, channels: all, samples: 1000}"
    assert main(["check", "--config", contrast, f"on_bad_recording={on_bad}"]) == (on_bad == "stop")
    said = capsys.readouterr().out
    assert said.count("too short") == said.count("A, 3 files, as in a_eyes_open.edf") == 1
    marked = [line.split()[2] for line in said.splitlines() if line.endswith("  A")]
    assert marked == [f"{subject}_eyes_open.edf" for subject in "abc"]
    assert said.count("Channels: Cz, Fz, Oz, Pz") == 1


def test_check_gives_one_letter_to_a_fault_whose_words_differ(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_cohort(tmp_path, "abc")
    for subject, label in {"a": "left", "b": "right"}.items():
        labels = [label, *CHANNELS[1:]]
        write_edf(tmp_path / f"{subject}_eyes_open.edf", coloured_noise(0), SFREQ, labels)
    contrast = (
        f"contrast={{recordings: sheet.tsv, channels: [{', '.join(CHANNELS)}], samples: 500}}"
    )
    assert main(["check", "--config", contrast]) == 1
    report = capsys.readouterr().out.partition("eeginfo found 1 problem:\n")[2]
    assert report.startswith(f"  - A, 2 files, as in a_eyes_open.edf: channel {CHANNELS[0]} is")
    assert report.endswith(
        "\n    To go on without these recordings, set `on_bad_recording: skip`.\n"
    )


def test_a_failed_job_is_diagnosed_unless_it_left_problems(tmp_path):
    log = tmp_path / "measure.log"
    log.write_text("eeginfo found nothing, prints a measure\nTraceback\nMemoryError\n")
    failures = Failures(logs={"measure": [str(log)]})
    (problem,) = diagnose(failures, {})
    assert "ran out of memory" in problem.fix
    assert not diagnose(failures, {problems_file(log): [Problem("empty_file", "it is empty.")]})
