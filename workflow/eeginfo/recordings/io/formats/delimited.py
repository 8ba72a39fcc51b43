"""Read CSV, TSV and plain-text recordings, as devices and spreadsheets write them."""

import csv
import re
from bisect import bisect
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from statistics import mode

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.limits import CHANNELS_IN_FILE, TEXT_BYTES, check_limit
from eeginfo.core.notices import Notice
from eeginfo.core.text import decode
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.formats.column_roles import MARKER_NAME
from eeginfo.recordings.io.formats.columns import UNIT_SUFFIX, Columns, samples_first
from eeginfo.recordings.io.formats.long_tables import refuse_long_table
from eeginfo.recordings.io.formats.numbers import MISSING, NUMBER, looks_numeric, parse_numbers
from eeginfo.recordings.io.formats.timestamps import TIME_OF_DAY
from eeginfo.recordings.io.recording import Annotation

# A line's number in the file, and its text.
Line = tuple[int, str]

# Spreadsheet errors such as #DIV/0! start with # too, but their lines are samples, not comments.
COMMENT = re.compile(r'[" ]*(%|//|#(?!DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!|NULL!))')
# In order of preference. Beside a tab, semicolon or bar, a comma is a decimal mark.
SEPARATORS = ["\t", ";", "|", ",", " "]
# A stated rate, as in "Sample Rate = 250 Hz" or "fs (kHz): 0,5". The groups are a k before the
# number, the number, digits after an ambiguous comma, and a k after the number.
RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|\b(?:sfreq|srate|fs))\b"
    r"\s*(?:[(\[](k?)hz[)\]])?"
    r"[\s:=,;\"]*(?:eeg_)?(\d+(?:\.\d+|,\d+(?=\s*k?hz))?)(,\d+)?\s*(k?)(?:hz)?",
    re.I,
)
CHANNEL_COUNT = re.compile(r"number of channels\W*(\d+)", re.I)
# A header may say in prose that motion sensors, with three columns each, follow the EEG.
MOTION = re.compile(r"accel|gyro|magnetom", re.I)
AXES = 3
MOTION_AFTER_EEG = re.compile(rf"\b(eeg|exg)\b.*({MOTION.pattern}).*", re.I)
UNIT_CELL = re.compile(r"[(\[]?([µμumn]?V|m?s)[)\]]?", re.I)
DATE = re.compile(r"\d{4}([-.])\d\d?\1\d\d?|\d\d?([-.])\d\d?\2\d\d(\d\d)?")
# Emotiv's older programs list the names among the settings.
LISTED_NAMES = re.compile(r"\blabels:([^,\n]+)")
PROBE_LINES = 200
CHUNK_LINES = 10_000
NO_TABLE = Problem("no_table", "it holds no table of numbers.", "Check that it is a recording.")


def read_delimited(path: Path) -> Columns:
    """Read a text table, detecting its separator, header, orientation and stated rate."""
    check_limit(path.stat().st_size, TEXT_BYTES, "bytes of text", "Convert the file to EDF or FIF.")
    text, _ = decode(path.read_bytes())
    ends_in_newline = text.endswith(("\n", "\r"))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    all_lines = [line for line in enumerate(text.split("\n"), 1) if line[1].strip(" ")]
    has_comments = any(mark in text for mark in "%/#")
    del text
    lines = [line for line in all_lines if not (has_comments and COMMENT.match(line[1]))]
    while lines and not lines[-1][1].strip("\t;, \x1a"):
        lines.pop()
    if len(lines) < 2:
        raise InputError(NO_TABLE)

    # The middle of the file is sure to be data, so it gives the separator and the width.
    middle = [line for _, line in lines[len(lines) // 2 :][:5]]
    separator = _detect_separator(middle)
    # A spreadsheet that took each line for one cell ends it in its own separators.
    for padding in {",", ";"} - {separator}:
        if all(line.endswith(padding) for line in middle):
            lines, all_lines = (_without_ends(part, padding) for part in (lines, all_lines))
    lines, events = _split_off_events(lines, separator)
    width = mode(len(_cells(line, separator)) for _, line in _sample_lines(lines))
    top_rows = (_cells(line, separator) for _, line in lines[:PROBE_LINES])
    data_start = next((i for i, cells in enumerate(top_rows) if _is_data(cells, width)), None)
    if data_start is None:
        raise InputError(NO_TABLE)
    preamble = [
        line for number, line in all_lines[: 2 * PROBE_LINES] if number < lines[data_start][0]
    ]
    header = _cells(lines[data_start - 1][1], separator) if data_start and separator != " " else []

    # Drop the header, and a last line that is cut off or that holds totals.
    lines = lines[data_start:]
    notes = []
    first, last = _cells(lines[0][1], separator), _cells(lines[-1][1], separator)
    if len(last) < width or (not ends_in_newline and last[-1] in ("-", "+", ".")):
        cause = f"line {lines.pop()[0]} is cut off, and the file was read as far as it goes"
        notes.append(Notice("file_length", cause))
    elif TIME_OF_DAY.match(first[0]) and last[0].isalpha():
        cause = f"line {lines.pop()[0]} has '{last[0]}' for a time, and is no sample"
        notes.append(Notice("row_left_out", cause))
    # A table that is far wider than long has one row per channel.
    if width > max(CHANNELS_IN_FILE, 2 * len(lines)) or width > 2 * len(lines) > 0:
        columns = _channels_in_rows([_cells(line, separator) for _, line in lines], lines)
    else:
        extra_names = header[width:]
        if extra_names and all(not name or MARKER_NAME.search(name) for name in extra_names):
            lines = _pad_rows(lines, separator, width, len(header))
            width = len(header)
        names = _column_names(preamble, separator, width, any(first[1:]))
        if names is None and _is_numbering(first):
            names, lines = first, lines[1:]
        elif names is None and _is_like_a_header(header, width):
            cause = (
                f"the line above the numbers has {len(header)} names for {width} columns, so the "
                "channels are numbered"
            )
            notes.append(Notice("channels_numbered", cause, "give each column one name"))
        columns = _parse(lines, separator, width)
        rows = [bisect(lines, (number, "")) for number, _ in events]
        columns.annotations = [
            Annotation(n, n, text) for n, (_, text) in zip(rows, events, strict=True)
        ]
        samples_first(columns.data, names)  # refuses a table that is nearly square
        columns.names = names
        refuse_long_table(columns)
    columns.notes += notes
    columns.header_rate = _header_rate("\n".join(preamble))
    if count := CHANNEL_COUNT.search("\n".join(preamble)):
        columns.channel_count = int(count[1])
    elif not columns.names:
        motion = MOTION_AFTER_EEG.search("\n".join(preamble))
        columns.sensors_at_end = AXES * len(MOTION.findall(motion[0])) if motion else 0
    return columns


def _cells(line: str, separator: str) -> list[str]:
    if '"' in line:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split() if separator == " " else line.split(separator)
    return [cell.strip() for cell in cells]


def _without_ends(lines: list[Line], padding: str) -> list[Line]:
    return [(number, bare) for number, line in lines if (bare := line.rstrip(padding))]


def _sample_lines(lines: list[Line]) -> list[Line]:
    """Return a sample of lines from the second half of the file, where there is no header."""
    return lines[len(lines) // 2 :: max(1, len(lines) // 50)]


def _detect_separator(lines: Sequence[str]) -> str:
    """Return the separator that gives the largest share of numeric cells."""

    def numbers(separator: str) -> float:
        cells = [cell for line in lines for cell in _cells(line, separator)]
        # Beside tabs, "4 200,15" is one number, though it cannot be parsed.
        is_numeric = NUMBER.fullmatch if separator == "," else looks_numeric
        n_numeric = sum(bool(is_numeric(cell)) for cell in cells)
        return n_numeric / max(1, sum(map(bool, cells))) if len(cells) > len(lines) else -1

    # "1,5 2,5" splits into numbers at spaces, and only in part at commas.
    return max(SEPARATORS, key=numbers)


def _split_off_events(lines: list[Line], separator: str) -> tuple[list[Line], list[Line]]:
    """Split the lines into samples and events. An event has a time, one text and no values."""
    empty_cells = 3 * separator
    if separator == " " or not any(empty_cells in line for _, line in lines):
        return lines, []
    samples, events = [], []
    for number, line in lines:
        cells = _cells(line, separator) if empty_cells in line else []
        texts = list(filter(None, cells[1:]))
        is_text = len(texts) == 1 and not NUMBER.fullmatch(texts[0])
        is_timed = cells and (TIME_OF_DAY.match(cells[0]) or NUMBER.fullmatch(cells[0]))
        if is_timed and is_text and texts[0].lower() not in MISSING:
            events.append((number, texts[0]))
        else:
            samples.append((number, line))
    return (samples, events) if len(samples) > 1 else (lines, [])


def _pad_rows(lines: list[Line], separator: str, least: int, width: int) -> list[Line]:
    """Pad rows of at least `least` cells to `width`, since empty markers may be omitted."""
    counts = (len(_cells(line, separator)) for _, line in lines)
    return [
        (number, line + separator * (width - count) if count >= least else line)
        for (number, line), count in zip(lines, counts, strict=True)
    ]


def _is_like_a_header(cells: list[str], width: int) -> bool:
    names = [cell for cell in cells if cell and not NUMBER.fullmatch(cell)]
    return len(names) >= max(3, width / 2) and not RATE.search(" ".join(cells))


def _is_data(cells: list[str], width: int) -> bool:
    """Return whether a row holds samples: it is full width, mostly numeric and not a setting."""
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    numbers = sum(map(looks_numeric, filled))
    if not filled:
        return len(cells) == width and any(cells)
    is_setting = RATE.search(" ".join(cells[:2])) or CHANNEL_COUNT.search(" ".join(cells[:2]))
    return len(cells) == width and numbers >= len(filled) / 2 and numbers > 0 and not is_setting


def _is_numbering(cells: list[str]) -> bool:
    """Return whether the cells count 0, 1, 2 or 1, 2, 3, perhaps after a name such as "time"."""
    numbers = [cell for cell in cells if NUMBER.fullmatch(cell)]
    counts = ([str(first + i) for i in range(len(numbers))] for first in (0, 1))
    return len(numbers) > 1 and numbers in counts and numbers == cells[-len(numbers) :]


def _column_names(
    preamble: list[str], separator: str, width: int, fills_several: bool
) -> list[str] | None:
    """Return the column names from the last line above the data that has one cell per column.

    Units from a row below that line are appended, as in "Fz (uV)". `fills_several` says that
    the data go beyond the first column.
    """
    units = [""] * width
    for line in reversed(preamble):
        if (listed := LISTED_NAMES.search(line)) and len(listed[1].split()) == width:
            return listed[1].split()
        bare = line.strip(" ").lstrip("#%/ ")
        cells = _cells(bare, separator)
        commented = bare != line.strip(" ")
        if len(cells) == width - 1 and not commented and all(cells):
            cells.insert(0, "")  # R writes no name over the row numbers
        if len(cells) != width or sum(map(bool, cells)) < width - 2 or RATE.search(line):
            continue
        if all(UNIT_CELL.fullmatch(cell) or cell in ("", "-") for cell in cells):
            units = [
                f" ({match[1]})" if (match := UNIT_CELL.fullmatch(cell)) else "" for cell in cells
            ]
            continue
        if fills_several and not any(cells[1:]):  # a title, which a spreadsheet has padded
            continue
        # A comment in prose may have as many words as there are columns.
        has_long_word = any(cell.islower() and len(cell) > 4 for cell in cells[1:])
        if not (commented and separator == " " and has_long_word):
            return [
                cell if UNIT_SUFFIX.search(cell) else cell + unit
                for cell, unit in zip(cells, units, strict=True)
            ]
    return None


def _header_rate(preamble: str) -> float | None:
    """Return the sampling rate in Hz if the header states exactly one, without ambiguity."""
    rates = set()
    for kilo, number, after_comma, kilo_after in RATE.findall(preamble):
        if after_comma or re.fullmatch(r"\d{1,3},\d{3}", number):
            return None  # a decimal comma, a thousands mark or the next cell
        rates.add(float(number.replace(",", ".")) * (1000 if kilo or kilo_after else 1))
    return rates.pop() if len(rates) == 1 and 0 not in rates else None


def _parse(lines: list[Line], separator: str, width: int) -> Columns:
    """Parse lines of `width` cells in chunks. Columns that are mostly not numeric become text."""
    if (data := _parse_plain(lines, separator, width)) is not None:
        return Columns(data)
    columns = Columns(np.empty((len(lines), width)))
    probe = [_cells(line, separator) for _, line in lines[:: max(1, len(lines) // PROBE_LINES)]]
    for index, cells in enumerate(zip(*(row for row in probe if len(row) == width), strict=True)):
        filled = [cell for cell in cells if cell.lower() not in MISSING]
        numeric = sum(bool(re.fullmatch(r"[\d.,'\s+−-]+([eE][+-]?\d+)?", cell)) for cell in filled)
        if not filled or numeric < len(filled) / 2 or DATE.fullmatch(filled[0]):
            columns.words[index] = []

    remaining, done = iter(lines), 0
    while chunk := list(islice(remaining, CHUNK_LINES)):
        rows = [_cells(line, separator) for _, line in chunk]
        for (number, _), row in zip(chunk, rows, strict=True):
            if len(row) != width:
                raise InputError(
                    Problem(
                        "ragged_line",
                        f"line {number} has {len(row)} cells, where the others have {width}.",
                        "Repair that line.",
                    )
                )
        for index, cells in enumerate(zip(*rows, strict=True)):
            if index in columns.words:
                columns.words[index] += cells
                columns.data[done : done + len(chunk), index] = np.nan
            else:
                values = parse_numbers(cells, [number for number, _ in chunk])
                columns.data[done : done + len(chunk), index] = values
        done += len(chunk)
    return columns


def _parse_plain(lines: list[Line], separator: str, width: int) -> Floats | None:
    """Parse with NumPy, which is several times faster, if every cell is a finite number."""
    texts = [line for _, line in lines]
    if len(texts) < 2:
        return None
    try:
        data = np.loadtxt(texts, delimiter=separator.strip(" ") or None, comments=None, ndmin=2)
    except ValueError:
        return None
    return data if data.shape == (len(lines), width) and np.isfinite(data).all() else None


def _channels_in_rows(rows: list[list[str]], lines: list[Line]) -> Columns:
    """Parse a table with one row per channel, whose first column may hold the names."""
    named = sum(not NUMBER.fullmatch(row[0]) and row[0].lower() not in MISSING for row in rows)
    skip = int(named > 0 or _is_numbering([row[0] for row in rows]))
    if len(set(map(len, rows))) > 1:
        raise InputError(
            Problem(
                "ragged_channels",
                "its rows, one per channel, differ in length.",
                "Export the file again.",
            )
        )
    while not any(row[-1] for row in rows):  # a separator at the end of each line
        rows = [row[:-1] for row in rows]
    pairs = zip(rows, lines, strict=True)
    data = np.transpose(
        [parse_numbers(row[skip:], [number] * len(row)) for row, (number, _) in pairs]
    )
    return Columns(data, [row[0] for row in rows] if skip else None)
