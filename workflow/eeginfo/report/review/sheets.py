"""Give the pages the sheets of decisions, which they save again with the user's marks."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from eeginfo.recordings.decisions import DecisionRow
from eeginfo.recordings.io.labels import channel_key
from eeginfo.report.review.data import Row, Sheet
from eeginfo.report.review.outline import Outline

DEFAULT_SHEET = "decisions.tsv"
COLUMNS = ["subject", "path", "channel", "onset", "duration", "component", "action", "reason"]
# A page saves text, which must not replace a workbook.
WORKBOOKS = (".xlsx", ".xlsm")


def sheets_of(outlines: Mapping[str, Outline]) -> list[Sheet]:
    """Return one sheet for all the studies that name the same file, or that name none."""
    studies_by_file = defaultdict(list)
    for study, outline in outlines.items():
        studies_by_file[_to_save(outline.sheet).expanduser().resolve()].append(study)
    return [
        _sheet({study: outlines[study] for study in studies})
        for studies in studies_by_file.values()
    ]


def _to_save(setting: str | None) -> Path:
    path = Path(setting or DEFAULT_SHEET)
    return path.with_suffix(".tsv") if path.suffix.lower() in WORKBOOKS else path


def _sheet(outlines: Mapping[str, Outline]) -> Sheet:
    settings = [outline.sheet for outline in outlines.values()]
    path = _to_save(settings[0]).as_posix()
    # Each study reads the same rows, and matches them to its own recordings.
    by_place = defaultdict(list)
    for outline in outlines.values():
        for number, row in enumerate(outline.decisions):
            by_place[number].append(row)
    # A study that names no sheet has an empty layout.
    layouts = [outline.layout for outline in outlines.values()]
    layout = max(layouts, key=lambda each: (len(each.unnamed), len(each.headings)))
    columns = list(dict.fromkeys([*layout.headings, *COLUMNS]))
    written = zip(by_place.values(), layout.unnamed, strict=True)
    return Sheet(
        path,
        studies=list(outlines),
        is_configured=all(setting and Path(setting) == _to_save(setting) for setting in settings),
        columns=columns,
        rows=[_row(rows, unnamed, columns, path) for rows, unnamed in written],
        headings=layout.headings,
        title=layout.title,
        comments=layout.comments,
    )


def _row(
    readings: Sequence[DecisionRow], unnamed: Mapping[str, str], columns: Sequence[str], sheet: str
) -> Row:
    cells = {column: readings[0].cells.get(column, "") for column in columns} | dict(unnamed)
    decisions = [decision for reading in readings for decision in reading.decisions]
    if not decisions:
        return Row(cells, cells["action"].lower(), cells["reason"], "", "", "", None, None, None)
    first = decisions[0]
    return Row(
        cells,
        first.action,
        first.reason,
        subject=first.subject if all(each.subject == first.subject for each in decisions) else "",
        path=first.path and path_from_sheet(first.path, sheet),
        channel_key=channel_key(first.channel),
        onset=first.onset,
        duration=first.duration,
        component=first.component,
        component_map=first.component_map,
    )


def path_from_sheet(path: str, sheet: str) -> str:
    """Return a recording's path as a cell of this sheet must spell it."""
    folder, file = Path(sheet).expanduser().parent, Path(path)
    try:
        cell = Path(os.path.relpath(file, folder))
        # After a link, ".." does not lead back to where the link lies.
        if (folder / cell).parent.resolve() != file.parent.resolve():
            cell = Path(os.path.relpath(file.parent.resolve(), folder.resolve()), file.name)
    except ValueError:  # on another drive
        cell = file.absolute()
    # A bare "~" would be read as the home folder, and "#" as a comment.
    return f"./{cell.as_posix()}" if str(cell).startswith(("~", "#")) else cell.as_posix()
