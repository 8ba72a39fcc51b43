"""Read each subject's group from the rows of a sheet, for every study."""

from collections import Counter
from collections.abc import Sequence

from eeginfo.core.names import name_key
from eeginfo.core.sheet import NO_GROUP, Row
from eeginfo.errors import Problem, shorten, suggestion
from eeginfo.planning.sheet_reader import SheetReader, canonical_spellings


def read_groups(
    reader: SheetReader, rows: Sequence[Row], chosen: Sequence[str] | None
) -> tuple[list[Row], list[str]]:
    """Keep the rows of the subjects in the chosen groups, or in any group if none are chosen.

    Return those rows, each with its subject's group in one spelling, and the groups' names.
    """
    if not rows:
        return [], list(chosen or [])
    rows = _decode_groups(reader, rows, chosen or [])
    cells = [row.cells["group"] for row in rows if row.cells["group"]]
    present = canonical_spellings(cells)
    if chosen:
        groups = [reader.sheet_spelling("groups", name, cells) for name in chosen]
    else:
        groups = [name for name in present.values() if name.casefold() not in NO_GROUP]
    wanted = canonical_spellings(groups)
    reader.findings.problems += [
        f"{reader.section}.groups: no subject is in '{name}'. {suggestion(name, present.values())}"
        for key, name in wanted.items()
        if key not in present
    ]

    group_keys = _group_key_by_subject(reader, rows)
    group_of = {subject: wanted[key] for subject, key in group_keys.items() if key in wanted}
    subjects = dict.fromkeys(row.cells["subject"] for row in rows)
    if left_out := [subject for subject in subjects if subject not in group_of]:
        reader.findings.warn(
            "no_group",
            f"subject {shorten(left_out, 12)} is in none of the groups, so is left out",
            about=reader.path,
        )
    kept = [
        Row(row.place, row.cells | {"group": group_of[row.cells["subject"]]})
        for row in rows
        if row.cells["subject"] in group_of
    ]
    return kept, groups


def group_sizes(rows: Sequence[Row]) -> Counter[str]:
    """Count the subjects of each group in the rows that `read_groups` kept."""
    return Counter({row.cells["subject"]: row.cells["group"] for row in rows}.values())


def _decode_groups(reader: SheetReader, rows: Sequence[Row], chosen: Sequence[str]) -> list[Row]:
    """Replace a group's code by the name that BIDS declares, if the config uses that name."""
    absent = set(map(name_key, chosen)) - {name_key(row.cells["group"]) for row in rows}
    levels = reader.levels.get(name_key(reader.settings.bids.group or ""), {})
    names = {code: name for code, name in levels.items() if name_key(name) in absent}
    decoded = []
    for row in rows:
        cell = row.cells["group"]
        decoded.append(Row(row.place, row.cells | {"group": names.get(name_key(cell), cell)}))
    return decoded


def _group_key_by_subject(reader: SheetReader, rows: Sequence[Row]) -> dict[str, str]:
    """Return the `name_key` of each subject's group. One of a subject's rows has to name it."""
    first_rows: dict[str, Row] = {}
    for row in rows:
        subject, group = row.cells["subject"], row.cells["group"]
        if group.casefold() in NO_GROUP:
            continue
        first = first_rows.setdefault(subject, row)
        if name_key(first.cells["group"]) != name_key(group):
            reader.report(
                row,
                Problem(
                    "two_groups",
                    f"subject {subject} is in two groups: '{group}' here, and "
                    f"'{first.cells['group']}' on {first.place}.",
                    "Correct one, or give two people two names. What changes within a person is a "
                    "condition.",
                ),
            )
    return {subject: name_key(row.cells["group"]) for subject, row in first_rows.items()}
