"""Cache a job's results by measure, so that a rerun computes only the measures that changed."""

import platform
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from eeginfo.core.contents import ABSENT, Contents
from eeginfo.core.fingerprints import value_digest
from eeginfo.core.records import read_records, write_records
from eeginfo.core.usage import Usage, inherit_usage, usage
from eeginfo.measuring.call import Call
from eeginfo.measuring.loading import Compute, load_compute

CACHE_SUFFIX = ".kept"
RunMeasures = Callable[[list[tuple[Compute, Call]]], Iterable[Any]]


@dataclass(frozen=True)
class CachedMeasure:
    """One measure's records from a job's last run.

    `stamp` is a digest of everything that they depend on, including the packages and files `used`.
    """

    measure: str
    stamp: str
    used: Usage
    records: list[dict[str, Any]]


def run_changed(
    calls: Sequence[Call],
    run: RunMeasures,
    segments: Path,
    output: Path,
    runner_code: str,
    also_read: Path | None = None,
) -> None:
    """Run the measures whose cached results are stale, and write all records to `output`.

    `run` yields records with a field `measure`. Results are stale once the call, the file of
    `segments`, `runner_code`, Python, or a package or file that was used has changed.
    `also_read` is another input of the job, whose content `runner_code` covers.
    """
    cache_file = output.with_suffix(CACHE_SUFFIX)
    earlier = {}
    with suppress(OSError, ValueError, TypeError):
        earlier = {entry.measure: entry for entry in read_records(CachedMeasure, [cache_file])}
    contents = Contents(output.parent)
    common_stamps = [runner_code, _file_stamp(segments)]

    def stamp(call: Call, used: Usage) -> str:
        files = map(contents.digest, used.files)
        packages = map(_package_stamp, used.modules)
        return value_digest([platform.python_version(), *common_stamps, call, *files, *packages])

    current = {}
    for call in calls:
        entry = earlier.get(call.name)
        if entry and entry.stamp == stamp(call, entry.used):
            current[call.name] = entry
    # If the job runs although nothing has changed, the user has forced it: recompute everything.
    if len(current) == len(calls) == len(earlier) and not _is_newer(also_read, cache_file):
        current = {}
    changed = [call for call in calls if call.name not in current]
    print("Computing", *(call.name for call in changed))
    records: dict[str, list[dict[str, Any]]] = {call.name: [] for call in changed}
    if changed:
        for record in run([(load_compute(Path(call.file)), call) for call in changed]):
            records[record.measure].append(dict(vars(record)))
    used_by_job = usage()
    for call in changed:
        # We cannot tell which of the user's measures read a file, so each depends on all files.
        used = Usage(used_by_job.modules, [] if call.is_built_in else used_by_job.files)
        current[call.name] = CachedMeasure(call.name, stamp(call, used), used, records[call.name])
    for entry in current.values():
        inherit_usage(entry.used)
    write_records(cache_file, current.values())
    write_records(output, (row for call in calls for row in current[call.name].records))


def _is_newer(path: Path | None, other: Path) -> bool:
    return path is not None and path.stat().st_mtime_ns > other.stat().st_mtime_ns


def _file_stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


@cache
def _package_stamp(module: str) -> str:
    """Return the size and modification time of a package's top file, which an installer rewrites.

    Looking up the package's version would take far longer.
    """
    spec = PathFinder.find_spec(module)
    return _file_stamp(Path(spec.origin)) if spec and spec.origin else ABSENT
