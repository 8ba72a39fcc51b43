"""What is in the results matches today's study, or the run says that it does not."""

import json
import os
import random
import shutil
import time

import pytest

from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise, planned_rules, snakemake, table, write_cohort

MEASURES, EFFECTS = "results/contrast/measures.tsv", "results/contrast/effects.tsv"
TARGETS = [EFFECTS, "results/provenance.json"]
MEASURE_SOURCE = """
import pathlib
import _scale

def compute(x, sfreq):
    return x.std() * _scale.FACTOR * float(pathlib.Path("gain.txt").read_text())
"""


class Study:
    """Each method without a leading underscore is one change that a user could make."""

    def __init__(self, folder, rng, env=None):
        folder.mkdir()
        self.folder, self._rng, self._env = folder, rng, env
        self.config = write_cohort(folder, "abcd")
        self.config["contrast"] |= {"measure_dirs": ["mine"], "measures": ["mine"]}
        self.config["contrast"] |= {"outliers": {"measures": []}, "resamples": 100}
        (folder / "mine").mkdir()
        (folder / "mine/mine.py").write_text(MEASURE_SOURCE)
        (folder / "mine/_scale.py").write_text("FACTOR = 1000")
        (folder / "gain.txt").write_text("1000")

    def _run(self, *options):
        return snakemake(self.folder, *options, config=self.config, env=self._env)

    def _rewrite(self, name, content):
        """Replace a file's content, keeping its size and its date."""
        path = self.folder / name
        before = path.stat()
        path.write_bytes(content)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        assert path.stat().st_size == before.st_size

    def change_samples(self):
        self.config["contrast"]["samples"] -= self._rng.randrange(1, 50)

    def change_passband_and_touch_a_file(self):
        self.config["contrast"]["passband"] = [self._rng.uniform(1, 5), None]
        (self.folder / "a_eyes_open.edf").touch()

    def change_seed(self):
        self.config["seed"] = self._rng.randrange(2, 10**6)

    def swap_recordings(self):
        names = [f"{self._rng.choice('abc')}_eyes_open.edf", "a_eyes_closed.edf"]
        contents = [(self.folder / name).read_bytes() for name in names]
        for name, content in zip(names, reversed(contents), strict=True):
            self._rewrite(name, content)

    def drop_or_restore_a_subject(self):
        sheet = self.folder / "sheet.tsv"
        text = sheet.read_text()
        sheet.write_text(text.replace("#d", "d") if "#" in text else text.replace("\nd", "\n#d"))

    def edit_the_measures_helper(self):
        self._rewrite("mine/_scale.py", b"FACTOR = %d" % self._rng.randrange(2000, 9999))

    def edit_the_measures_data(self):
        self._rewrite("gain.txt", b"%d" % self._rng.randrange(2000, 9999))

    def edit_a_result(self):
        path = self.folder / MEASURES
        path.write_text(path.read_text().replace("\tmine\t", "\tmine\t1", 1))

    def lose_the_metadata(self):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def date_everything_ahead(self):
        later = time.time() + 3 * 3600
        for path in self.folder.rglob("*"):
            os.utime(path, (later, later))

    def make_a_partial_target(self):
        self._run(self._rng.choice([MEASURES, "results/contrast/recordings.tsv"]))


MISHAPS = ["date_everything_ahead", "make_a_partial_target"]
CHANGES = [name for name in vars(Study) if name.startswith(("change", "swap", "drop", "edit"))]


def published(folder):
    files = [*folder.glob("results/contrast/*.tsv"), folder / "results/provenance.json"]
    return {file.name: file.read_bytes() for file in files}


@pytest.mark.thorough
@pytest.mark.parametrize("is_tested", [True, False], ids=["tested", "untested_snakemake"])
def test_after_random_changes_an_incremental_run_equals_a_fresh_one(tmp_path, request, is_tested):
    env = None if is_tested else request.getfixturevalue("untested_snakemake")
    rng = random.Random(os.environ.get("EEGINFO_SEED", "1"))
    study = Study(tmp_path / "study", rng, env)
    study._run(*TARGETS)
    changes = rng.sample(CHANGES, len(CHANGES))
    for step, change in enumerate(changes):
        # Without its metadata, Snakemake's own triggers cannot hide a fault.
        applied = [change, *rng.sample(MISHAPS, rng.randrange(2)), "lose_the_metadata"]
        for name in applied:
            getattr(study, name)()
        study._run(*TARGETS)

        fresh = tmp_path / f"fresh{step}"
        shutil.copytree(study.folder, fresh, ignore=shutil.ignore_patterns("results", ".snakemake"))
        snakemake(fresh, *TARGETS, config=study.config)
        assert published(study.folder) == published(fresh), applied


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("made") / "study", random.Random(1))
    study.config["contrast"] |= {"variants": {"alpha_removed": False}, "measures": ["alpha_power"]}
    study.config["contrast"] |= {"channels": ["Fz", "Cz"], "checks": ["sensitivity"]}
    fixed = ["resample", "length", "position", "filter_order", "normal_transform"]
    study.config["contrast"]["sensitivity"] = {choice: [] for choice in fixed}
    study._run()
    return study


@pytest.fixture
def copied(made, tmp_path):
    """The finished study after `cp -a study/* new/`, which leaves .snakemake behind."""
    study = Study(tmp_path / "study", random.Random(1))
    shutil.rmtree(study.folder)
    shutil.copytree(made.folder, study.folder, ignore=shutil.ignore_patterns(".snakemake"))
    study.config = json.loads(json.dumps(made.config))
    return study


def test_a_copy_is_up_to_date_whatever_the_dates_of_its_recordings(copied):
    later = time.time() + 3 * 3600
    os.utime(copied.folder / "a_eyes_open.edf", (later, later))
    output = copied._run()
    assert "Nothing to be done" in output
    assert "Warning" not in output


def test_a_new_version_reruns_the_jobs_that_used_the_package(copied, tmp_path):
    def planned_after_upgrading(name):
        record = tmp_path / name / f"{name}-99.dist-info"
        record.mkdir(parents=True)
        (record / "METADATA").write_text(f"Name: {name}\nVersion: 99\n")
        env = {"PYTHONPATH": str(record.parent)}
        return set(planned_rules(snakemake(copied.folder, "-n", config=copied.config, env=env)))

    assert {"prepare", "measure", "reanalyse"} <= planned_after_upgrading("mne")
    after_latex = planned_after_upgrading("pylatexenc")
    assert "write_tables" in after_latex
    assert not after_latex & {"prepare", "measure", "compute_statistics"}


def test_a_value_lost_to_a_missing_package_comes_with_its_install(copied, tmp_path):
    (copied.folder / "mine/mine.py").write_text(
        "from importlib import import_module\n"
        "def compute(x, sfreq):\n    return import_module('newcomer').VALUE"
    )
    copied.config["contrast"]["measures"] = ["mine"]
    copied._run(MEASURES)
    assert table(copied.folder / MEASURES).value.isna().all()
    (tmp_path / "newcomer.py").write_text("VALUE = 3")
    snakemake(copied.folder, MEASURES, config=copied.config, env={"PYTHONPATH": str(tmp_path)})
    assert set(table(copied.folder / MEASURES).value) == {3}


def test_a_partial_run_names_what_it_leaves_stale_and_prints_no_effects(copied):
    x = coloured_noise(0)
    x[:, 3] = x[::-1, 3]  # only the average reference of the sensitivity grid reads this channel
    write_edf(copied.folder / "a_eyes_open.edf", x, SFREQ, CHANNELS)
    before = (copied.folder / MEASURES).read_bytes()
    output = copied._run("--until=collect_measures")
    assert (copied.folder / MEASURES).read_bytes() == before
    assert "Effect size" not in output

    again = copied._run(MEASURES)
    assert "Nothing to be done" in again
    for text in (output, again):
        (warning,) = [line for line in text.splitlines() if "do not come from" in line]
        assert all(name in warning for name in ["report.html", "provenance", "sensitivity.tsv"])
        assert "effects.tsv" not in warning
    assert {"reanalyse", "record_provenance"} <= set(planned_rules(copied._run("-n")))
