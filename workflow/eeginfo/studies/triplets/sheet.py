"""Turn the sheets of recordings and of electrodes into sources and patients."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.names import natural_order
from eeginfo.core.sheet import MISSING, Row, parse_number
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.planning.sheet_reader import SheetReader, file_order, with_stop_times
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.source import Source
from eeginfo.studies.triplets.bids_contacts import listed_contacts, stated_electrodes
from eeginfo.studies.triplets.grid import (
    MAX_ELECTRODES,
    MAX_GRID_SIDE,
    MIN_ELECTRODES,
    NO,
    YES,
    Electrode,
    Patient,
    split_name,
)
from eeginfo.studies.triplets.settings import TripletsSettings

SHEET_NEEDED = (
    "triplets.electrodes must name a sheet with the columns subject and channel, and for a grid "
    "also row and column."
)


def read_patients(
    reader: SheetReader, settings: TripletsSettings, rows: list[Row] | None = None
) -> tuple[list[Source], list[Patient]]:
    """Return the recordings, and each patient who is not dropped, with outcome and electrodes.

    `rows` are those of the sheet of recordings, if they have been read.
    """
    findings = reader.findings
    if rows is None:
        rows = reader.rows(["subject", "path"], ["outcome"])
    sources = {reader.source(row, row.place, settings.annotation): row for row in rows}
    reader.check_shared_files(sources, "is listed twice for one subject.", "Keep one row.")
    electrode_rows = []
    if settings.electrodes:
        path = Path(settings.electrodes).expanduser()
        optional = ["row", "column", "resected", "group"]
        electrode_rows = reader.read_rows(path, ["subject", "channel"], optional)

    patients, unknown = [], []
    staying = [source for source, row in sources.items() if not reader.is_dropped(row)]
    for subject in sorted({source.subject for source in staying}, key=natural_order):
        files = sorted((each for each in staying if each.subject == subject), key=file_order)
        outcome = _outcome(reader, subject, [sources[file] for file in files])
        try:
            if settings.electrodes:
                electrodes = _from_sheet(electrode_rows, files, settings, findings)
            else:
                electrodes = _from_bids(files, settings, findings)
                if not electrodes:
                    unknown.append(subject)
        except InputError as error:
            findings.problems += error.details
            electrodes = []
        patients.append(Patient(subject, outcome, sorted(electrodes, key=_contact_order)))
    if unknown:
        findings.problems.append(
            f"{SHEET_NEEDED} It is needed for subject {shorten(unknown)}, whose good contacts no "
            "BIDS channels.tsv lists with the type ECOG, SEEG or DBS."
        )
    return with_stop_times(list(sources), list(sources)), patients


def _outcome(reader: SheetReader, subject: str, rows: Sequence[Row]) -> str:
    outcomes = {row.cells.get("outcome", "") for row in rows} - {""}
    if len(outcomes) > 1:
        cause = f"subject {subject} has the outcomes {shorten(sorted(outcomes))}."
        problem = Problem("several_outcomes", cause, "Keep one.", place=str(reader.path))
        reader.findings.problems.append(problem)
    return min(outcomes, default="")


def _from_bids(
    files: Sequence[Source], settings: TripletsSettings, findings: Findings
) -> list[Electrode]:
    channels = listed_contacts(files, settings, findings)
    if channels:
        fix = "Choose their contacts in a sheet `triplets.electrodes`."
        findings.problems += _count_problems(files[0].subject, len(channels), fix, files[0].path)
    return stated_electrodes(files, channels, settings, findings)


def _from_sheet(
    all_rows: Sequence[Row], files: Sequence[Source], settings: TripletsSettings, findings: Findings
) -> list[Electrode]:
    """Return a patient's electrodes. If the sheet places none of them, BIDS may."""
    subject, path = files[0].subject, Path(str(settings.electrodes)).expanduser()
    rows = [row for row in all_rows if row.cells["subject"] == subject]
    if all_rows:
        findings.problems += _count_problems(subject, len(rows), "", str(path))
    electrodes = _electrodes(path, rows, findings)
    if any(electrode.row is not None for electrode in electrodes):
        return electrodes
    stated = stated_electrodes(files, [each.channel for each in electrodes], settings, findings)
    return [
        replace(
            bids,
            resected=bids.resected if listed.resected is None else listed.resected,
            group=listed.group or bids.group,
        )
        for listed, bids in zip(electrodes, stated, strict=True)
    ]


def _count_problems(subject: str, count: int, fix: str, place: str) -> list[Problem]:
    if MIN_ELECTRODES <= count <= MAX_ELECTRODES:
        return []
    cause = (
        f"subject {subject} has {count} electrodes, and needs {MIN_ELECTRODES} to {MAX_ELECTRODES}."
    )
    return [Problem("electrode_count", cause, fix, place)]


def _contact_order(electrode: Electrode) -> tuple[object, ...]:
    """Sort the grid by row and column, and after it the other contacts by electrode and name."""
    if electrode.row is not None:
        return 0, electrode.row, electrode.column
    group = electrode.group or split_name(electrode.channel)[0]
    return 1, natural_order(group), natural_order(electrode.channel)


def _electrodes(path: Path, rows: list[Row], findings: Findings) -> list[Electrode]:
    """Return one patient's electrodes, and report faulty rows."""
    labelled = any(row.cells.get("resected", "").lower() in YES | NO for row in rows)
    electrodes = []
    by_position: dict[tuple[int, int], str] = {}
    by_name: dict[str, Row] = {}
    for row in rows:
        channel = row.cells["channel"]
        label = row.cells.get("resected", "").lower()
        group = row.cells.get("group", "")
        electrode = Electrode(
            channel,
            row=None,
            column=None,
            resected=label in YES if labelled else None,
            group="" if group.casefold() in MISSING else group,
        )
        position = _position(row)
        problems = []
        if all(row.cells.get(name, "").casefold() in MISSING for name in ("row", "column")):
            electrodes.append(electrode)
        elif position is None:
            problems.append(
                Problem(
                    "bad_position",
                    f"row and column must be whole numbers from 0 to {MAX_GRID_SIDE}.",
                    "Leave both empty for a contact that is not on a grid.",
                )
            )
        elif position in by_position:
            problems.append(
                Problem(
                    "shared_position",
                    f"electrodes {by_position[position]} and {channel} are at one "
                    f"position (row {position[0]}, column {position[1]}).",
                    "Correct one.",
                )
            )
        else:
            by_position[position] = channel
            electrodes.append(replace(electrode, row=position[0], column=position[1]))
        first = by_name.setdefault(channel_key(channel), row)
        if first is not row:
            problems.append(
                Problem(
                    "electrode_twice",
                    f"electrode {channel} is a duplicate of {first.place}.",
                    "Keep one.",
                )
            )
        # NA is allowed only for a patient without any labels.
        blank = {""} if labelled else {"", "na", "n/a"}
        if label not in YES | NO | blank:
            problems.append(
                Problem(
                    "bad_resected",
                    f"resected is '{row.cells['resected']}'.",
                    "It must be 1 or 0, yes or no.",
                )
            )
        findings.problems += [problem.at(f"{path}, {row.place}") for problem in problems]
    return electrodes


def _position(row: Row) -> tuple[int, int] | None:
    """Return an electrode's row and column, or None unless both are whole numbers in range."""
    try:
        grid_row, grid_column = (
            parse_number(row.cells.get(name, "")) for name in ("row", "column")
        )
    except ValueError:
        return None
    if grid_row is None or grid_column is None:
        return None
    if not {grid_row, grid_column} <= set(range(MAX_GRID_SIDE + 1)):
        return None
    return int(grid_row), int(grid_column)
