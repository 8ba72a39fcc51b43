"""Find files and channels with identical samples."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry
from eeginfo.cli.init.headers import Headers
from eeginfo.cli.init.path_tokens import COPY_MARK, normalised_name
from eeginfo.errors import shorten

MAX_NAMED = 3


def redundant_copies(design: Design, headers: Headers) -> list[Path]:
    """Return the files that are named as a copy and repeat one of their subject and condition."""
    seen, copies = set(), []
    for entry in sorted(design.entries, key=_is_named_as_copy):
        digests = headers[entry.path].digests
        key = entry.subject, entry.condition, digests
        if key in seen and any(digests) and _is_named_as_copy(entry):
            copies.append(entry.path)
        seen.add(key)
    return copies


def duplicate_notes(headers: Headers) -> list[str]:
    """Return notes on identical files, and on identical channels within or between files."""
    by_digests = defaultdict(list)
    for path, header in headers.items():
        if any(header.digests):
            by_digests[header.digests].append(path)
    notes = [
        f"{shorten(list(map(str, paths)), 8)} hold identical samples, which would count several "
        "times. Keep one of them in the sheet."
        for paths in by_digests.values()
        if len(paths) > 1
    ]
    distinct = {paths[0]: headers[paths[0]] for paths in by_digests.values()}
    channel_notes = list(_channel_notes(distinct))
    return _truncate(notes, "sets of identical files") + _truncate(channel_notes, "such cases")


def _channel_notes(headers: Headers) -> Iterator[str]:
    by_digest = defaultdict(list)
    for path, header in headers.items():
        for name, digest in zip(header.channels, header.digests, strict=True):
            if digest:
                by_digest[digest].append((str(path), name))
    within_file: dict[tuple[str, ...], list[str]] = defaultdict(list)
    between_files: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for twins in (places for places in by_digest.values() if len(places) > 1):
        paths, names = (tuple(dict.fromkeys(column)) for column in zip(*twins, strict=True))
        if len(paths) > 1:
            between_files[paths] += names
        else:
            within_file[names] += paths
    for names, files in within_file.items():
        yield f"Channels {shorten(names)} hold identical samples in {shorten(files, MAX_NAMED)}."
    for paths, channels in between_files.items():
        yield f"{shorten(paths, 8)} hold identical samples in channel {shorten(channels)}."


def _truncate(notes: Sequence[str], kind: str) -> list[str]:
    if len(notes) <= MAX_NAMED:
        return list(notes)
    return [*notes[:MAX_NAMED], f"There are {len(notes) - MAX_NAMED} more {kind}."]


def _is_named_as_copy(entry: Entry) -> bool:
    return bool(COPY_MARK.search(normalised_name(entry.path)))
