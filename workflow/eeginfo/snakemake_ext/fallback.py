"""Keep results current on an untested Snakemake, through its public interface alone.

Snakemake's own triggers miss too much: imported code, packages, files with an old date, and all
that it would look up in a lost .snakemake folder. So the results are judged as a whole. They are
current if the run's fingerprint is the one that they were made with, and every job's record holds.

If they are not, the rule `reset_results` moves them aside. Every other rule depends on it, and so
runs again. That rule is triggered by an input that is newer than its output, which needs no
metadata, and which no `--rerun-triggers` turns off. A dry run therefore moves nothing.
The other rules depend on that input too, in case a workflow imports them without `reset_results`.
"""

import json
import os
import pickle
import pkgutil
import platform
import shutil
import sys
import time
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from eeginfo.core import bundle
from eeginfo.core.contents import Contents
from eeginfo.core.files import write_text
from eeginfo.core.fingerprints import value_digest
from eeginfo.core.job_records import (
    FALLBACK_FOLDER,
    FALLBACK_KEY,
    RECORDS_FOLDER,
    RESET_MARKER,
    RESET_REQUEST,
    JobRecord,
)
from eeginfo.core.records import read_records
from eeginfo.errors import shorten
from eeginfo.measuring.result_cache import CACHE_SUFFIX
from eeginfo.planning.study_plan import simulated_folder
from eeginfo.report import provenance
from eeginfo.snakemake_ext import compatibility
from eeginfo.snakemake_ext.receipts import PUBLISHED_SUFFIXES, RECEIPTS_FOLDER, published_files
from eeginfo.studies.plan import Plan

# Relative to the results folder.
OUTDATED_FOLDER = Path("work", "outdated")
SET_ASIDE_FOLDER = Path("set_aside")
# How far a file server's clock may be ahead of this machine's.
CLOCK_SKEW_SECONDS = 60


class Fallback:
    """The state of one results folder. `targets` are the files that the report is made from."""

    def __init__(self, plan: Plan, targets: Iterable[str | Path], in_conda: bool) -> None:
        self._plan, self._results = plan, plan.results
        self._targets = set(map(str, targets))
        self._contents = Contents(plan.results)
        self._request = plan.results / RESET_REQUEST
        self._marker = plan.results / RESET_MARKER
        # Snakemake reads the Snakefile again in each cluster job, where nothing is to be decided.
        self._is_main_process = "--target-jobs" not in sys.argv
        self.fingerprint = self._fingerprint(in_conda) if self._is_main_process else None

    def job_config(self) -> dict[str, dict[str, str | None]]:
        """Return the config entry that tells jobs to write their own logs and records."""
        return {FALLBACK_KEY: {"results": str(self._results), "fingerprint": self.fingerprint}}

    def trigger_reruns(self) -> bool:
        """Date files so that Snakemake reruns what is outdated. Return whether a reset is due."""
        if not self._is_main_process:
            return False
        is_current = self._is_current()
        _announce(
            self._results, has_outdated=not is_current and bool(published_files(self._results))
        )
        if is_current:
            self._contents.save()
            # Withdraw the request of a change that has since been undone.
            _backdate(self._request, before=self._marker.stat().st_mtime)
            if self._report_lacks_a_target():
                _backdate(self._results / "report.html", before=self._marker.stat().st_mtime)
            return False
        self._request.parent.mkdir(parents=True, exist_ok=True)
        # Snakemake ignores a newer input whose content it has seen before.
        write_text(self._request, uuid.uuid4().hex)
        # A missing marker would trigger nothing, since it is only an intermediate file.
        if not self._marker.exists():
            self._marker.touch()
        _backdate(self._marker, before=self._request.stat().st_mtime)
        return True

    def stale_files(self) -> list[Path]:
        """Return the published files that are outdated, as when an input changed during the run."""
        is_current = self._is_current()
        self._contents.save()
        if not is_current:
            return published_files(self._results)
        if self._report_lacks_a_target():
            return [self._results / "report.html", self._results / "summary.txt"]
        return []

    def _fingerprint(self, in_conda: bool) -> str:
        """Digest all that no job's record holds: the plan, the code and the installed packages."""
        plan = self._plan
        environments = provenance.environments(plan, {}).values() if in_conda else []
        files = [*_workflow_files(), *(Path(environment.file) for environment in environments)]
        return value_digest(
            [
                _as_lists(plan),
                provenance.measure_digests(plan),
                [self._contents.digest(str(file)) for file in files],
                in_conda,
                _installed_software(),
            ]
        )

    def _is_current(self) -> bool:
        if (self._results / RECEIPTS_FOLDER).exists():  # a tested Snakemake has run jobs since
            return False
        try:
            made_with = self._marker.read_text(encoding="utf-8").partition("\n")[0]
            records = _job_records(self._results)
        except (OSError, ValueError, TypeError):
            return False
        if made_with != self.fingerprint or not self._request.exists():
            return False
        # Snakemake would accept a file that no job made, such as one restored from a backup.
        recorded = {Path(path) for record in records for path in record.outputs}
        unrecorded = _result_files(self._plan) - recorded
        if any(file.suffix in PUBLISHED_SUFFIXES for file in unrecorded):
            return False
        return all(map(self._holds, records))

    def _holds(self, record: JobRecord) -> bool:
        if record.fingerprint not in (None, self.fingerprint):
            return False
        files = record.inputs | record.outputs
        if self._contents.digests(files) != files:
            return False
        # Snakemake would fail a job whose input is dated in the future, as after unzipping.
        latest = time.time() + CLOCK_SKEW_SECONDS
        made = filter(Path.exists, map(Path, record.outputs))
        return all(file.stat().st_mtime < latest for file in made)

    def _report_lacks_a_target(self) -> bool:
        """Return whether a check has been asked for since the report was written."""
        report = self._results / "report.html"
        return report.exists() and any(
            str(report) in record.outputs and not self._targets <= set(record.inputs)
            for record in _job_records(self._results)
        )


def reset_results(plan: Plan, fingerprint: str) -> None:
    """Move all results out of the rules' way, and start records for this fingerprint.

    What jobs wrote goes to work/outdated/, where the next reset replaces it. Any other file may be
    the user's only copy, and goes to a new folder in set_aside/.
    """
    results = plan.results
    files = _result_files(plan)
    made = _written_by_jobs(files, results)
    _move(made, results, results / OUTDATED_FOLDER)
    if unknown := sorted(files - made):
        folder = results / SET_ASIDE_FOLDER / f"{time.strftime('%Y-%m-%d')}_{uuid.uuid4().hex[:8]}"
        _move(unknown, results, folder)
        print(
            f"Warning: no job is known to have written these files as they are, so they are now "
            f"in {folder}: "
            f"{shorten([str(file.relative_to(results)) for file in unknown])}.",
            file=sys.stderr,
        )
    for folder in (results / RECEIPTS_FOLDER, results / RECORDS_FOLDER):
        if folder.exists():
            shutil.rmtree(folder)
    write_text(results / RESET_MARKER, f"{fingerprint}\n{uuid.uuid4().hex}\n")


def _result_files(plan: Plan) -> set[Path]:
    """Return the files that lie where rules write, except the user's recordings and sheets."""
    results = plan.results
    files = set(published_files(results))
    internal = [results / name for name in (FALLBACK_FOLDER, OUTDATED_FOLDER, RECEIPTS_FOLDER)]
    for folder in filter(Path.is_dir, (results / "work").glob("*")):
        if folder not in internal:  # shards.json is the planner's, and no rule's output
            files.update(file for file in folder.rglob("[!.]*") if file.name != "shards.json")
    inputs = {Path(path).resolve() for path in provenance.input_paths(plan)}
    files = {file for file in files if file.resolve() not in inputs}
    for name, study in plan.studies.items():
        if study.simulated:
            files.update(simulated_folder(plan.run, name).rglob("[!.]*"))
    return set(filter(Path.is_file, files))


def _written_by_jobs(files: set[Path], results: Path) -> set[Path]:
    """Return the caches, and the files that are still as a record or a receipt has them."""
    outputs: dict[str, str] = {}
    for folder in (RECORDS_FOLDER, RECEIPTS_FOLDER):
        for file in (results / folder).rglob("[!.]*.json"):
            with suppress(OSError, ValueError, LookupError):
                outputs |= json.loads(file.read_bytes())[0]["outputs"]
    contents = Contents(results)
    return {
        file
        for file in files
        if file.suffix == CACHE_SUFFIX or outputs.get(str(file)) == contents.digest(str(file))
    }


def _move(files: Iterable[Path], source: Path, target: Path) -> None:
    """Move files from the folder `source` to the same relative paths in `target`."""
    for file in files:
        destination = target / file.relative_to(source)
        destination.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(file, destination)


def _job_records(results: Path) -> list[JobRecord]:
    return read_records(JobRecord, (results / RECORDS_FOLDER).glob("[!.]*.json"))


def _as_lists(value: object) -> object:
    """Return a value as nested lists for JSON, the same in every process and with nothing lost."""
    if is_dataclass(value):
        return [_as_lists(getattr(value, field.name)) for field in fields(value)]
    if isinstance(value, Mapping):
        return _as_lists(list(value.items()))
    if isinstance(value, list | tuple):
        return list(map(_as_lists, value))
    if isinstance(value, set | frozenset):
        return sorted(map(_as_lists, value), key=repr)
    if isinstance(value, str | int | float | Path | None):
        return repr(value)
    return pickle.dumps(value).hex()  # the repr of an array or a table would leave values out


def _workflow_files() -> list[Path]:
    """Return the library's, the rules' and the scripts' files, and those of the environments."""
    folders = [bundle.LIBRARY, bundle.RULES, bundle.SCRIPTS, bundle.ENVS]
    files = [file for folder in folders for file in sorted(folder.rglob("[!.]*"))]
    return [file for file in files if "__pycache__" not in file.parts and file.is_file()]


def _installed_software() -> list[object]:
    """Return Python's and every package's version, and the names of the modules on PYTHONPATH."""
    headers = (package.metadata for package in metadata.distributions())
    packages = {f"{header['Name']} {header['Version']}" for header in headers}
    folders = list(filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep)))
    modules = {module.name for module in pkgutil.iter_modules(folders)}
    return [platform.python_version(), sorted(packages), sorted(modules)]


def _backdate(file: Path, before: float) -> None:
    if file.stat().st_mtime >= before:
        date = before - 2  # some file systems keep dates to two seconds
        os.utime(file, (date, date))


@cache  # as a module, the Snakefile is read again for each `use rule`
def _announce(results: Path, has_outdated: bool) -> None:
    print(
        f"Note: eeginfo is not tested with this Snakemake ({compatibility.installed_version()}). "
        "The results are the same, but any change reruns every step. To rerun only what has "
        f"changed: pip install snakemake=={compatibility.TESTED_VERSION}",
        file=sys.stderr,
    )
    if has_outdated:
        print(
            f"The files in {results} are out of date. A run first moves them to "
            f"{results / OUTDATED_FOLDER}.",
            file=sys.stderr,
        )
