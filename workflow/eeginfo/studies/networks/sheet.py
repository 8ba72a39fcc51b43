"""Turn a networks sheet into sources: one for each subject, or each subject and condition."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from eeginfo.core.names import name_key
from eeginfo.core.sheet import NO_GROUP, Row
from eeginfo.errors import Problem, shorten
from eeginfo.planning.bids import BidsDesign
from eeginfo.planning.conditions import BY_EVENT, read_conditions, rows_with_conditions
from eeginfo.planning.groups import group_sizes, read_groups
from eeginfo.planning.settings import SheetDesign
from eeginfo.planning.sheet_reader import SheetReader, canonical_spellings
from eeginfo.recordings.decisions import is_dropped
from eeginfo.recordings.source import Source
from eeginfo.studies.networks.settings import NetworksSettings

MAX_CONDITIONS_NAMED = 8


def bids_design(settings: NetworksSettings) -> BidsDesign:
    """Return what the networks need from a BIDS data set."""
    design = settings.sheet_design
    return BidsDesign(
        conditions=() if settings.bids.condition == BY_EVENT else design.conditions,
        has_groups=settings.groups != [],
        may_lack_groups=not settings.needs_groups and settings.bids.group == "group",
        columns=design.columns,
        can_compare_conditions=not design.conditions,
    )


def read_rows(reader: SheetReader, settings: NetworksSettings) -> list[Row]:
    """Return the sheet's rows. With `conditions`, each has one."""
    design = settings.sheet_design
    optional = ["condition", "group", "sex", "age", *design.columns]
    rows = reader.rows(["subject", "path"], optional)
    if not rows or (settings.groups == [] and settings.needs_groups):
        return []
    if not design.conditions:
        return (
            _one_row_per_subject(reader, rows) if _has_groups_column(reader, rows, settings) else []
        )
    stated = rows_with_conditions(reader, rows, design)
    if stated is None and len(design.conditions) == 1:
        stated = [Row(row.place, row.cells | {"condition": design.conditions[0]}) for row in rows]
    if stated is None:
        reader.findings.problems.append(
            f"{reader.path}: there is no column 'condition', which `networks.conditions` needs. "
            f"The header has: {', '.join(rows[0].cells)}."
        )
        return []
    if settings.needs_groups and not _has_groups_column(reader, rows, settings):
        return []
    return stated


def with_groups(
    reader: SheetReader, rows: Sequence[Row], settings: NetworksSettings
) -> tuple[list[Row], list[str]]:
    """Return the rows of the subjects in the study, each with its group, and the groups' names.

    If the config names no groups, all are taken. Conditions can be compared without any.
    """
    cells = [row.cells.get("group", "") for row in rows]
    named = {name_key(cell) for cell in cells if cell.casefold() not in NO_GROUP}
    if settings.groups == [] or not (settings.needs_groups or len(named) > 1):
        return [Row(row.place, row.cells | {"group": ""}) for row in rows], []
    return read_groups(reader, rows, settings.groups)


def read_sources(
    reader: SheetReader, rows: Sequence[Row], design: SheetDesign, annotation: str | None
) -> tuple[dict[Source, Row], SheetDesign]:
    """Return each source with its row, and the design in the sheet's spelling.

    `annotation` serves the rows and conditions that have none of their own.
    """
    if not design.conditions:
        sources = {reader.source(row, "", annotation): row for row in rows}
        reader.check_shared_files(sources, "is listed twice.")
        return sources, design
    if annotation:
        annotated = set(map(name_key, design.annotations))
        others = [name for name in design.conditions if name_key(name) not in annotated]
        design = replace(design, annotations=design.annotations | dict.fromkeys(others, annotation))
    sources, design = read_conditions(reader, rows, design)
    reader.findings.problems += [
        f"networks.groups: no subject in '{group}' has any of `networks.conditions`. Leave the "
        "group out."
        for group in sorted(group_sizes(rows).keys() - group_sizes(list(sources.values())).keys())
        if group
    ]
    first_rows: dict[tuple[str, str], Row] = {}
    for source, row in sources.items():
        if is_dropped(source):
            continue
        first = first_rows.setdefault((source.subject, source.condition), row)
        if first is not row:
            cause = (
                f"subject {source.subject} already has a recording of {source.condition} on "
                f"{first.place}, and a graph is built from one."
            )
            fix = "Keep one, or drop the others in `networks.decisions`."
            reader.report(row, Problem("several_recordings", cause, fix))
    return sources, design


def group_size_problems(
    rows: Sequence[Row], staying: Counter[str], needs_groups: bool
) -> list[str]:
    """Report groups that are too small, as listed or as the decisions leave them."""
    sizes = group_sizes(rows)
    fix = "choose the groups to compare in `networks.groups`"
    if not needs_groups:
        fix += ", which may be [] for none"
    problems = [
        f"networks: the group '{group}' has only one subject, and needs at least two. Correct its "
        f"name, or {fix}."
        for group, size in sizes.items()
        if size == 1
    ]
    problems += [
        f"networks.decisions: {staying[group]} of the {size} subjects in '{group}' are left, and a "
        f"group needs two. Keep more, or {fix}."
        for group, size in sizes.items()
        if staying and staying[group] < 2 <= size
    ]
    if len(sizes) == 1:
        problems.append(
            f"networks: everyone is in '{shorten(list(sizes))}'. Two groups are needed, or two "
            "`networks.conditions`."
        )
    return problems


def _has_groups_column(
    reader: SheetReader, rows: Sequence[Row], settings: NetworksSettings
) -> bool:
    """Tell whether the sheet has a column `group`, and report it if not."""
    if "group" in rows[0].cells:
        return True
    cause = f"there is no column 'group'. The header has: {', '.join(rows[0].cells)}."
    fix = "Add it."
    if len(conditions := _conditions_in(rows)) > 1 and not settings.groups:
        fix = f"Add it, or to compare conditions, set {_conditions_key(conditions)}."
    reader.findings.problems.append(Problem("no_groups", cause, fix, str(reader.path)))
    return False


def _one_row_per_subject(reader: SheetReader, rows: Sequence[Row]) -> list[Row]:
    """Return each subject's first row and the dropped rows, and report any further ones."""
    rows = reader.complete_rows(reader.path, rows, ["group"])
    first_rows: dict[str, Row] = {}
    dropped, in_other_conditions = [], []
    for row in rows:
        if reader.is_dropped(row):
            dropped.append(row)
            continue
        subject = row.cells["subject"]
        first = first_rows.setdefault(subject, row)
        if len(_conditions_in([first, row])) > 1:
            in_other_conditions.append(row)
        elif first is not row:
            cause = f"duplicate row: subject {subject} is already on {first.place}."
            reader.report(row, Problem("duplicate_row", cause))

    conditions = _conditions_in([*first_rows.values(), *in_other_conditions])
    if in_other_conditions:
        subjects = list(dict.fromkeys(row.cells["subject"] for row in in_other_conditions))
        reader.findings.problems.append(
            Problem(
                "conditions_unset",
                f"subject {shorten(subjects)} has rows of several conditions, and "
                "`networks.conditions` is not set.",
                f"Set {_conditions_key(conditions)} to compare them, or list one to compare the "
                "groups in it.",
                str(reader.path),
            )
        )
    elif len(conditions) > 1:
        reader.findings.warn(
            "conditions_mixed",
            f"the subjects were recorded in different conditions ({shorten(conditions)}), which "
            "are mixed, since `networks.conditions` is not set",
            "List one there to compare the groups in it",
            about=reader.path,
        )
    return [*first_rows.values(), *dropped]


def _conditions_in(rows: Sequence[Row]) -> list[str]:
    """Return the conditions that the rows name, in their order."""
    cells = [row.cells["condition"] for row in rows if row.cells.get("condition")]
    spellings = canonical_spellings(cells)
    return list(dict.fromkeys(spellings[name_key(cell)] for cell in cells))


def _conditions_key(conditions: Sequence[str]) -> str:
    return f"`networks.conditions: [{', '.join(conditions[:MAX_CONDITIONS_NAMED])}]`"
