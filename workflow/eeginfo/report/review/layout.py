"""Read what a sheet of decisions holds besides decisions, so that saving it loses nothing."""

from dataclasses import dataclass, field
from pathlib import Path

from eeginfo.core.sheet import COMMENT, read_sheet
from eeginfo.planning.decision_cells import MAP, REQUIRED, SCOPE


@dataclass(frozen=True)
class Layout:
    """A sheet as the user wrote it.

    Attributes:
        title: The cells of each line above the header.
        headings: Each column's heading, by its key. An unnamed column's key is its number.
        unnamed: For each row, its cells under no heading.
        comments: The cells of the comment lines before each row, and then of those after the last.
    """

    title: list[list[str]] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)
    unnamed: list[dict[str, str]] = field(default_factory=list)
    comments: list[list[list[str]]] = field(default_factory=lambda: [[]])


def read_layout(setting: str | None, code_page: str | None) -> Layout:
    """Return the layout of a sheet that the plan has accepted."""
    if not setting:
        return Layout()
    path = Path(setting).expanduser()
    sheet = read_sheet(path, REQUIRED, code_page, is_known=[*REQUIRED, *SCOPE, MAP].__contains__)
    lines = [cells for _, cells in sheet.lines]
    header, *body = lines[sheet.header_index :]
    # No column's key starts with a space.
    keys = [key or f" {number}" for number, key in enumerate(sheet.columns)]
    layout = Layout(lines[: sheet.header_index], dict(zip(keys, header, strict=True)))
    for cells in body:
        if COMMENT.match(cells[0]):
            layout.comments[-1].append(cells)
        else:
            by_key = zip(keys, cells, strict=False)
            layout.unnamed.append({key: cell for key, cell in by_key if not layout.headings[key]})
            layout.comments.append([])
    return layout
