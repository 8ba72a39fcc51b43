"""Draft the triplets' sheet of electrodes from the contacts' names and from `--grid`."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from eeginfo.cli.init.design import Design
from eeginfo.cli.init.headers import Header, Headers
from eeginfo.cli.init.prompt import answers, is_terminal
from eeginfo.core.findings import Findings
from eeginfo.core.records import from_mapping
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError, shorten
from eeginfo.planning.config import default_config
from eeginfo.recordings.io.channel_types import INTRACRANIAL, SHAFT_CONTACTS
from eeginfo.recordings.io.labels import channel_key, is_scalp_site, list_channels
from eeginfo.studies.triplets.bids_contacts import stated_electrodes
from eeginfo.studies.triplets.grid import Electrode, split_name
from eeginfo.studies.triplets.settings import TripletsSettings

SHAPE = re.compile(r"(?:(.+):)?(?:(?:(.*)=)?([1-9]\d{0,2}) ?[x×] ?([1-9]\d{0,2})|none)", re.I)
# An electrode with more contacts may well be a grid, so the user is asked.
LONGEST_STRIP = 8
DEPTH_TYPES = ("seeg", "dbs")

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


@dataclass(frozen=True)
class Implant:
    """One patient's contacts, and the other channels of their files.

    `depth` are the contacts that a file calls those of a depth electrode. `stated` has what BIDS
    says of each contact, and is empty for other data.
    """

    contacts: Sequence[str]
    left_out: Sequence[str]
    depth: Sequence[str]
    stated: Sequence[Electrode] = ()

    @property
    def electrodes(self) -> Electrodes:
        return _numbered(self.contacts)

    @property
    def possible_grids(self) -> Electrodes:
        """The electrodes with more contacts than a strip has, unless BIDS tells where they lie."""
        if any(each.row is not None for each in self.stated):
            return {}
        located = [each.channel for each in self.stated if each.position_x or each.position_y]
        unknown = _numbered([c for c in self.contacts if c not in [*self.depth, *located]])
        return {name: each for name, each in unknown.items() if len(each) > LONGEST_STRIP}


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
    is_draft = FILL_IN in files
    if unknown := [s for s in shapes if s.subject and s.subject not in files and not is_draft]:
        raise InputError(f"--grid {unknown[0].text}: the subjects are {shorten(list(files))}.")

    rows: list[Row] = []
    needs_sheet = design.bids is None or not all(f[0].is_intracranial for f in files.values())
    # After another question the command is repeated, and a typed answer would be lost.
    may_prompt = is_terminal() and not questions
    # Patients with the same contacts share a note and a question.
    remarks: dict[str, list[str]] = defaultdict(list)
    open_grids: dict[str, list[str]] = defaultdict(list)
    for subject, of_subject in files.items():
        implant = _read_implant(of_subject[:1] if is_draft else of_subject)
        shape = _shape_of(subject, shapes, implant)
        if not shape and implant.possible_grids and may_prompt:
            shape = _typed_shape(subject, implant)
        places: Mapping[str, tuple[object, object] | None] = {}
        if shape and shape.rows:
            numbers = implant.electrodes[_grid_name(shape, subject, implant)]
            places = {label: shape.place(number) for label, number in numbers.items()}
        elif not shape and (large := implant.possible_grids):
            places = {label: (FILL_IN, FILL_IN) for each in large.values() for label in each}
            open_grids[_ranges(large)].append(subject)
        needs_sheet |= bool(places)
        names = {label: name for name, numbers in implant.electrodes.items() for label in numbers}
        names |= {each.channel: each.group for each in implant.stated if each.group}
        for label in implant.contacts:
            row, column = places.get(label) or ("", "")
            cells = {"row": row, "column": column, "group": names.get(label, "")}
            rows.append({"subject": subject, "channel": label, **cells})
        placed = [label for label in implant.contacts if places.get(label)] if shape else []
        remarks[_describe(implant, placed, shape)].append(subject)
    for text, subjects in remarks.items():
        owner = "The first file has" if is_draft else f"Subject {shorten(subjects, 3)} has"
        notes.append(f"{owner} {text}")
        if len(subjects) > 1 and design.bids is None:
            notes[-1] += " If these are one patient, say so with --subject NAME."
    if open_grids:
        questions.append(_question(open_grids, has_several=len(files) > 1))
    if not needs_sheet:
        return []
    return rows or [dict.fromkeys(["subject", "channel", "row", "column"], FILL_IN)]


def _read_implant(headers: Sequence[Header]) -> Implant:
    """Return the contacts that all of a patient's files have.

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
    left_out = [label for label in recording.labels if label not in contacts]
    implant = Implant(contacts, left_out, [c for c in contacts if types.get(c) in DEPTH_TYPES])
    if not headers[0].source.bids:
        return implant
    section = default_config()["triplets"]
    settings = from_mapping(TripletsSettings, section | {"analysis": section})
    sources = [header.source for header in headers]
    return replace(implant, stated=stated_electrodes(sources, contacts, settings, Findings()))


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


def _shape_of(subject: str, shapes: Sequence[Shape], implant: Implant) -> Shape | None:
    """Return the patient's own `--grid`, or else the one for everyone whose files leave it open."""
    own = [shape for shape in shapes if shape.subject == subject]
    is_depth = len(implant.depth) == len(implant.contacts)
    is_stated = is_depth or any(each.row is not None for each in implant.stated)
    fitting = own or [shape for shape in shapes if not shape.subject and not is_stated]
    if len(fitting) > 1:
        raise InputError(
            f"--grid {fitting[0].text} and {fitting[1].text} are both for one patient, and only "
            "one grid can have rows and columns. Choose it; the other's contacts are analysed too."
        )
    return fitting[0] if fitting else None


def _grid_name(shape: Shape, subject: str, implant: Implant) -> str:
    """Return the electrode that the shape is of: the named one, or else the only large one."""
    electrodes = implant.electrodes
    long = {name: each for name, each in electrodes.items() if len(each) > LONGEST_STRIP}
    large = implant.possible_grids or long or electrodes
    name = next(iter(large)) if shape.name is None and len(large) == 1 else shape.name
    has = f"--grid {shape.text}: {'a file' if subject == FILL_IN else subject} has"
    if not electrodes:
        raise InputError(f"{has} no numbered contacts. Give rows and columns in the sheet.")
    if name is None or name.upper() not in electrodes:
        example = f"{next(iter(large))}={shape.rows}x{shape.columns}"
        raise InputError(
            f"{has} {_ranges(electrodes)}. Name the grid, as in --grid {example}, or say that "
            f"there is none with --grid {subject}:none."
        )
    name = name.upper()
    numbers, size = list(electrodes[name].values()), shape.rows * shape.columns
    # Unnamed columns may go on past the grid, but G65 is a contact of G. Bad contacts may be
    # missing, but hardly a whole last row.
    is_over = max(numbers) > size and bool(name)
    if is_over or max(numbers) <= size - shape.columns or len(set(numbers)) < len(numbers):
        raise InputError(
            f"{has} {_ranges({name: electrodes[name]})}, which do not number a grid of {size}. "
            "Correct the shape, give each patient's as in --grid SUBJECT:4x5, or leave out --grid "
            "and give rows and columns in the sheet."
        )
    return name


def _ranges(electrodes: Electrodes) -> str:
    ends = (sorted(numbers, key=numbers.__getitem__) for numbers in electrodes.values())
    return shorten([" to ".join(dict.fromkeys([each[0], each[-1]])) for each in ends], 8)


def _describe(implant: Implant, placed: Sequence[str], shape: Shape | None) -> str:
    """Return the end of a sentence on a patient's contacts, and what the sheet makes of them."""
    contacts, electrodes = implant.contacts, implant.electrodes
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
    elif by_bids := [each.channel for each in implant.stated if each.row is not None]:
        text += f" By the BIDS table of electrodes, {_ranges(_numbered(by_bids))} form a grid."
    elif not shape and not implant.possible_grids:
        text += " None is taken for a grid; --grid or the sheet's `row` and `column` give one."
    if left_out := implant.left_out:
        text += f" Left out as no contact, bad, or not in each file: {list_channels(left_out, 6)}."
    return text


def _typed_shape(subject: str, implant: Implant) -> Shape | None:
    """Ask on the terminal until a shape fits, or the user gives none."""
    grids = implant.possible_grids
    example = "4x5" if len(grids) == 1 else f"{next(iter(grids))}=4x5"
    print(f"Subject {subject} has {_ranges(grids)}. Is there a grid, and of what shape?")
    prompt = (
        f"Type rows x columns, where the numbers count along each row, as in {example}; none for "
        "strips and depth electrodes; or nothing to fill in a sheet: "
    )
    for answer in answers(prompt):
        try:
            shape = Shape.parse(answer)
            if shape.rows:
                _grid_name(shape, subject, implant)
        except InputError as error:
            print(error)
        else:
            return shape
    return None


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
