"""Files and channels with identical samples."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry
from eeginfo.cli.init.headers import Header
from eeginfo.cli.init.path_tokens import ASIDES, name_of
from eeginfo.errors import shorten

MOST_NAMED = 3


def needless_copies(design: Design, headers: Mapping[Path, Header]) -> list[Path]:
    """Those that are named as a copy, and repeat a file of their own subject and condition."""
    seen, copies = set(), []
    for entry in sorted(design.entries, key=_is_named_as_copy):
        key = entry.subject, entry.condition, headers[entry.path].digests
        if key in seen and any(key[2]) and _is_named_as_copy(entry):
            copies.append(entry.path)
        seen.add(key)
    return copies


def copy_notes(headers: Mapping[Path, Header]) -> list[str]:
    whole = defaultdict(list)
    for path, header in headers.items():
        if any(header.digests):
            whole[header.digests].append(path)
    notes = [
        f"{shorten(list(map(str, paths)), 8)} hold identical samples, which would count several "
        "times. Keep one of them in the sheet."
        for paths in whole.values()
        if paths[1:]
    ]
    distinct = {paths[0]: headers[paths[0]] for paths in whole.values()}
    return _few(notes, "sets of identical files") + _few(
        list(_channel_notes(distinct)), "such cases"
    )


def _channel_notes(headers: Mapping[Path, Header]) -> Iterator[str]:
    places = defaultdict(list)
    for path, header in headers.items():
        for name, own in zip(header.channels, header.digests, strict=True):
            if own:
                places[own].append((str(path), name))
    within: dict[tuple[str, ...], list[str]] = defaultdict(list)
    between: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for twins in (found for found in places.values() if found[1:]):
        paths, names = (tuple(dict.fromkeys(column)) for column in zip(*twins, strict=True))
        if paths[1:]:
            between[paths] += names
        else:
            within[names] += paths
    for names, files in within.items():
        yield f"Channels {shorten(names)} hold identical samples in {shorten(files, MOST_NAMED)}."
    for paths, channels in between.items():
        yield f"{shorten(paths, 8)} hold identical samples in channel {shorten(channels)}."


def _few(notes: Sequence[str], kind: str) -> list[str]:
    if len(notes) <= MOST_NAMED:
        return list(notes)
    return [*notes[:MOST_NAMED], f"There are {len(notes) - MOST_NAMED} more {kind}."]


def _is_named_as_copy(entry: Entry) -> bool:
    return bool(ASIDES["copy"].search(name_of(entry.path)))
