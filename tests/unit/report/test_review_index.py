"""The index puts first the recordings that need a look."""

from pathlib import Path

from reviewing import Reviewed
from support import write_cohort


def test_a_sound_file_without_its_pair_is_not_listed_as_the_worst(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = write_cohort(tmp_path, ["ann", "bob"]) | {"on_bad_recording": "skip"}
    rows = Path("sheet.tsv").read_text().splitlines(keepends=True)
    Path("sheet.tsv").write_text("".join(row for row in rows if "ann_eyes_open" not in row))
    entries = Reviewed(config).review.entries
    assert [entry.status for entry in entries] == ["analysed", "analysed", "unused"]
    assert entries[-1].verdict == "the subject lacks one of the conditions"
