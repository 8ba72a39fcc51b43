"""`eeginfo.run` shares the command's results, ignores the study's scripts, and names old tables."""

import shutil
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import yaml

import eeginfo
from eeginfo.errors import MeasureWarning
from support import ROOT, run, write_cohort

# These start as the installed scripts do: with no `-m`, and without the folder on the path.
COMMAND = [sys.executable, "-Pc", "import sys, eeginfo.cli; sys.exit(eeginfo.cli.main())", "run"]
SNAKEMAKE = [sys.executable, "-Pc", "import snakemake.cli; snakemake.cli.main()"]
SCRIPTS = ["statistics", "random", "typing", "yaml", "numpy", "snakemake", "numexpr"]


def configure(folder, config, **contrast):
    (folder / "config.yaml").write_text(yaml.safe_dump({"contrast": config["contrast"] | contrast}))


def dates(folder):
    return {file: file.stat().st_mtime_ns for file in (folder / "results/contrast").rglob("*.*")}


def warnings_of(function, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments)
    return " ".join(
        str(warning.message) for warning in caught if warning.category is MeasureWarning
    )


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Run a study from a thread, in a folder whose scripts are named like modules."""
    folder = tmp_path_factory.mktemp("study")
    config = write_cohort(folder, "ab")
    config["contrast"] |= {"measures": ["lz1"], "outliers": {"measures": []}}
    config["contrast"] |= {"variants": {"alpha_removed": False}}
    configure(folder, config)
    for name in SCRIPTS:
        (folder / f"{name}.py").write_text("open('imported', 'w').close()\n")
    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as pool:
        patch.setenv("PYTHONPATH", f":{ROOT / 'workflow'}")
        pool.submit(eeginfo.run, folder, cores=np.int64(2), quiet=True).result()
    return folder, config


@pytest.fixture
def study(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "copy"), finished[1]


def test_no_way_of_starting_redoes_the_work_or_imports_the_studys_scripts(study):
    folder, _ = study
    before = dates(folder)
    for command in (
        COMMAND,
        [sys.executable, "-m", "eeginfo.cli", "run"],
        [sys.executable, "-meeginfo.command.cli", "run"],
        [*SNAKEMAKE, f"--snakefile={ROOT / 'Snakefile'}", "--configfile=config.yaml", "--cores=1"],
    ):
        assert "Nothing to be done" in run(command, folder)
    assert dates(folder) == before and not (folder / "imported").exists()
    assert not warnings_of(eeginfo.load, folder / "results")


def test_tables_of_other_settings_come_with_a_warning(study):
    folder, config = study
    results = folder / "results"
    earlier = eeginfo.load(results)
    with (folder / "config.yaml").open("a") as file:
        file.write("# only a comment\n")
    run([*COMMAND, "--dry-run", "--config", "seed=5", "--", "results/contrast/epochs.tsv"], folder)
    assert not warnings_of(eeginfo.load, results)

    configure(folder, config, samples=900)
    assert "config.yaml changed after the last run" in warnings_of(eeginfo.load, results)

    run([*COMMAND, "results/contrast/measures.tsv"], folder)
    with pytest.warns(MeasureWarning, match="do not come from the last run's") as caught:
        loaded = eeginfo.load(results)
    assert caught[0].filename == __file__
    assert "contrast/verdicts.tsv" in warnings_of(loaded.get, "verdicts")
    assert not warnings_of(loaded.get, "measures")
    assert "rewritten since the results were loaded" in warnings_of(earlier.get, "measures")


def test_tables_after_a_failed_run_come_with_a_warning(study):
    folder, _ = study
    with pytest.raises(eeginfo.InputError):
        eeginfo.run(folder, quiet=True, channels=["Fz", "T7"])
    assert "has not finished" in warnings_of(eeginfo.load, folder / "results")
    assert not warnings_of(lambda: eeginfo.run(folder, quiet=True).verdicts)
