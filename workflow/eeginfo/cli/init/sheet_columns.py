"""The sheet's further columns: what files lack, the parts of paths, and a table of subjects."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eeginfo.cli.init import summary
from eeginfo.cli.init.design import Design
from eeginfo.cli.init.headers import Headers
from eeginfo.cli.init.path_tokens import varying_parts
from eeginfo.core.sheet import FILL_IN, read_sheet
from eeginfo.errors import InputError, shorten
from eeginfo.planning.subject_tables import (
    find_groups,
    find_subject_table,
    name_in_sheet,
    small_tables,
)

Columns = dict[str, dict[Path, object]]  # each column's cells by file


def with_subject_table(design: Design, nearby: Sequence[Path], columns: Columns) -> Design:
    """Take groups from a table of the subjects, and add its other columns to `columns`."""
    table = find_subject_table(nearby, design.subjects)
    if not table or table.lists_files:
        return design
    note = f"{table.path.name} lists {len(table.subjects)} of the {len(design.subjects)} subjects"
    column, groups = ("", {}) if design.groups else find_groups(table.columns)
    note += f" under '{table.id_column}'."
    if column:
        entries = [replace(entry, group=groups.get(entry.subject, "")) for entry in design.entries]
        design = replace(design, entries=entries)
        note += f" Its '{column}' gives the groups."
        if lacking := [subject for subject in design.subjects if subject not in groups]:
            note += f" Subject {shorten(lacking, 3)} has none, and will be left out."
    copied = {name_in_sheet(name): cells for name, cells in table.columns.items() if name != column}
    for name, cells in copied.items():
        columns[name] = {entry.path: cells.get(entry.subject) for entry in design.entries}
    if copied:
        note += f" The sheet has its {shorten(list(copied), 8)}, for `covariates` or `scores`."
    if not design.groups:
        note += " To compare groups, rename a column to `group` and list its values in `groups`."
    return replace(design, notes=[*design.notes, note])


def own_sheet_notes(nearby: Sequence[Path], paths: Sequence[Path], has_contacts: bool) -> list[str]:
    """Return a note on the user's own sheet of these recordings, and on one of their contacts."""
    listed, contacts = {}, []
    for table in small_tables(nearby):
        try:
            sheet = read_sheet(table, ["subject"])
        except InputError:
            continue
        if "path" in sheet.columns:
            names = {Path(row.cells["path"]).name for row in sheet.rows}
            listed[table] = sum(path.name in names for path in paths)
        elif has_contacts and {"channel", "row", "column"} <= set(sheet.columns):
            contacts.append(table)
    notes = []
    if count := max(listed.values(), default=0):
        table = max(listed, key=listed.__getitem__)
        notes.append(
            f"{table.name} lists {count} of the {len(paths)} recordings, and is not used. To run "
            f"on it, set `recordings: {table}`, and give the config the names of its conditions"
            f"{'' if has_contacts else ' and groups'}."
        )
    return notes + [
        f"{table.name} places contacts, and is not used. To take it, set `electrodes: {table}`; "
        "its subjects must be those of the recordings."
        for table in contacts[:1]
    ]


def further_columns(design: Design, headers: Headers, sfreq: float | None) -> Columns:
    """Return what the files do not state, and the parts of the paths that the design leaves out."""
    columns: Columns = {"sfreq": {path: header.source.sfreq for path, header in headers.items()}}
    columns["tmin"] = {path: header.source.tmin for path, header in headers.items()}
    for path, header in headers.items():
        key = summary.open_key(header)
        if key in ("sfreq", "variable"):
            columns["sfreq"][path] = sfreq
            columns.setdefault(key, {})[path] = FILL_IN
    roles = ("subject", "condition", "group")
    shown = [{entry.path: getattr(entry, role) for entry in design.entries} for role in roles]
    for name, cells in varying_parts(list(headers)).items():
        if cells not in [*shown, *columns.values()]:
            columns[name] = dict(cells)
    return columns
