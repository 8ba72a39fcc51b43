"""The docs' example of a workflow that imports this one."""

import re
import shutil
import sys

import pytest

from support import ROOT, planned_rules, run, table, write_cohort

PAGE = (ROOT / "docs/module.md").read_text()
SNAKEFILE, CONFIG = re.findall(r"```(?:python|yaml)\n(.*?)```", PAGE, re.S)
FROM_CLONE = SNAKEFILE.replace("str(SNAKEFILE)", repr(str(ROOT / "workflow/Snakefile")))
FROM_CLONE = FROM_CLONE.replace("from eeginfo.core.bundle import SNAKEFILE", "")
COMMAND = [sys.executable, "-m", "snakemake", "--cores=2"]


@pytest.mark.parametrize(
    ("snakefile", "is_tested"),
    [(SNAKEFILE, True), (FROM_CLONE, True), (FROM_CLONE, False)],
    ids=["installed", "clone", "untested_snakemake"],
)
def test_the_users_rule_follows_the_measures(tmp_path, request, snakefile, is_tested):
    env = None if is_tested else request.getfixturevalue("untested_snakemake")
    write_cohort(tmp_path, "ab")
    (tmp_path / "Snakefile").write_text(snakefile)
    (tmp_path / "config.yaml").write_text(CONFIG)
    output = run([*COMMAND, "means"], tmp_path, env)
    assert output.count("not tested with this Snakemake") == (0 if is_tested else 1)
    assert (tmp_path / "results/logs/contrast/eeginfo_prepare/shard1.log").exists()
    values = table(tmp_path / "results/contrast/measures.tsv")
    lz1 = values.query("measure == 'lz1' and condition == 'eyes_open'").value
    means = table(tmp_path / "means.tsv").set_index(["condition", "measure"]).value
    assert means["eyes_open", "lz1"] == pytest.approx(lz1.mean())
    assert "Nothing to be done" in run([*COMMAND, "means"], tmp_path, env)

    (tmp_path / "a_eyes_open.edf").write_bytes((tmp_path / "b_eyes_closed.edf").read_bytes())
    planned = planned_rules(run([*COMMAND, "--dry-run", "means", "eeginfo_all"], tmp_path, env))
    assert {"eeginfo_prepare", "eeginfo_write_report", "means"} <= set(planned)


def test_the_fallback_renews_a_result_without_its_reset_rule(tmp_path, untested_snakemake):
    write_cohort(tmp_path, "ab")
    (tmp_path / "Snakefile").write_text(SNAKEFILE.replace("use rule *", "use rule prepare"))
    (tmp_path / "config.yaml").write_text(CONFIG)
    reports = "results/work/contrast/reports/shard1.json"
    run([*COMMAND, reports], tmp_path, untested_snakemake)
    before = (tmp_path / reports).read_text()

    shutil.copy2(tmp_path / "b_eyes_closed.edf", tmp_path / "a_eyes_open.edf")
    run([*COMMAND, reports], tmp_path, untested_snakemake)
    assert (tmp_path / reports).read_text() != before
