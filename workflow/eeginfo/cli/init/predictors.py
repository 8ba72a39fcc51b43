"""Point to the columns that vary between one subject's recordings, which can be `predictors`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from eeginfo.cli.init.design import Design
from eeginfo.core.sheet import MISSING, Row, read_sheet
from eeginfo.errors import InputError, shorten
from eeginfo.planning.ignored_columns import DECIDING
from eeginfo.planning.predictors import varies
from eeginfo.planning.subject_tables import RESERVED, find_subject_table, small_tables

# Besides the reserved names, these say which recording a row is about.
LABELS = {"filename", "file", "acq_time", "session_id", "participant_id"}
MAX_COLUMNS_NAMED = 6


def predictor_notes(data: Path, design: Design, nearby: Sequence[Path]) -> list[str]:
    """Return a note on the table that has the most of such columns, if any has one."""
    found = dict(_in_bids(data) if design.bids is not None else _in_tables(design, nearby))
    if not any(found.values()):
        return []
    table = max(found, key=lambda name: len(found[name]))
    step = "" if design.bids is not None else "give the sheet that column and "
    return [
        f"In {table}, {shorten(found[table], MAX_COLUMNS_NAMED)} can differ between one subject's "
        f"recordings. To test the effect of one, {step}name it in `predictors`."
    ]


def _in_tables(design: Design, nearby: Sequence[Path]) -> Iterator[tuple[str, list[str]]]:
    for path in small_tables(nearby):
        with suppress(InputError):
            sheet = read_sheet(path, [], is_known=lambda name: any(map(str.isalpha, name)))
            table = find_subject_table([path], design.subjects)
            id_column = "subject" if {"subject", "path"} <= set(sheet.columns) else None
            # A longer table lists trials or times, and not recordings.
            if not id_column and table and len(sheet.rows) <= len(design.entries):
                id_column = table.id_column
            if id_column:
                rows = [(row.cells[id_column], row) for row in sheet.rows]
                yield path.name, _varying(rows)


def _in_bids(root: Path) -> Iterator[tuple[str, list[str]]]:
    for kind in ("sessions", "scans"):
        rows = []
        for path in [*root.glob(f"sub-*/*_{kind}.tsv"), *root.glob(f"sub-*/ses-*/*_{kind}.tsv")]:
            with suppress(InputError):
                sheet = read_sheet(path, ["filename" if kind == "scans" else "session_id"])
                rows += [(path.relative_to(root).parts[0], row) for row in sheet.rows]
        yield f"{kind}.tsv", _varying(rows)


def _varying(rows: Sequence[tuple[str, Row]]) -> list[str]:
    """Return the further columns in which some subject's rows differ."""
    columns = dict.fromkeys(name for _, row in rows for name in row.cells if name)
    return [
        name
        for name in columns
        if name not in {*RESERVED, *LABELS} and not DECIDING.fullmatch(name)
        if varies(
            (subject, row.cells[name])
            for subject, row in rows
            if row.cells.get(name, "").casefold() not in MISSING
        )
    ]
