"""Read the columns that describe single recordings: the predictors, and the rest of each row."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from eeginfo.core.names import name_key, natural_order
from eeginfo.core.sheet import MISSING, Row, parse_number
from eeginfo.errors import shorten
from eeginfo.planning.covariate_checks import MAX_LEVELS_SHOWN, Cell, Covariates
from eeginfo.planning.covariates import DESIGN_COLUMNS, has_column, read_column
from eeginfo.planning.settings import SheetDesign
from eeginfo.planning.sheet_reader import SheetReader, file_order
from eeginfo.planning.study_plan import taking_part
from eeginfo.recordings.source import Source

# Each pair of levels is a test, and a column with more is most likely free text or a date.
MAX_LEVELS = MAX_LEVELS_SHOWN
# Digits that a number would not keep: a leading zero, or more than a float holds.
IDENTIFIER = re.compile(r"0\d+|\d{16,}")


@dataclass(frozen=True)
class SheetRow:
    """A source's row of the sheet.

    Attributes:
        recording: Counts the subject's rows from 1. A row that serves several conditions has one.
        cells: The group and the further columns. Those that the config names are as it spells them.
    """

    recording: int
    cells: Covariates


def read_sheet_rows(
    reader: SheetReader,
    rows: Mapping[Source, Row],
    covariates: Mapping[Source, Covariates],
    design: SheetDesign,
) -> dict[Source, SheetRow]:
    """Return each source's row, with its `covariates` and predictors as they are analysed."""
    analysed = taking_part(list(rows), design.needs_pairs)
    columns = {
        name: {source: covariates[source].get(name) for source in analysed}
        for name in [*design.covariates, *design.scores]
    }
    for name in design.predictors:
        cells = _read_predictor(reader, {source: rows[source] for source in analysed}, name, design)
        columns[name] = dict(zip(analysed, cells, strict=False))

    spellings = {name_key(name): name for name in columns}
    header = dict.fromkeys(key for row in rows.values() for key in row.cells)
    table: dict[str, dict[Source, Cell]] = {}
    for key in [key for key in header if key == "group" or (key and key not in DESIGN_COLUMNS)]:
        texts = [row.cells.get(key, "") for row in rows.values()]
        name = spellings.get(key, key)
        table[name] = dict(zip(rows, texts if key == "group" else _as_typed(texts), strict=True))
        table[name] |= columns.get(name, {})
    numbers = _recording_numbers(rows)
    return {
        source: SheetRow(numbers[source], {name: cells[source] for name, cells in table.items()})
        for source in rows
    }


def numbered_rows(sources: Sequence[Source]) -> dict[Source, SheetRow]:
    """Return the rows of a cohort that has no sheet, and a file for each source."""
    numbers = _recording_numbers({source: Row(source.path, {}) for source in sources})
    return {source: SheetRow(numbers[source], {}) for source in sources}


def predictor_levels(rows: Collection[SheetRow], names: Sequence[str]) -> dict[str, list[str]]:
    """Return the levels of each predictor that is a category, with the commonest first."""
    levels = {}
    for name in names:
        cells = (row.cells.get(name) for row in rows)
        if counts := Counter(cell for cell in cells if isinstance(cell, str)):
            levels[name] = sorted(sorted(counts), key=counts.__getitem__, reverse=True)
    return levels


def _recording_numbers(rows: Mapping[Source, Row]) -> dict[Source, int]:
    """Number each subject's rows by file and start, whatever their order in the sheet."""
    places: dict[str, dict[str, int]] = defaultdict(dict)
    for source in sorted(rows, key=lambda each: (*file_order(each), each.condition)):
        own = places[source.subject]
        own.setdefault(rows[source].place, len(own) + 1)
    return {source: places[source.subject][row.place] for source, row in rows.items()}


def _as_typed(texts: Sequence[str]) -> list[Cell]:
    """Return a column that is not analysed: numbers if it holds only those, or else its text."""
    if not any(map(IDENTIFIER.fullmatch, texts)):
        try:
            return [parse_number(text) for text in texts]
        except ValueError:
            pass
    return [None if text.casefold() in MISSING - {"-"} else text for text in texts]


def _read_predictor(
    reader: SheetReader, rows: Mapping[Source, Row], name: str, design: SheetDesign
) -> list[Cell]:
    """Return a predictor's cell in each row, or none if there is no such column."""
    if not rows or not has_column(reader, list(rows.values()), "predictors", name):
        return []
    n_problems = len(reader.findings.problems)
    cells = read_column(reader, list(rows.values()), name, "predictor", name in design.categories)
    if len(reader.findings.problems) > n_problems:
        return cells
    given = {source: cell for source, cell in zip(rows, cells, strict=True) if cell is not None}
    if problem := _unusable(name, set(given.values())):
        reader.findings.problems.append(f"{reader.section}.predictors: {problem}")
        return cells
    if empty := [row.place for source, row in rows.items() if source not in given]:
        reader.findings.warn(
            f"predictor_gaps: {name}",
            f"'{name}' is empty for {len(empty)} of {len(rows)} recordings "
            f"({shorten(list(dict.fromkeys(empty)))}), which are left out of the predictors' "
            "tests, but not of the contrast",
            about=reader.path,
        )
    _warn_if_constant_within(reader, name, given)
    return cells


def _unusable(name: str, values: set[float | str]) -> str | None:
    """Return why a column with these distinct values cannot be a predictor."""
    if not values:
        return f"'{name}' is empty for every recording. Fill it in, or take it off the list."
    if len(values) == 1:
        (value,) = values
        shown = value if isinstance(value, str) else f"{value:g}"
        return (
            f"'{name}' is {shown} for every recording that has it, so it can have no effect. If an "
            "empty cell means 'no' or 0, write that. Otherwise take it off the list."
        )
    levels = sorted((value for value in values if isinstance(value, str)), key=natural_order)
    if len(levels) > MAX_LEVELS:
        return (
            f"'{name}' has {len(levels)} levels ({shorten(levels, 3)}), past the limit of "
            f"{MAX_LEVELS}. Merge some, or give an amount or a time as a number."
        )
    return None


def _warn_if_constant_within(
    reader: SheetReader, name: str, given: Mapping[Source, float | str]
) -> None:
    """Warn of a predictor that only repeats the condition, or that varies within no subject."""
    if not varies((source.condition, cell) for source, cell in given.items()):
        reader.findings.warn(
            f"predictor_is_condition: {name}",
            f"'{name}' has one value in each condition, so its effect cannot be told from the "
            "condition's",
            f"Take it out of `{reader.section}.predictors`",
            about=reader.path,
        )
    elif not varies((source.subject, cell) for source, cell in given.items()):
        reader.findings.warn(
            f"predictor_is_trait: {name}",
            f"'{name}' does not vary between any subject's recordings, so it has no effect within "
            "people",
            f"A trait of the person belongs in `{reader.section}.covariates` or `scores`",
            about=reader.path,
        )


def varies(cells: Iterable[tuple[Hashable, Cell]]) -> bool:
    """Tell whether any key comes with two different cells."""
    distinct = set(cells)
    return len(distinct) > len({key for key, _ in distinct})
