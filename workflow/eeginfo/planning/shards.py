"""Divide the subjects into shards, each handled by one job. No result depends on the division."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

from eeginfo.core.files import write_text
from eeginfo.core.names import natural_order
from eeginfo.recordings.source import Source

Shards = dict[str, list[Source]]


def shard_sources(sources: Sequence[Source], size: int, earlier: Mapping[str, str]) -> Shards:
    """Divide the sources into shards of at most `size` subjects.

    Subjects stay in their shards of the `earlier` run, so adding a subject changes only one shard.
    """
    subjects = sorted({source.subject for source in sources}, key=natural_order)
    shard_of = {subject: earlier[subject] for subject in subjects if subject in earlier}
    sizes = Counter(shard_of.values())
    names = (f"shard{number}" for number in count(1))
    name = next(names)
    for subject in [subject for subject in subjects if subject not in shard_of]:
        while sizes[name] >= size:
            name = next(names)
        shard_of[subject] = name
        sizes[name] += 1
    shards: Shards = {name: [] for name in sorted(sizes, key=natural_order)}
    for source in sources:
        shards[shard_of[source.subject]].append(source)
    return shards


def earlier_shards(results: Path, study: str, size: int) -> dict[str, str]:
    """Return each subject's shard in the last run, if that run had the same shard size."""
    try:
        stored = json.loads(_shards_file(results, study).read_bytes())
    except (OSError, ValueError):
        return {}
    return stored["subjects"] if stored["size"] == size else {}


def remember_shards(results: Path, study: str, size: int, shards: Shards) -> None:
    """Store each subject's shard, for `earlier_shards` to read in the next run."""
    subjects = {source.subject: name for name, sources in shards.items() for source in sources}
    _shards_file(results, study).parent.mkdir(parents=True, exist_ok=True)
    write_text(_shards_file(results, study), json.dumps({"size": size, "subjects": subjects}))


def _shards_file(results: Path, study: str) -> Path:
    return results / "work" / study / "shards.json"
