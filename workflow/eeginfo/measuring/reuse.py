"""One job runs many measures. It takes over from its last run those that have not changed."""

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
from eeginfo.core.usage import Usage, include, usage
from eeginfo.measuring.call import Call
from eeginfo.measuring.loading import Compute, load_compute

RunMeasures = Callable[[list[tuple[Compute, Call]]], Iterable[Any]]


@dataclass(frozen=True)
class CachedMeasure:
    """One measure's records. `stamp` stands for all that they came from."""

    measure: str
    stamp: str
    used: Usage
    records: list[dict[str, Any]]


def run_changed(
    calls: Sequence[Call], run: RunMeasures, segments: Path, output: Path, runner_code: str
) -> None:
    """`run` gives records that have a `measure`. All of them are written to `output`."""
    store, earlier = output.with_suffix(".kept"), {}
    with suppress(OSError, ValueError, TypeError):
        earlier = {kept.measure: kept for kept in read_records(CachedMeasure, [store])}
    contents, basis = Contents(output.parent), [runner_code, _file_stamp(segments)]

    def stamp(call: Call, used: Usage) -> str:
        files, packages = map(contents.digest, used.files), map(_package_stamp, used.modules)
        return value_digest([platform.python_version(), *basis, call, *files, *packages])

    kept = {
        call.name: old
        for call in calls
        if (old := earlier.get(call.name)) and old.stamp == stamp(call, old.used)
    }
    if len(kept) == len(calls) == len(earlier):  # nothing has changed, so the run is forced
        kept = {}
    changed = [call for call in calls if call.name not in kept]
    print("Computing", *(call.name for call in changed))
    records: dict[str, list[dict[str, Any]]] = {call.name: [] for call in changed}
    if changed:
        for record in run([(load_compute(Path(call.file)), call) for call in changed]):
            records[record.measure].append(dict(vars(record)))
    used = usage()
    for call in changed:
        # Any helper or data file that was read may be that of any of the user's measures.
        own = Usage(used.modules, [] if call.is_built_in else used.files)
        kept[call.name] = CachedMeasure(call.name, stamp(call, own), own, records[call.name])
    for one in kept.values():
        include(one.used)
    write_records(store, kept.values())
    write_records(output, (row for call in calls for row in kept[call.name].records))


def _file_stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


@cache
def _package_stamp(module: str) -> str:
    """An installer rewrites a package's top file. Looking up its version takes far longer."""
    spec = PathFinder.find_spec(module)
    return _file_stamp(Path(spec.origin)) if spec and spec.origin else ABSENT
