"""What the sheet says of each recording beside its file: the group, covariates and scores."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from eeginfo.core.names import name_key, natural_order
from eeginfo.core.sheet import MISSING, NO_GROUP, Row, parse_number
from eeginfo.errors import shorten, suggestion
from eeginfo.planning.rows import SheetReader, first_spellings
from eeginfo.studies.contrast.cohort import Traits
from eeginfo.studies.contrast.covariate_notices import slips
from eeginfo.studies.contrast.settings import ContrastSettings

# Compared between groups if the sheet has them, also when they are no covariates.
WATCHED = ("order", "age", "sex")
RESERVED = ("subject", "condition", "group", "path")
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
# Among names these can be levels.
NO_NUMBER = MISSING | {"none", "unknown", "nd", "n.d."}


def rows_in_groups(
    reader: SheetReader, rows: Sequence[Row], settings: ContrastSettings
) -> tuple[list[Row], ContrastSettings]:
    """The rows of the subjects in the chosen groups, and the settings with those as spelt."""
    if not (settings.groups and rows):
        return list(rows), settings
    rows = _with_group_names(reader, rows, settings)
    cells = [row.cells["group"] for row in rows if row.cells["group"]]
    groups = [reader.as_spelt("groups", name, cells) for name in settings.groups]
    wanted, present = first_spellings(groups), first_spellings(cells)
    reader.findings.problems += [
        f"contrast.groups: no subject is in '{name}'. {suggestion(name, present.values())}"
        for key, name in wanted.items()
        if key not in present
    ]
    group_of = _group_of_each(reader, rows)
    subjects = dict.fromkeys(row.cells["subject"] for row in rows)
    if others := [subject for subject in subjects if group_of.get(subject) not in wanted]:
        reader.findings.warn(
            "no_group",
            f"subject {shorten(others, 12)} is in none of the groups, so is left out",
            about=reader.path,
        )
    kept = [
        Row(row.place, row.cells | {"group": wanted[group_of[row.cells["subject"]]]})
        for row in rows
        if group_of.get(row.cells["subject"]) in wanted
    ]
    sizes = Counter(wanted[key] for key in group_of.values() if key in wanted)
    for name in (name for name, size in sizes.items() if size == 1):
        cause = f"the group '{name}' has only one subject, so its comparisons are NA"
        reader.findings.warn("group_of_one", cause, about=reader.path)
    return kept, replace(settings, groups=groups)


def _with_group_names(
    reader: SheetReader, rows: Sequence[Row], settings: ContrastSettings
) -> list[Row]:
    """Where the settings name a declared level, and the table has its code."""
    present = {name_key(row.cells["group"]) for row in rows}
    absent = set(map(name_key, settings.groups or [])) - present
    levels = reader.levels.get(name_key(settings.bids.group or ""), {})
    names = {code: name for code, name in levels.items() if name_key(name) in absent}
    return [
        Row(row.place, row.cells | {"group": names.get(name_key(cell := row.cells["group"]), cell)})
        for row in rows
    ]


def with_declared_categories(
    reader: SheetReader, rows: Sequence[Row], settings: ContrastSettings
) -> ContrastSettings:
    """A covariate is a category too if each of its values is a declared level."""
    chosen = set(map(name_key, settings.categories))
    for key in map(name_key, settings.covariates):
        values = {_label(row.cells.get(key, "")) for row in rows} - MISSING
        if values and set(map(name_key, values)) - MISSING <= set(reader.levels.get(key, ())):
            chosen.add(key)
    return replace(settings, categories=[n for n in settings.covariates if name_key(n) in chosen])


def _group_of_each(reader: SheetReader, rows: Sequence[Row]) -> dict[str, str]:
    """The key of each subject's group. It is enough for one of their rows to name it."""
    first_rows: dict[str, Row] = {}
    for row in rows:
        subject, group = row.cells["subject"], row.cells["group"]
        if group.casefold() in NO_GROUP:
            continue
        first = first_rows.setdefault(subject, row)
        if name_key(first.cells["group"]) != name_key(group):
            reader.problem(
                row,
                f"subject {subject} is in two groups: '{group}' here, and "
                f"'{first.cells['group']}' on {first.place}. Correct one, or give two people two "
                "names. What changes within a person is a condition.",
            )
    return {subject: name_key(row.cells["group"]) for subject, row in first_rows.items()}


def read_traits(
    reader: SheetReader, rows: Sequence[Row], settings: ContrastSettings
) -> list[Traits]:
    """One for each row."""
    known = {column for row in rows for column in row.cells}
    columns: dict[str, list[float | str | None]] = {}
    for key in ("scores", "covariates"):
        for name in getattr(settings, key):
            if name_key(name) in RESERVED:
                reader.findings.problems.append(
                    f"contrast.{key}: '{name}' is part of the design itself. Take it off the list."
                )
            elif rows and name_key(name) not in known:
                reader.findings.problems.append(
                    f"contrast.{key}: {reader.path} has no column '{name}'. "
                    + suggestion(name, sorted(known - set(RESERVED)))
                )
            elif name not in columns:
                if key == "covariates" and name in settings.categories:
                    columns[name] = _as_names(rows, name)
                else:
                    columns[name] = _column(reader, rows, name, is_score=key == "scores")
                is_slope = name not in settings.scores
                reader.findings.warnings += slips(name, columns[name], is_slope)
                _warn_of_gaps(reader, rows, name, columns[name])
    if settings.groups:
        unused = known - set(map(name_key, columns))
        columns |= {name: _as_it_reads(rows, name) for name in WATCHED if name in unused}
    return [
        {"group": row.cells["group"] if settings.groups else None}
        | {name: cells[index] for name, cells in columns.items()}
        for index, row in enumerate(rows)
    ]


def _column(
    reader: SheetReader, rows: Sequence[Row], name: str, is_score: bool
) -> list[float | str | None]:
    """A typing error among numbers must not turn them into as many categories."""
    faults, numbers = [], 0
    for row in rows:
        cell = row.cells.get(name_key(name), "")
        try:
            numbers += _number(cell) is not None
        except ValueError as reason:
            faults.append((row, f"{name} '{cell}' {reason}."))
    cells = [row.cells.get(name_key(name), "") for row in rows]
    if any("," in cell for cell in cells):
        faults += [
            (row, f"{name} '{cell}' could hold a thousands point, as others have a decimal comma.")
            for row, cell in zip(rows, cells, strict=True)
            if THOUSANDS.fullmatch(cell)
        ]
    if is_score or numbers >= len(faults):
        cure = "A score holds numbers" if is_score else "Most of this covariate's cells are numbers"
        for row, fault in faults:
            reader.problem(row, f"{fault} {cure}; leave the cell empty if there is none.")
    return _as_it_reads(rows, name)


def _as_it_reads(rows: Sequence[Row], name: str) -> list[float | str | None]:
    """Numbers if all cells are, or else names."""
    try:
        return [_number(row.cells.get(name_key(name), "")) for row in rows]
    except ValueError:
        return _as_names(rows, name)


def _as_names(rows: Sequence[Row], name: str) -> list[float | str | None]:
    """In one spelling each. A minus beside a plus is a level."""
    cells = [_label(row.cells.get(name_key(name), "")) for row in rows]
    spellings, empty = first_spellings(cells), MISSING - {"-"} if "+" in cells else MISSING
    return [None if cell.casefold() in empty else spellings[name_key(cell)] for cell in cells]


def _label(cell: str) -> str:
    """A spreadsheet writes 1 as 1.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell)


def _number(cell: str) -> float | None:
    return None if cell.casefold() in NO_NUMBER else parse_number(cell)


def _warn_of_gaps(
    reader: SheetReader, rows: Sequence[Row], name: str, cells: Sequence[float | str | None]
) -> None:
    given: dict[tuple[str, str], set[float | str]] = defaultdict(set)
    for row, cell in zip(rows, cells, strict=True):
        own = given[row.cells["subject"], name_key(row.cells["condition"])]
        if cell is not None:
            own.add(cell)
    empty = [subject for (subject, _), own in given.items() if not own]
    mixed = [s for (s, _), own in given.items() if sum(isinstance(c, str) for c in own) > 1]
    for subjects, fault in [(empty, "is empty"), (mixed, "differs within one condition")]:
        if subjects:
            reader.findings.warn(
                "trait_gaps",
                f"'{name}' {fault} for subject "
                f"{shorten(sorted(set(subjects), key=natural_order), 12)}. Those recordings are "
                "left out wherever it is needed",
                about=reader.path,
            )
