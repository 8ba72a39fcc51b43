"""Turn the sheets of recordings and of electrodes into sources and patients."""

from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.names import natural_order
from eeginfo.core.sheet import Row, parse_number
from eeginfo.errors import Problem, shorten
from eeginfo.planning.sheet_reader import SheetReader, with_stop_times
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.source import Source
from eeginfo.studies.triplets.grid import MAX_ELECTRODES, MIN_ELECTRODES, Electrode, Patient
from eeginfo.studies.triplets.settings import TripletsSettings

YES = {"1", "1.0", "1,0", "true", "yes", "y", "x", "wahr"}
NO = {"0", "0.0", "0,0", "false", "no", "n", "falsch"}
MAX_GRID_SIDE = 1000


def read_patients(
    reader: SheetReader, settings: TripletsSettings
) -> tuple[list[Source], list[Patient]]:
    """Return the recordings, and each patient who is not dropped, with outcome and electrodes."""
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
    all_electrode_rows = reader.read_rows(
        path, ["subject", "channel", "row", "column"], ["resected"]
    )
    patients = []
    rows = [row for row in rows if not reader.is_dropped(row)]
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
        electrode_rows = [row for row in all_electrode_rows if row.cells["subject"] == subject]
        if all_electrode_rows and not MIN_ELECTRODES <= len(electrode_rows) <= MAX_ELECTRODES:
            findings.problems.append(
                Problem(
                    "electrode_count",
                    f"subject {subject} has {len(electrode_rows)} electrodes, and needs "
                    f"{MIN_ELECTRODES} to {MAX_ELECTRODES}.",
                    place=str(path),
                )
            )
        patients.append(
            Patient(subject, min(outcomes, default=""), _electrodes(path, electrode_rows, findings))
        )
    return with_stop_times(list(sources), list(sources)), patients


def _electrodes(path: Path, rows: list[Row], findings: Findings) -> list[Electrode]:
    """Return one patient's electrodes, sorted by row and column, and report faulty rows."""
    labelled = any(row.cells.get("resected", "").lower() in YES | NO for row in rows)
    by_position: dict[tuple[int, int], Electrode] = {}
    by_name: dict[str, Row] = {}
    for row in rows:
        channel = row.cells["channel"]
        label = row.cells.get("resected", "").lower()
        position = _position(row)
        problems = []
        if position is None:
            problems.append(
                Problem(
                    "bad_position",
                    f"row and column must be whole numbers from 0 to {MAX_GRID_SIDE}.",
                )
            )
        elif position in by_position:
            problems.append(
                Problem(
                    "shared_position",
                    f"electrodes {by_position[position].channel} and {channel} are at one "
                    f"position (row {position[0]}, column {position[1]}).",
                    "Correct one.",
                )
            )
        else:
            by_position[position] = Electrode(
                channel, *position, label in YES if labelled else None
            )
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
    return [by_position[position] for position in sorted(by_position)]


def _position(row: Row) -> tuple[int, int] | None:
    """Return an electrode's row and column, or None unless both are whole numbers in range."""
    try:
        grid_row, grid_column = (parse_number(row.cells[column]) for column in ("row", "column"))
    except ValueError:
        return None
    if grid_row is None or grid_column is None:
        return None
    if not {grid_row, grid_column} <= set(range(MAX_GRID_SIDE + 1)):
        return None
    return int(grid_row), int(grid_column)
