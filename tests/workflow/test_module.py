"""The docs' example of a workflow that imports this one."""

import re
import sys

import pytest

from support import ROOT, planned_rules, run, table, write_cohort

PAGE = (ROOT / "docs/module.md").read_text()
SNAKEFILE, CONFIG = re.findall(r"```(?:python|yaml)\n(.*?)```", PAGE, re.S)
FROM_CLONE = SNAKEFILE.replace("str(SNAKEFILE)", repr(str(ROOT / "workflow/Snakefile")))
FROM_CLONE = FROM_CLONE.replace("from eeginfo.core.bundle import SNAKEFILE", "")
COMMAND = [sys.executable, "-m", "snakemake", "--cores=2"]


@pytest.mark.parametrize("snakefile", [SNAKEFILE, FROM_CLONE], ids=["installed", "clone"])
def test_a_rule_of_its_own_follows_the_measures(tmp_path, snakefile):
    write_cohort(tmp_path, "ab")
    (tmp_path / "Snakefile").write_text(snakefile)
    (tmp_path / "config.yaml").write_text(CONFIG)
    run([*COMMAND, "means"], tmp_path)
    values = table(tmp_path / "results/contrast/measures.tsv")
    lz1 = values.query("measure == 'lz1' and condition == 'eyes_open'").value
    means = table(tmp_path / "means.tsv").set_index(["condition", "measure"]).value
    assert means["eyes_open", "lz1"] == pytest.approx(lz1.mean())
    assert "Nothing to be done" in run([*COMMAND, "means"], tmp_path)

    (tmp_path / "a_eyes_open.edf").write_bytes((tmp_path / "b_eyes_closed.edf").read_bytes())
    again = planned_rules(run([*COMMAND, "--dry-run", "means", "eeginfo_all"], tmp_path))
    assert {"eeginfo_prepare", "eeginfo_write_report", "means"} <= set(again)
