"""Turn the sheets of recordings and of electrodes into sources and patients."""

from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.names import natural_order
from eeginfo.core.sheet import Row, parse_number
from eeginfo.errors import Problem, shorten
from eeginfo.planning.rows import SheetReader, bounded
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.source import Source
from eeginfo.studies.triplets.grid import Electrode, Patient
from eeginfo.studies.triplets.settings import TripletsSettings

YES = {"1", "1.0", "1,0", "true", "yes", "y", "x", "wahr"}
NO = {"0", "0.0", "0,0", "false", "no", "n", "falsch"}
MAX_ELECTRODES = 256
MAX_GRID_SIDE = 1000


def read_patients(
    reader: SheetReader, settings: TripletsSettings
) -> tuple[list[Source], list[Patient]]:
    findings = reader.findings
    rows = reader.rows(["subject", "path"], ["outcome"])
    sources = {reader.source(row, row.place, settings.annotation): row for row in rows}
    reader.check_shared_files(sources, "is listed twice for one subject.", "Keep one row.")
    if not settings.electrodes:
        findings.problems.append(
            "triplets.electrodes must name a sheet with the columns subject, channel, row, column."
        )
        return [], []

    path = Path(settings.electrodes).expanduser()
    contacts = reader.rows_of(path, ["subject", "channel", "row", "column"], ["resected"])
    patients = []
    for subject in sorted({row.cells["subject"] for row in rows}, key=natural_order):
        outcomes = {row.cells.get("outcome", "") for row in rows if row.cells["subject"] == subject}
        outcomes.discard("")
        if len(outcomes) > 1:
            findings.problems.append(
                Problem(
                    "several_outcomes",
                    f"subject {subject} has the outcomes {shorten(sorted(outcomes))}.",
                    "Keep one.",
                    place=str(reader.path),
                )
            )
        own = [row for row in contacts if row.cells["subject"] == subject]
        if contacts and not 3 <= len(own) <= MAX_ELECTRODES:
            findings.problems.append(
                Problem(
                    "electrode_count",
                    f"subject {subject} has {len(own)} electrodes, and needs 3 to "
                    f"{MAX_ELECTRODES}.",
                    place=str(path),
                )
            )
        patients.append(
            Patient(subject, min(outcomes, default=""), _electrodes(path, own, findings))
        )
    return bounded(list(sources), list(sources)), patients


def _electrodes(path: Path, rows: list[Row], findings: Findings) -> list[Electrode]:
    labelled = any(row.cells.get("resected", "").lower() in YES | NO for row in rows)
    by_place: dict[tuple[int, int], Electrode] = {}
    by_name: dict[str, Row] = {}
    for row in rows:
        channel, mark = row.cells["channel"], row.cells.get("resected", "").lower()
        place, faults = _place(row), []
        if place is None:
            faults.append(
                Problem(
                    "bad_position",
                    f"row and column must be whole numbers from 0 to {MAX_GRID_SIDE}.",
                )
            )
        elif place in by_place:
            faults.append(
                Problem(
                    "shared_position",
                    f"electrodes {by_place[place].channel} and {channel} are at one position (row "
                    f"{place[0]}, column {place[1]}).",
                    "Correct one.",
                )
            )
        else:
            by_place[place] = Electrode(channel, *place, mark in YES if labelled else None)
        if (first := by_name.setdefault(channel_key(channel), row)) is not row:
            faults.append(
                Problem(
                    "electrode_twice",
                    f"electrode {channel} is a duplicate of {first.place}.",
                    "Keep one.",
                )
            )
        if mark not in YES | NO | {""} and (labelled or mark not in ("na", "n/a")):
            faults.append(
                Problem(
                    "bad_resected",
                    f"resected is '{row.cells['resected']}'.",
                    "It must be 1 or 0, yes or no.",
                )
            )
        findings.problems += [fault.at(f"{path}, {row.place}") for fault in faults]
    return [by_place[place] for place in sorted(by_place)]


def _place(row: Row) -> tuple[int, int] | None:
    try:
        first, second = (parse_number(row.cells[column]) for column in ("row", "column"))
    except ValueError:
        return None
    if first is None or second is None or not {first, second} <= set(range(MAX_GRID_SIDE + 1)):
        return None
    return int(first), int(second)
