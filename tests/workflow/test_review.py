"""The target `review`: what it needs, what an edit redraws, and what it leaves behind."""

import sys

from eeginfo.report.review.files import INDEX, PAGES
from support import planned_rules, run, snakemake, write_cohort

EEGINFO = [sys.executable, "-m", "eeginfo.cli"]


def page_dates(folder):
    return {file.name: file.stat().st_mtime_ns for file in (folder / "results" / PAGES).iterdir()}


def test_a_run_that_bad_recordings_stop_leads_to_the_review(tmp_path):
    config = write_cohort(tmp_path, subjects="abc")
    (tmp_path / "b_eyes_open.edf").write_text("</script> is no recording")
    target = "results/contrast/recordings.tsv"
    assert "`snakemake review`" in snakemake(tmp_path, target, config=config, succeeds=False)
    output = run([*EEGINFO, "check", "--configfile", "my.yaml"], tmp_path, succeeds=False)
    assert "`eeginfo run review --configfile my.yaml` makes results/review/index.html" in output

    output = run([*EEGINFO, "run", "review", "--configfile", "my.yaml"], tmp_path)
    assert "Review of the recordings: results/review/index.html" in output
    index = (tmp_path / "results" / INDEX).read_text(encoding="utf-8")
    pages = page_dates(tmp_path)
    assert len(pages) == 6 and all(name.removesuffix(".js") in index for name in pages)
    assert not (tmp_path / "results/work/contrast/values").exists()


def test_an_edit_redraws_only_the_pages_of_its_shard_and_none_lingers(tmp_path):
    config = write_cohort(tmp_path, subjects="abc") | {"shard_size": 1}
    config["contrast"]["decisions"] = "decisions.tsv"
    decisions = tmp_path / "decisions.tsv"
    decisions.write_text("subject\taction\treason\n")
    snakemake(tmp_path, "review", config=config)
    first = page_dates(tmp_path)

    decisions.write_text("subject\taction\treason\nb\tdrop\t</script><b>asleep\n")
    rules = planned_rules(snakemake(tmp_path, "review", config=config))
    assert sorted(rules) == ["draw_review", "prepare", "review", "write_review"]
    second = page_dates(tmp_path)
    redrawn = {name for name in first if second[name] != first[name]}
    assert len(redrawn) == 2
    index = (tmp_path / "results" / INDEX).read_text(encoding="utf-8")
    assert "asleep" in index and "<b>asleep" not in index

    decisions.write_text("subject\taction\treason\n")
    sheet = tmp_path / "sheet.tsv"
    rows = sheet.read_text().splitlines(keepends=True)
    sheet.write_text("".join(row for row in rows if not row.startswith("b")))
    (tmp_path / "results" / PAGES / min(set(first) - redrawn)).unlink()
    snakemake(tmp_path, "review", config=config)
    assert set(page_dates(tmp_path)) == set(first) - redrawn
