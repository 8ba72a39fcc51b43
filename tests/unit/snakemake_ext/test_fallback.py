"""Each change that makes results outdated is noticed without Snakemake's help."""

import os
import shutil
import time
from contextlib import suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest

from eeginfo.core import fingerprints, job_records
from eeginfo.core.usage import Usage
from eeginfo.snakemake_ext import fallback as fallback_module
from eeginfo.snakemake_ext.fallback import Fallback, reset_results
from eeginfo.studies.plan import make_plan
from support import write_cohort

TABLE, REPORT = Path("results/contrast/measures.tsv"), Path("results/report.html")
WORK_FILE = Path("results/work/contrast/segments/shard1.npz")
CODE_FOLDERS = {name: Path(name.lower()) for name in ("LIBRARY", "RULES", "SCRIPTS", "ENVS")}
MARKER = Path("results") / job_records.RESET_MARKER
REQUEST = Path("results") / job_records.RESET_REQUEST


class Study:
    """A study in the working directory, whose jobs are imitated."""

    def __init__(self):
        self.config = write_cohort(Path(), "ab")
        self.config["contrast"] |= {"measure_dirs": ["mine"], "measures": ["mine"]}
        self.targets, self.in_conda = [TABLE], False

    def fallback(self):
        fingerprints.code_digest.cache_clear()  # as in a new process
        return Fallback(make_plan(self.config), self.targets, self.in_conda)

    def is_outdated(self):
        return self.fallback().trigger_reruns()

    def job(self, output, inputs=(), **params):
        output.parent.mkdir(parents=True, exist_ok=True)
        job = SimpleNamespace(input=inputs, output=[output], params=params, log=["job.log"])
        job.config = self.fallback().job_config()
        return job_records.recording_files(job)

    def reset(self):
        assert self.is_outdated()
        reset_results(make_plan(self.config), self.fallback().fingerprint)


def write(path, text="changed"):
    """Write a file with a date long past."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)
    os.utime(path, (1, 1))


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site").mkdir()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    monkeypatch.setattr(metadata, "distributions", partial(metadata.distributions, path=["site"]))
    monkeypatch.setattr(fallback_module, "bundle", SimpleNamespace(**CODE_FOLDERS))
    monkeypatch.setattr(job_records, "usage", lambda: Usage([], ["gain.txt"]))
    write("mine/mine.py", "import _helper\ndef compute(x, sfreq):\n    return _helper.VALUE")
    for name in ["mine/_helper.py", "library/core/io.py", "gain.txt", "cached.edf"]:
        write(name, "VALUE = 1")
    study = Study()
    study.reset()
    with study.job(WORK_FILE, [MARKER, REQUEST], reads=["a_eyes_open.edf"], keeps=["cached.edf"]):
        write(WORK_FILE, "segments")
    with study.job(TABLE, [WORK_FILE]):
        write(TABLE, "values")
    with study.job(REPORT, [TABLE]):
        REPORT.write_text("report")
    assert not study.is_outdated()
    return study


CHANGES = {
    "setting": lambda study: study.config.update(seed=2),
    "conda": lambda study: setattr(study, "in_conda", True),
    "sheet": lambda _: write("sheet.tsv", Path("sheet.tsv").read_text().replace("\nb\t", "\nc\t")),
    "recording": lambda _: shutil.copy2("b_eyes_open.edf", "a_eyes_open.edf"),
    "downloaded_file": lambda _: Path("cached.edf").unlink(),
    "library_module": lambda _: write("library/core/io.py"),
    "script": lambda _: write("scripts/job.py"),
    "measure": lambda _: write("mine/mine.py", "def compute(x, sfreq):\n    return 2"),
    "measure_helper": lambda _: write("mine/_helper.py"),
    "measure_data": lambda _: write("gain.txt"),
    "package": lambda _: write("site/mne-99.dist-info/METADATA", "Name: mne\nVersion: 99\n"),
    "new_module": lambda _: write("site/newcomer.py"),
    "edited_result": lambda _: write(TABLE),
    "edited_intermediate": lambda _: write(WORK_FILE),
    "restored_result": lambda _: write("results/contrast/effects.tsv"),
    "future_date": lambda _: os.utime(WORK_FILE, (time.time() + 3600,) * 2),
    "lost_work": lambda _: shutil.rmtree("results/work"),
    "lost_records": lambda _: shutil.rmtree("results" / job_records.RECORDS_FOLDER),
    "run_on_the_tested_snakemake": lambda _: Path("results/work/receipts").mkdir(),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_requests_a_reset_and_itself_moves_nothing(study, change):
    os.utime(MARKER, (time.time() + 3600,) * 2)
    CHANGES[change](study)
    fallback = study.fallback()
    assert fallback.trigger_reruns()
    assert REQUEST.stat().st_mtime > MARKER.stat().st_mtime
    assert {TABLE, REPORT} <= set(fallback.stale_files())


def test_a_change_that_is_undone_before_any_job_costs_nothing(study):
    study.config["seed"] = 2
    assert study.is_outdated()
    del study.config["seed"]
    assert not study.is_outdated()
    assert REQUEST.stat().st_mtime < MARKER.stat().st_mtime


def test_a_job_that_ran_with_other_settings_and_no_reset_is_noticed(study):
    """As with --allowed-rules."""
    study.config["seed"] = 2
    with study.job(REPORT, [TABLE]):
        write(REPORT)
    del study.config["seed"]
    assert study.is_outdated()


def test_a_failed_job_keeps_the_other_results_unless_its_output_is_left(study):
    effects = TABLE.with_name("effects.tsv")
    with suppress(RuntimeError), study.job(effects):
        raise RuntimeError
    assert not study.is_outdated()
    write(effects)
    assert study.is_outdated()


def test_a_reset_moves_the_results_and_spares_inputs_among_them(study):
    sheet = Path("results/contrast/sheet.tsv")
    write(
        sheet,
        Path("sheet.tsv").read_text().replace("\ta_", "\t../../a_").replace("\tb_", "\t../../b_"),
    )
    study.config["contrast"]["recordings"] = str(sheet)
    study.reset()
    assert [file.exists() for file in (TABLE, REPORT, WORK_FILE, sheet)] == [False] * 3 + [True]
    assert Path("results/work/outdated/contrast/measures.tsv").read_text() == "values"
    assert not study.is_outdated()


def test_no_reset_replaces_a_file_that_the_user_added_or_edited(study):
    write(TABLE, "annotated")
    for text in ("first notes", "second notes"):
        write("results/contrast/notes.txt", text)
        study.reset()
    kept = Path("results/set_aside").glob("*/contrast/*")
    assert sorted(file.read_text() for file in kept) == ["annotated", "first notes", "second notes"]
    assert not Path("results/work/outdated/contrast/notes.txt").exists()


def test_a_report_that_lacks_a_later_check_is_made_older_than_the_tables(study):
    study.targets.append(TABLE.with_name("reliability.tsv"))
    assert not study.is_outdated()
    assert REPORT.stat().st_mtime < MARKER.stat().st_mtime
    assert REPORT in study.fallback().stale_files()
