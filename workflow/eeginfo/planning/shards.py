"""Group subjects into jobs. No result depends on the grouping."""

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
    """Subjects keep their shards of the `earlier` run, so a new one changes only its own."""
    subjects = sorted({source.subject for source in sources}, key=natural_order)
    homes = {subject: earlier[subject] for subject in subjects if subject in earlier}
    sizes = Counter(homes.values())
    names = (f"shard{number}" for number in count(1))
    name = next(names)
    for subject in [subject for subject in subjects if subject not in homes]:
        while sizes[name] >= size:
            name = next(names)
        homes[subject] = name
        sizes[name] += 1
    shards: Shards = {name: [] for name in sorted(sizes, key=natural_order)}
    for source in sources:
        shards[homes[source.subject]].append(source)
    return shards


def earlier_shards(results: Path, study: str, size: int) -> dict[str, str]:
    """Each subject's shard in the last run, if that had the same shard size."""
    try:
        stored = json.loads(_shards_file(results, study).read_bytes())
    except (OSError, ValueError):
        return {}
    return stored["subjects"] if stored["size"] == size else {}


def remember_shards(results: Path, study: str, size: int, shards: Shards) -> None:
    subjects = {source.subject: name for name, sources in shards.items() for source in sources}
    _shards_file(results, study).parent.mkdir(parents=True, exist_ok=True)
    write_text(_shards_file(results, study), json.dumps({"size": size, "subjects": subjects}))


def _shards_file(results: Path, study: str) -> Path:
    return results / "work" / study / "shards.json"
