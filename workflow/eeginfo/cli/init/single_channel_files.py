"""Find the files that each hold one channel of a recording, and are named after it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from eeginfo.cli.init.find_recordings import stem_of, suffix_of
from eeginfo.cli.init.headers import Header
from eeginfo.recordings.io.channel_files import channel_files
from eeginfo.recordings.io.kinds import kind_of
from eeginfo.recordings.io.labels import is_scalp_site

NUMBERED = r"(?:ch|chan|channel|electrode|lead)[ _-]?\d+"
# A whole file's or folder's name, or what stands between separators.
PLACES = [re.compile(r"[^/]+"), re.compile(rf"{NUMBERED}|[^\W_]+", re.I)]
# Subjects and states have such names too, as in P1, C2 and N3.
AMBIGUOUS = re.compile(r"([acfmnpt])(\d+)", re.I)


def channel_groups(root: Path, headers: Mapping[Path, Header]) -> dict[Path, list[Path]]:
    """The files of each recording, by their path with * in place of the channel."""
    single = [path for path, own in headers.items() if len(own.channels) == 1 or own.problem]
    best: dict[Path, list[Path]] = {}
    for groups in _groupings(single):
        fitting = {
            joined: list(files.values())
            for joined, files in groups.items()
            if _are_electrodes(list(files)) and _are_one_recording(root, joined, files, headers)
        }
        best = max(best, fitting, key=lambda own: sum(map(len, own.values())))
    return best if 2 * sum(map(len, best.values())) > len(single) else {}


def _groupings(paths: Sequence[Path]) -> Iterator[dict[Path, dict[str, Path]]]:
    """For each place in the paths, counted from their end, those that differ only there."""
    for expression in PLACES:
        places: dict[int, dict[Path, dict[str, Path]]] = defaultdict(lambda: defaultdict(dict))
        for path in paths:
            stem = stem_of(path)
            for place, found in enumerate(reversed(list(expression.finditer(stem)))):
                joined = f"{stem[: found.start()]}*{stem[found.end() :]}{suffix_of(path)}"
                places[place][Path(joined)][found[0]] = path
        yield from places.values()


def _are_electrodes(names: Sequence[str]) -> bool:
    names = [name for name in names if kind_of(name) == "eeg"]
    if len(names) < 2:
        return False
    if all(re.fullmatch(NUMBERED, name, re.I) for name in names):
        return True
    numbers = defaultdict(set)
    for found in filter(None, map(AMBIGUOUS.fullmatch, names)):
        numbers[found[1].lower()].add(int(found[2]))
    counting = sum(len(own) for own in numbers.values() if own == set(range(1, len(own) + 1)))
    return counting < len(names) and sum(map(is_scalp_site, names)) >= 0.8 * len(names)


def _are_one_recording(
    root: Path, joined: Path, files: Mapping[str, Path], headers: Mapping[Path, Header]
) -> bool:
    own = [headers[path] for path in files.values()]
    lengths = [header.stretch for header in own if header.channels]
    is_alike = bool(lengths) and 2 * max(map(lengths.count, lengths)) > len(lengths)
    return is_alike and set(channel_files(str(root / joined))) == set(files)
