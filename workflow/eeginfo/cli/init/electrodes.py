"""Draft the triplets' sheet of electrodes from the contacts' names and from `--grid`."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from eeginfo.cli.init.design import Design
from eeginfo.cli.init.headers import Header, Headers
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.io.channel_types import INTRACRANIAL, SHAFT_CONTACTS
from eeginfo.recordings.io.labels import channel_key, is_scalp_site, list_channels
from eeginfo.studies.triplets.grid import MAX_ELECTRODES, split_name

SHAPE = re.compile(r"(?:(.+):)?(?:(?:(.*)=)?([1-9]\d{0,2})[x×]([1-9]\d{0,2})|none)", re.I)
# An electrode with more contacts may well be a grid, so the user is asked.
LONGEST_STRIP = 8

Row = dict[str, object]
Electrodes = Mapping[str, Mapping[str, int]]  # each contact's number, by electrode and label


@dataclass(frozen=True)
class Shape:
    """One `--grid`. Without `subject` it is everyone's, and without rows there is no grid."""

    text: str
    subject: str | None
    name: str | None
    rows: int
    columns: int

    @classmethod
    def parse(cls, text: str) -> "Shape":
        if not (match := SHAPE.fullmatch(text.strip())):
            raise InputError(
                f"--grid {text} is no shape. Write rows x columns, as in 8x8, G=8x8 or "
                "patient2:G=4x5, or write none."
            )
        return cls(text, match[1], match[2], int(match[3] or 0), int(match[4] or 0))

    def place(self, number: int) -> tuple[int, int] | None:
        """Return a contact's row and column. The numbers count along each row."""
        row, column = divmod(number - 1, self.columns)
        return (row + 1, column + 1) if 0 <= row < self.rows else None


def draft_electrodes(
    design: Design, headers: Headers, grids: Sequence[str], questions: list[str], notes: list[str]
) -> list[Row]:
    """Return the sheet's rows, or none if BIDS states the contacts. Add questions and notes."""
    shapes = list(map(Shape.parse, grids))
    files = defaultdict(list)
    for entry in design.entries:
        if not headers[entry.path].error:
            files[entry.subject].append(headers[entry.path])
    if not files:
        return [dict.fromkeys(["subject", "channel", "row", "column"], FILL_IN)]
    if design.bids is not None and not shapes and all(f[0].is_intracranial for f in files.values()):
        notes.append("The contacts and their positions are read from the BIDS sidecars.")
        return []
    is_draft = FILL_IN in files
    if unknown := [s for s in shapes if s.subject and s.subject not in files and not is_draft]:
        raise InputError(f"--grid {unknown[0].text}: the subjects are {shorten(list(files))}.")

    rows: list[Row] = []
    # Patients with the same contacts share a note and a question.
    remarks: dict[str, list[str]] = defaultdict(list)
    open_grids: dict[str, list[str]] = defaultdict(list)
    for subject, of_subject in files.items():
        contacts, left_out = _contacts(of_subject[:1] if is_draft else of_subject)
        electrodes = _numbered(contacts)
        shape = _shape_of(subject, shapes)
        places: Mapping[str, tuple[object, object] | None] = {}
        if shape and shape.rows:
            numbers = electrodes[_grid_name(shape, subject, electrodes)]
            places = {label: shape.place(number) for label, number in numbers.items()}
        elif not shape and (large := _may_be_grids(electrodes)):
            places = {label: (FILL_IN, FILL_IN) for each in large.values() for label in each}
            open_grids[_ranges(large)].append(subject)
        names = {label: name for name, numbers in electrodes.items() for label in numbers}
        for label in contacts:
            row, column = places.get(label) or ("", "")
            cells = {"row": row, "column": column, "group": names.get(label, "")}
            rows.append({"subject": subject, "channel": label, **cells})
        placed = [label for label in contacts if places.get(label)] if shape else []
        remarks[_describe(contacts, left_out, electrodes, placed, shape)].append(subject)
    for text, subjects in remarks.items():
        owner = "The files have" if is_draft else f"Subject {shorten(subjects, 3)} has"
        notes.append(f"{owner} {text}")
        if len(subjects) > 1 and design.bids is None:
            notes[-1] += " If these are one patient, say so with --subject NAME."
    if open_grids:
        questions.append(_question(open_grids, has_several=len(files) > 1))
    return rows or [dict.fromkeys(["subject", "channel", "row", "column"], FILL_IN)]


def _contacts(headers: Sequence[Header]) -> tuple[list[str], list[str]]:
    """Return the contacts that all of a patient's files have, and the other channels.

    Stated types say what is a contact. Else, if most channels are numbered series, the others
    (such as Fz or E) are none.
    """
    recording, channels = headers[0].open().recording, headers[0].channels
    types = dict(zip(recording.labels, recording.channel_types, strict=True))
    contacts = [label for label in channels if types.get(label) in INTRACRANIAL]
    if not contacts:
        stems = {label: split_name(label)[0].upper() for label in channels}
        sizes = Counter(stems.values())
        in_series = [label for label in channels if sizes[stems[label]] >= SHAFT_CONTACTS]
        is_implant = 2 * len(in_series) > len(channels) and not all(map(is_scalp_site, channels))
        contacts = in_series if is_implant else list(channels)
    shared = set.intersection(*({*map(channel_key, header.channels)} for header in headers))
    contacts = [label for label in contacts if channel_key(label) in shared]
    return contacts, [label for label in recording.labels if label not in contacts]


def _numbered(contacts: Sequence[str]) -> Electrodes:
    """Group the contacts by the name before their number."""
    electrodes: dict[str, dict[str, int]] = defaultdict(dict)
    for label in contacts:
        name, number = split_name(label)
        if number is not None:
            electrodes[name.upper().removeprefix("POL ")][label] = number  # Nihon Kohden's prefix
    for numbers in electrodes.values():
        if 0 in numbers.values():  # counted from 0
            numbers.update({label: number + 1 for label, number in numbers.items()})
    return dict(electrodes)


def _may_be_grids(electrodes: Electrodes) -> Electrodes:
    return {name: each for name, each in electrodes.items() if len(each) > LONGEST_STRIP}


def _shape_of(subject: str, shapes: Sequence[Shape]) -> Shape | None:
    """Return the patient's own `--grid`, or else the one for everyone."""
    own = [shape for shape in shapes if shape.subject == subject]
    fitting = own or [shape for shape in shapes if not shape.subject]
    if len(fitting) > 1:
        raise InputError(
            f"--grid {fitting[0].text} and {fitting[1].text} are both for one patient, and only "
            "one grid can have rows and columns. Choose it; the other's contacts are analysed too."
        )
    return fitting[0] if fitting else None


def _grid_name(shape: Shape, subject: str, electrodes: Electrodes) -> str:
    """Return the electrode that the shape is of: the named one, or else the only large one."""
    large = _may_be_grids(electrodes) or electrodes
    name = next(iter(large)) if shape.name is None and len(large) == 1 else shape.name
    has = f"--grid {shape.text}: {'a file' if subject == FILL_IN else subject} has"
    if not electrodes:
        raise InputError(f"{has} no numbered contacts. Give rows and columns in the sheet.")
    if name is None or name.upper() not in electrodes:
        example = f"{next(iter(large))}={shape.rows}x{shape.columns}"
        raise InputError(f"{has} {_ranges(electrodes)}. Name the grid, as in --grid {example}.")
    name = name.upper()
    numbers, size = list(electrodes[name].values()), shape.rows * shape.columns
    # Unnamed columns may go on past the grid, but G65 is a contact of G. Bad contacts may be
    # missing, but hardly a whole last row.
    is_over = max(numbers) > size and bool(name)
    if is_over or max(numbers) <= size - shape.columns or len(set(numbers)) < len(numbers):
        raise InputError(
            f"{has} {_ranges({name: electrodes[name]})}, which do not number a grid of {size}. "
            "Correct the shape, or leave out --grid and give rows and columns in the sheet."
        )
    return name


def _ranges(electrodes: Electrodes) -> str:
    ends = (sorted(numbers, key=numbers.__getitem__) for numbers in electrodes.values())
    return shorten([" to ".join(dict.fromkeys([each[0], each[-1]])) for each in ends], 8)


def _describe(
    contacts: Sequence[str],
    left_out: Sequence[str],
    electrodes: Electrodes,
    placed: Sequence[str],
    shape: Shape | None,
) -> str:
    """Return the end of a sentence on a patient's contacts, and what the sheet makes of them."""
    is_numbered = sum(map(len, electrodes.values())) == len(contacts)
    listed = _ranges(electrodes) if is_numbered else list_channels(contacts)
    text = f"{len(contacts)} contacts: {listed or 'their files share none'}."
    if shape and placed:
        text += (
            f" Contacts {placed[0]} to {placed[-1]} form a grid of {shape.rows} rows and "
            f"{shape.columns} columns, numbered along each row."
        )
        if len(placed) < len(contacts):
            text += " The others have no row and column; delete any that is not in the brain."
    elif not shape and not _may_be_grids(electrodes):
        text += " None is taken for a grid; --grid or the sheet's `row` and `column` give one."
    if left_out:
        text += f" Left out as no contact, bad, or not in each file: {list_channels(left_out, 6)}."
    if len(contacts) > MAX_ELECTRODES:
        text += f" Keep at most {MAX_ELECTRODES} in the sheet."
    return text


def _question(open_grids: Mapping[str, Sequence[str]], has_several: bool) -> str:
    lines = ["Which contacts form a grid, and of what shape? That is never guessed. It could be:"]
    for ranges, subjects in open_grids.items():
        lines.append(f"  {ranges}{f' of {shorten(subjects, 3)}' if has_several else ''}")
    lines.append(
        "Give rows x columns, where the numbers count along each row, as in --grid 4x5. Among "
        "several electrodes, name it: --grid G=4x5. For strips and depth electrodes alone, write "
        "--grid none, or empty their cells."
    )
    if has_several:
        lines[-1] += " Where patients differ, give one for each: --grid SUBJECT:G=4x5."
    return "\n".join(lines)
