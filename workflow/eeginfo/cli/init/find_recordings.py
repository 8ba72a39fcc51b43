"""Find the recordings in a folder by their names, including those with one file per channel."""

import os
import re
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from eeginfo.cli.init.design import is_plain_text
from eeginfo.cli.init.headers import Headers
from eeginfo.core.names import name_key, natural_order
from eeginfo.recordings.io.channel_files import (
    DOCUMENT,
    EDF_SUFFIXES,
    FOLDER_SUFFIXES,
    TEXT_SUFFIXES,
    channel_files,
)
from eeginfo.recordings.io.channel_types import infer_channel_type
from eeginfo.recordings.io.companions import CURRY, EVENTS_ENDINGS, recording_files
from eeginfo.recordings.io.formats.mne_readers import FORMATS
from eeginfo.recordings.io.labels import is_scalp_site
from eeginfo.recordings.io.unread_formats import unread_format

# The files that were skipped, by the reason.
Skipped = defaultdict[str, list[Path]]

# Tables and arrays, which may hold anything.
GENERIC_SUFFIXES = {*TEXT_SUFFIXES, ".mat", ".npy", ".npz"}
CURRY_COMPANIONS = set(CURRY) - {".dat", ".cdt"}
READABLE_SUFFIXES = {*EDF_SUFFIXES, *GENERIC_SUFFIXES, *FORMATS, ".xdf"} - CURRY_COMPANIONS
# Such a file may have companions, and is never a companion itself.
MAIN_FILE_SUFFIXES = {".vhdr", ".ahdr", ".set", ".lay", ".cdt", ".fif", ".fif.gz", ".data", ".bin"}
COMPANION_SUFFIXES = {".fdt", ".vmrk", ".amrk", ".evt", ".head", *CURRY_COMPANIONS}
SHEET_COLUMNS = {"subject", "participant_id", "participant", "path", "onset", "age", "sex"}
MAX_SHEET_BYTES = 200_000  # a larger table with such a column is a recording that repeats it

NUMBERED_CHANNEL = r"(?:ch|chan|channel|electrode|lead)[ _-]?\d+"
# A channel's name is a whole file or folder name, or stands between separators.
NAME_REGEXES = [re.compile(r"[^/]+"), re.compile(rf"{NUMBERED_CHANNEL}|[^\W_]+", re.I)]
# Subjects and states have such names too, as in P1, C2 and N3.
AMBIGUOUS_SITE = re.compile(r"([acfmnpt])(\d+)", re.I)
Grouping = dict[Path, dict[str, Path]]  # a path with *, and its files by what * stands for


def suffix_of(path: Path) -> str:
    return path.name[-7:] if path.name.lower().endswith(".fif.gz") else path.suffix


def without_suffix(path: Path) -> str:
    return path.as_posix().removesuffix(suffix_of(path))


def is_generic(path: Path) -> bool:
    return path.suffix.lower() in GENERIC_SUFFIXES


def find_recordings(root: Path, skipped: Skipped) -> list[Path]:
    """Return the recordings, and add the other files to `skipped`. All are relative to `root`."""
    files = sorted(_walk(root, skipped), key=lambda path: natural_order(str(path)))
    companions = {
        Path(companion)
        for path in files
        if suffix_of(path).lower() in MAIN_FILE_SUFFIXES
        for companion in recording_files(str(root / path))[1:]
    }
    recordings = []
    for path in files:
        suffix = suffix_of(path).lower()
        is_events = path.name.endswith(EVENTS_ENDINGS)
        is_document = suffix in TEXT_SUFFIXES and DOCUMENT.match(path.name)
        if is_events or root / path in companions or suffix in COMPANION_SUFFIXES:
            skipped["companion files"].append(path)
        elif suffix in (".xlsx", ".xls", ".ods") or _is_sheet(root / path):
            skipped["tables that are no recordings"].append(path)
        elif suffix not in READABLE_SUFFIXES or is_document:
            problem = unread_format(path)
            skipped[problem.cause.rstrip(".") if problem else "no recordings"].append(path)
        else:
            recordings.append(path)
    return recordings


def _walk(root: Path, skipped: Skipped) -> Iterator[Path]:
    """Yield each file once. Links come last, so that a file is known by its own path if it can."""
    seen: set[str] = set()
    queue, links = deque([Path()]), deque[Path]()
    while queue or links:
        path = (queue or links).popleft()
        full = root / path
        real = os.path.realpath(full)
        if real in seen:
            skipped["links to what is already listed"].append(path)
        elif path.name.startswith((".", "~$")) or path.name == "__MACOSX":
            skipped["hidden"].append(path)
            continue
        elif not is_plain_text(path.name):
            skipped["names that a sheet cannot hold"].append(Path(ascii(str(path))))
        elif path.name and (not full.is_dir() or path.suffix.lower() in FOLDER_SUFFIXES):
            yield path
        elif path.name and _holds_results(full):
            skipped["earlier results"].append(path)
        else:
            try:
                for entry in sorted(os.scandir(full), key=lambda entry: entry.name):
                    (links if entry.is_symlink() else queue).append(path / entry.name)
            except OSError:
                skipped["folders that cannot be opened"].append(path)
        seen.add(real)


def _holds_results(folder: Path) -> bool:
    # A run that stopped early has written no provenance yet.
    signs = [["provenance.json", "report.html"], ["logs", "work"]]
    return any(all(os.path.lexists(folder / name) for name in names) for names in signs)


def _is_sheet(path: Path) -> bool:
    if path.suffix.lower() not in TEXT_SUFFIXES or not path.is_file():
        return False
    if path.stat().st_size > MAX_SHEET_BYTES:
        return False
    with suppress(OSError), path.open("rb") as file:  # reported when it is read as a recording
        start = file.read(4096).replace(b"\0", b"").decode("ascii", errors="ignore")
        header = next((line for line in start.splitlines() if not line.startswith("#")), "")
        return any(
            name_key(cell.strip('"')) in SHEET_COLUMNS for cell in re.split("[\t,;]", header)
        )
    return False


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
    if all(re.fullmatch(NUMBERED_CHANNEL, name, re.I) for name in names):
        return True
    numbers = defaultdict(set)
    for match in filter(None, map(AMBIGUOUS_SITE.fullmatch, names)):
        numbers[match[1].lower()].add(int(match[2]))
    consecutive = sum(len(row) for row in numbers.values() if row == set(range(1, len(row) + 1)))
    return consecutive < len(names) and sum(map(is_scalp_site, names)) >= 0.8 * len(names)


def _are_one_recording(
    root: Path, wildcard: Path, files: Mapping[str, Path], headers: Headers
) -> bool:
    lengths = [headers[path].longest_stretch for path in files.values() if headers[path].channels]
    most_agree = not lengths or 2 * max(Counter(lengths).values()) > len(lengths)
    return most_agree and set(channel_files(str(root / wildcard))) == set(files)
