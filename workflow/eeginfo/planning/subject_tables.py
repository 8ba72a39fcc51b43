"""Find a table that describes the subjects, such as a data set's list of its participants."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from eeginfo.core.names import name_key
from eeginfo.core.sheet import MISSING, Sheet, read_sheet
from eeginfo.errors import InputError
from eeginfo.planning.ignored_columns import resembles
from eeginfo.planning.participants import Cells, loose_key
from eeginfo.planning.sheet_reader import OPTIONAL_COLUMNS

SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx"}
MAX_TABLES, MAX_BYTES = 20, 1_000_000
ID_COLUMN = re.compile(r"(^|_)id$|subj|^sub$|participant|^patient|^code$")
GROUP_COLUMNS = ["group", "diagnosis", "dx", "cohort"]
# The columns that mean something in a sheet of recordings.
RESERVED = ["subject", "condition", "group", "path", "session", *OPTIONAL_COLUMNS]


@dataclass(frozen=True)
class SubjectTable:
    """A table's `columns`, each by subject, without those that vary within a subject."""

    path: Path
    id_column: str
    subjects: list[str]
    columns: dict[str, Cells]
    lists_files: bool


def small_tables(paths: Sequence[Path]) -> list[Path]:
    """Return the files that are worth opening as tables, from the top folder down."""
    small = [
        path
        for path in paths
        if path.suffix.lower() in SUFFIXES and path.is_file() and path.stat().st_size < MAX_BYTES
    ]
    return sorted(small, key=lambda path: len(path.parts))[:MAX_TABLES]


def find_subject_table(paths: Sequence[Path], subjects: Collection[str]) -> SubjectTable | None:
    """Return the table that lists the most of the subjects, if one lists more than half."""
    tables = [table for path in small_tables(paths) for table in _matches(path, subjects)]
    return max(tables, key=lambda table: (len(table.subjects), not table.lists_files), default=None)


def find_groups(columns: Mapping[str, Cells]) -> tuple[str, Cells]:
    """Return the first column with a usual name that holds groups, and each subject's group."""
    for column in GROUP_COLUMNS:
        cells = columns.get(column, {})
        cells = {key: cell for key, cell in cells.items() if cell.casefold() not in MISSING}
        spellings = {name_key(cell): cell for cell in reversed(cells.values())}
        if 1 < len(spellings) < len(cells):
            return column, {key: spellings[name_key(cell)] for key, cell in cells.items()}
    return "", {}


def name_in_sheet(column: str) -> str:
    """Return a name for a table's column that a sheet of recordings takes for no other."""
    return f"table_{column}" if any(resembles(column, name) for name in RESERVED) else column


def _matches(path: Path, subjects: Collection[str]) -> Iterator[SubjectTable]:
    """Yield the table once for each column whose ids are those of most subjects."""
    try:
        sheet = read_sheet(path, [], is_known=lambda name: any(map(str.isalpha, name)))
    except InputError:
        return
    labelled = list(filter(ID_COLUMN.search, sheet.columns))
    for column in labelled or sheet.columns[:1]:
        ids = [row.cells[column] for row in sheet.rows]
        # A column of bare numbers may only count the rows, unless its name says otherwise.
        if not labelled and all(map(str.isdigit, filter(None, ids))):
            continue
        subject_of = _match_ids(ids, subjects)
        matched = list(dict.fromkeys(subject_of.values()))
        columns = _columns_by_subject(sheet, column, subject_of)
        if 2 * len(matched) > max(2, len(subjects)) and columns:
            yield SubjectTable(path, column, matched, columns, "path" in sheet.columns)


def _match_ids(ids: Sequence[str], subjects: Collection[str]) -> dict[str, str]:
    """Return each id's subject: by its spelling or, if one side has bare numbers, by its number."""
    keys: list[Callable[[str], str]] = [str, _spelling_key]
    if any(all(map(str.isdigit, names)) for names in (subjects, filter(str.isalnum, ids))):
        keys.append(lambda name: "_".join(str(int(n)) for n in re.findall("[0-9]+", name)))
    distinct = [name for name in dict.fromkeys(ids) if name]
    matches = []
    for key in keys:
        by_key = {key(subject): subject for subject in subjects}
        counts = Counter(map(key, distinct))
        if len(by_key) == len(subjects):
            unique = (name for name in distinct if counts[key(name)] == 1 and key(name))
            matches.append({name: by_key[key(name)] for name in unique if key(name) in by_key})
    return max(matches, key=len)


def _spelling_key(name: str) -> str:
    return loose_key(re.sub(r"(?<![\d.])0+(?=\d)", "", name), "sub")


def _columns_by_subject(sheet: Sheet, id_column: str, subject_of: Cells) -> dict[str, Cells]:
    columns = {}
    for column in (name for name in sheet.columns if name and name != id_column):
        values = defaultdict(set)
        for row in sheet.rows:
            if row.cells[id_column] in subject_of and row.cells[column]:
                values[subject_of[row.cells[id_column]]].add(" ".join(row.cells[column].split()))
        if values and all(len(cells) == 1 for cells in values.values()):
            columns[column] = {subject: cells.pop() for subject, cells in values.items()}
    return columns
