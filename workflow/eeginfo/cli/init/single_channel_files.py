"""Find the files that each hold one channel of a recording, and are named after it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from eeginfo.cli.init.find_recordings import suffix_of, without_suffix
from eeginfo.cli.init.headers import Headers
from eeginfo.recordings.io.channel_files import channel_files
from eeginfo.recordings.io.channel_types import infer_channel_type
from eeginfo.recordings.io.labels import is_scalp_site

NUMBERED = r"(?:ch|chan|channel|electrode|lead)[ _-]?\d+"
# A channel's name is a whole file or folder name, or stands between separators.
NAME_REGEXES = [re.compile(r"[^/]+"), re.compile(rf"{NUMBERED}|[^\W_]+", re.I)]
# Subjects and states have such names too, as in P1, C2 and N3.
AMBIGUOUS = re.compile(r"([acfmnpt])(\d+)", re.I)
Grouping = dict[Path, dict[str, Path]]  # a path with *, and its files by what * stands for


def group_channel_files(root: Path, headers: Headers) -> dict[Path, list[Path]]:
    """Return each recording's files, keyed by their path with * for the channel's name."""
    single = [path for path in headers if len(headers[path].channels) == 1 or headers[path].error]
    best: dict[Path, list[Path]] = {}
    for groups in _groupings(single):
        recordings = {
            wildcard: list(files.values())
            for wildcard, files in groups.items()
            if _are_electrodes(list(files)) and _are_one_recording(root, wildcard, files, headers)
        }
        best = max(best, recordings, key=lambda grouping: sum(map(len, grouping.values())))
    return best if 2 * sum(map(len, best.values())) > len(single) else {}


def _groupings(paths: Sequence[Path]) -> Iterator[Grouping]:
    """For each position, counted from the path's end, group the files that differ only there."""
    for regex in NAME_REGEXES:
        by_position: dict[int, Grouping] = defaultdict(lambda: defaultdict(dict))
        for path in paths:
            stem = without_suffix(path)
            for position, match in enumerate(reversed(list(regex.finditer(stem)))):
                wildcard = f"{stem[: match.start()]}*{stem[match.end() :]}{suffix_of(path)}"
                by_position[position][Path(wildcard)][match[0]] = path
        yield from by_position.values()


def _are_electrodes(names: Sequence[str]) -> bool:
    """Return whether the names are numbered channels, or scalp sites other than just P1, P2, ..."""
    names = [name for name in names if infer_channel_type(name) == "eeg"]
    if len(names) < 2:
        return False
    if all(re.fullmatch(NUMBERED, name, re.I) for name in names):
        return True
    numbers = defaultdict(set)
    for match in filter(None, map(AMBIGUOUS.fullmatch, names)):
        numbers[match[1].lower()].add(int(match[2]))
    consecutive = sum(len(row) for row in numbers.values() if row == set(range(1, len(row) + 1)))
    return consecutive < len(names) and sum(map(is_scalp_site, names)) >= 0.8 * len(names)


def _are_one_recording(
    root: Path, wildcard: Path, files: Mapping[str, Path], headers: Headers
) -> bool:
    lengths = [headers[path].longest_stretch for path in files.values() if headers[path].channels]
    most_agree = bool(lengths) and 2 * max(map(lengths.count, lengths)) > len(lengths)
    return most_agree and set(channel_files(str(root / wildcard))) == set(files)
