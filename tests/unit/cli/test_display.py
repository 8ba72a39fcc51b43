"""What the terminal and the page make of messages, labels and pictures."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

from eeginfo.cli.commands import main
from eeginfo.core.duplicate_errors import one_of_each
from eeginfo.core.notices import WHOM, Notice, gathered, one_line_a_kind, without, write_warnings
from eeginfo.core.records import read_records
from eeginfo.publishing.embedding import addresses
from eeginfo.publishing.markup import Wording
from eeginfo.publishing.report_elements import Picture
from eeginfo.recordings.writing import write_edf
from eeginfo.snakemake_ext.time_left import Clock, in_words
from support import CHANNELS, SFREQ, coloured_noise, write_cohort


def test_messages_that_differ_in_files_channels_and_numbers_are_one_kind():
    messages = [
        "/d/a.edf, /d/b.edf and 3 more: channel F7 is clipped; move `start`.",
        "/d/c.edf: channel C3, F4 is clipped; move `start`.",
        "/d/c.edf: channel C3 (noisy) is bad, and is interpolated.",
        "subject a is excluded as an outlier, flagged on 4 of 6 scores.",
        "subject b c is excluded as an outlier, flagged on 10 of 10 scores.",
        "contrast.groups: 'a' and 'A' are one name.",
        "contrast.scores: 'a' and 'A' are one name.",
        "s.tsv: subject 01 has no row for awake, and counts where that is not needed.",
        "s.tsv: subject 01 has no row for deep, and counts where that is not needed.",
        "there is no measure 'lz3'.",
        "there is no measure 'lz4'.",
        "a.xdf: its reader needs a package (No module named 'pyxdf').",
        "a.mff: its reader needs a package (No module named 'mffpy').",
    ]
    more = " (1 more of this kind.)"
    assert one_of_each(messages) == [
        messages[0] + more,
        messages[2],
        messages[3] + more,
        *messages[5:],
    ]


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
    assert one_line_a_kind(gathered(noted)) == [
        "b9.edf, b10.edf: channel F7 is clipped; move `start`. (1 more of this kind.)",
        "c.edf: channel F7 is clipped. Leave it out.",
    ]
    assert without({"clipping"}, [clipped, railed, alike]) == [alike]


def test_a_notice_comes_back_from_its_file_and_names_whom_it_is_about(tmp_path):
    notice = Notice("outlier", f"subject {WHOM} is excluded", about=("s1",), cost="NA for: a.")
    write_warnings(tmp_path / "w.txt", tmp_path / "w.json", [notice])
    assert (tmp_path / "w.txt").read_text() == "subject s1 is excluded. NA for: a.\n"
    assert read_records(Notice, [tmp_path / "w.json"]) == [notice]


def test_the_time_left_is_that_of_the_remaining_jobs_at_the_pace_so_far():
    clock = Clock({"measure": 10}, now=0)
    assert clock.seconds_left(1) is None
    for job in range(4):  # two at a time, of 30 s each
        clock.started(job, "measure", 30 * (job // 2))
        assert clock.stage == "Measuring"
        clock.finished(job, 30 * (job // 2 + 1))
    assert clock.seconds_left(60) == 90
    assert list(map(in_words, [2, 130, 7200])) == [
        f"about {t} left" for t in ("5 s", "2 min", "2.0 h")
    ]


def test_the_page_shows_labels_and_escapes_the_rest():
    wording = Wording({"c_n": "$C_N$", "mine": r"<b>$\alpha^{2}$"})
    assert wording.text("C_N in x/C_N.edf; set `seed` <i>. NA for: c_n.") == (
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

    monkeypatch.setattr("eeginfo.publishing.embedding.GALLERY_BUDGET", 100_000)
    small, large = picture("small", 80), [picture(str(n), 1000) for n in range(4)]
    found = addresses([], [small, *large])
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
