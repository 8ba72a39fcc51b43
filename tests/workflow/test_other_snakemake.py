"""Whole runs on a Snakemake in which a private part has another name."""

import shutil
import sys
from pathlib import Path

import pytest
import snakemake
import yaml

from support import run, table, write_cohort

MEASURES = "results/contrast/measures.tsv"


def run_with_renamed(folder, name, succeeds):
    copy = folder / "site" / "snakemake"
    shutil.copytree(Path(snakemake.__file__).parent, copy)
    for file in copy.rglob("*.py"):
        if name in (source := file.read_text()):
            file.write_text(source.replace(name, f"{name}_anew"))
    (folder / "config.yaml").write_text(yaml.safe_dump(write_cohort(folder)))
    command = [Path(sys.executable).with_name("eeginfo"), "run", MEASURES]
    return run(command, folder, {"PYTHONPATH": str(copy.parent)}, succeeds)


@pytest.mark.parametrize("name", ["_build_dag", "forcefiles"])
def test_without_a_part_for_freshness_the_run_stops(tmp_path, name):
    said = run_with_renamed(tmp_path, name, succeeds=False)
    assert f".{name}" in said
    assert "pip install snakemake==" in said
    assert "Traceback" not in said
    assert not (tmp_path / MEASURES).exists()


@pytest.mark.parametrize("name", ["execute_script", "job_rate_limiter"])
def test_without_a_part_for_speed_the_run_goes_on(tmp_path, name):
    run_with_renamed(tmp_path, name, succeeds=True)
    assert table(tmp_path / MEASURES).value.count() == 5 * 2 * 2 * 2
