"""Where a job's log goes, and the record that a job writes of itself in the fallback.

On the tested Snakemake, the main process adds the logs and writes the receipts. In the fallback it
cannot see the jobs, so each job opens its own log and records the files that it read and wrote.
"""

import hashlib
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eeginfo.core.contents import ABSENT, Contents
from eeginfo.core.records import write_records
from eeginfo.core.usage import usage

# In the fallback, the config that jobs receive has `results` and `fingerprint` under this key.
FALLBACK_KEY = "eeginfo_fallback"
# These are relative to the results folder.
FALLBACK_FOLDER = Path("work", "fallback")
RECORDS_FOLDER = FALLBACK_FOLDER / "records"
# The rule `reset_results` makes the marker from the request.
RESET_REQUEST = FALLBACK_FOLDER / "request"
RESET_MARKER = FALLBACK_FOLDER / "marker"


@dataclass(frozen=True)
class JobRecord:
    """The SHA-256 of each file that a job read or wrote, by path.

    `fingerprint` is that of the run. It is None for a cluster job, which does not compute it.
    """

    fingerprint: str | None
    inputs: dict[str, str]
    outputs: dict[str, str]


def log_path(results: Path, script_folder: str, rule: str, wildcards: Mapping[str, str]) -> Path:
    """Return a job's log, such as logs/contrast/measure/<batch>/<shard>.log.

    `wildcards` are in the order in which they appear in the rule's output.
    """
    folder = "" if script_folder == "common" else script_folder
    values = list(wildcards.values())
    if next(iter(wildcards), None) in ("study", "cohort"):
        folder = values.pop(0)
    return Path(f"{results.joinpath('logs', folder, rule, *values)}.log")


def log_of(job: Any) -> Path:
    """Return the log that the job's rule declares, or else its usual path in a folder made now."""
    if job.log:
        return Path(job.log[0])
    results = Path(job.config[FALLBACK_KEY]["results"])
    path = log_path(results, Path(job.scriptdir).name, job.rule, dict(job.wildcards.items()))
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


@contextmanager
def recording_files(job: Any) -> Iterator[None]:
    """In the fallback, write the job's `JobRecord` when the block ends without an error.

    Until then the record says that the outputs are absent. So a job that fails leaves a record
    that holds, and one that is killed after writing an output leaves a record that does not.
    """
    run = job.config.get(FALLBACK_KEY)
    if not run:
        yield
        return
    results, outputs = Path(run["results"]), list(map(str, job.output))
    name = hashlib.sha256(outputs[0].encode()).hexdigest()[:16]
    path = results / RECORDS_FOLDER / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    write_records(path, [JobRecord(run["fingerprint"], {}, dict.fromkeys(outputs, ABSENT))])
    contents = Contents(results)
    inputs = contents.digests([*job.input, *job.params.get("reads", [])])
    inputs.pop(str(results / RESET_REQUEST), None)  # even a dry run may rewrite it
    try:
        yield
    except Exception:
        print(f"The job failed. Log: {log_of(job)}", file=sys.stderr)  # Snakemake cannot name it
        raise
    inputs |= contents.digests([*usage().files, *job.params.get("keeps", [])])
    write_records(path, [JobRecord(run["fingerprint"], inputs, contents.digests(outputs))])
