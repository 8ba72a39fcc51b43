"""Whole runs on a Snakemake whose private parts have other names.

tests/unit/snakemake_ext/test_fallback.py goes through each kind of change.
"""

import os
import shutil
import sys
import time
from pathlib import Path

import pytest
import yaml

from support import altered_snakemake, planned_rules, run, snakemake, table, write_cohort

EEGINFO = Path(sys.executable).with_name("eeginfo")
MEASURES, RECORDINGS = "results/contrast/measures.tsv", "results/contrast/recordings.tsv"
NOTE = "eeginfo is not tested with this Snakemake"
IDLE = "Nothing to be done"


def write_study(folder, subjects="ab"):
    config = write_cohort(folder, subjects)
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return config


def files_in(folder, pattern):
    return {file.relative_to(folder): file.read_bytes() for file in folder.glob(pattern)}


def test_both_ways_give_the_same_tables_and_logs_and_neither_trusts_the_other(
    tmp_path, untested_snakemake
):
    write_study(tmp_path)
    command = [EEGINFO, "run", MEASURES]
    assert run(command, tmp_path, untested_snakemake).count(NOTE) == 1
    assert IDLE in run(command, tmp_path, untested_snakemake)
    tables = files_in(tmp_path, "results/contrast/*")
    logs = files_in(tmp_path, "results/logs/**/*.log")

    shutil.rmtree(tmp_path / "results/logs")
    assert NOTE not in run(command, tmp_path)
    assert files_in(tmp_path, "results/contrast/*") == tables
    assert files_in(tmp_path, "results/logs/**/*.log").keys() == logs.keys()

    output = snakemake(tmp_path, "-n", "--configfile=config.yaml", env=untested_snakemake)
    assert {"reset_results", "prepare", "measure", "write_report"} <= set(planned_rules(output))
    assert "out of date" in output
    assert files_in(tmp_path, "results/contrast/*") == tables


def test_no_date_or_option_keeps_an_outdated_result(tmp_path, untested_snakemake):
    config = write_cohort(tmp_path, "ab")
    snakemake(tmp_path, MEASURES, config=config, env=untested_snakemake)
    before = table(tmp_path / MEASURES).set_index(["subject", "condition"]).value.sort_index()

    shutil.copy2(tmp_path / "b_eyes_closed.edf", tmp_path / "a_eyes_open.edf")
    shutil.rmtree(tmp_path / ".snakemake")
    later = time.time() + 3 * 3600
    for path in tmp_path.rglob("*"):
        os.utime(path, (later, later))
    options = {"config": config, "env": untested_snakemake}
    snakemake(tmp_path, RECORDINGS, "--rerun-triggers=mtime", **options)
    assert not (tmp_path / MEASURES).exists()

    assert "prepare" not in planned_rules(snakemake(tmp_path, MEASURES, **options))
    after = table(tmp_path / MEASURES).query("measure == 'psi_p1'")
    after = after.set_index(["subject", "condition"]).value.sort_index()
    assert after["a", "eyes_open"].tolist() == after["b", "eyes_closed"].tolist()
    assert set(after["a", "eyes_open"]).isdisjoint(before["a", "eyes_open"])


def test_a_bad_recording_is_named_by_check_and_by_a_run_from_python(tmp_path, untested_snakemake):
    write_study(tmp_path)
    (tmp_path / "a_eyes_open.edf").write_text("no recording")
    checked = run([EEGINFO, "check"], tmp_path, untested_snakemake, succeeds=False)
    script = """
import eeginfo, eeginfo.errors
try:
    eeginfo.run(quiet=True)
except eeginfo.errors.InputError as error:
    print(error)
"""
    raised = run([sys.executable, "-c", script], tmp_path, untested_snakemake)
    for output in (checked, raised):
        assert "a_eyes_open.edf" in output
        assert "Traceback" not in output
    assert (
        "a_eyes_open.edf" in (tmp_path / "results/logs/contrast/check_recordings.log").read_text()
    )


@pytest.mark.thorough
def test_all_simulated_studies_run_once_and_then_rest(tmp_path, untested_snakemake):
    script = "import eeginfo; assert len(eeginfo.run().verdicts)"
    output = run([sys.executable, "-c", script], tmp_path, untested_snakemake)
    assert "Report (simulated data)" in output
    assert "do not come from" not in output
    assert IDLE in run([EEGINFO, "run"], tmp_path, untested_snakemake)

    first = planned_rules(output)
    again = run(
        [EEGINFO, "run", "-n", "--config", "sheet_encoding=utf-8"], tmp_path, untested_snakemake
    )
    assert sorted(planned_rules(again)) == sorted(first)


@pytest.mark.parametrize(
    ("name", "falls_back"),
    [("_build_dag", True), ("execute_script", False), ("job_rate_limiter", False)],
)
def test_on_the_tested_release_a_run_goes_on_without_a_part(tmp_path, name, falls_back):
    write_study(tmp_path)
    env = altered_snakemake(tmp_path / "site", [name])
    assert (NOTE in run([EEGINFO, "run", MEASURES], tmp_path, env)) == falls_back
    assert table(tmp_path / MEASURES).value.count() == 2 * 2 * 2 * 2
