"""The positions in a BIDS data set's electrodes.tsv, in the frame of its coordsystem.json."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.core.sheet import parse_number
from eeginfo.core.text import read_json
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.frames import HEAD, UNSTATED, Positions, from_axes, from_landmarks
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.io.sidecars import electrode_files, named_rows

METRES_PER = {"m": 1, "cm": 1e-2, "mm": 1e-3}
# The BIDS coordinate systems, by the directions of their x, y and z axes.
SYSTEMS = {
    "ALS": re.compile(r"ctf|4dbti|kityokogawa|eeglab", re.I),
    "RAS": re.compile(r"captrak|elekta|neuromag|chieti|mni|icbm|fs|acpc|scanras|talairach", re.I),
}
DESCRIBED_AXES = re.compile(r"\b(RAS|ALS|LPS|LAS|ARS|PRS)\b")


def describe_positions(recording: Recording, path: Path, code_page: str | None) -> None:
    """Replace the file's electrode positions with those in electrodes.tsv.

    A recording without scalp EEG is left alone, since intracranial contacts are not on the scalp.
    """
    files = electrode_files(path)
    if not files or "eeg" not in recording.kinds:
        return
    table, *systems = files
    labels = {channel_key(label): label for label in recording.labels}
    positions = {}
    for row in named_rows(table, code_page):
        try:
            coordinates = [parse_number(row.get(axis, "")) for axis in "xyz"]
        except ValueError as reason:
            raise InputError(
                Problem(
                    "bad_coordinate", f"a coordinate of {row['name']} {reason}.", place=str(table)
                )
            ) from reason
        known = [number for number in coordinates if number is not None]
        if len(known) == 3 and any(known) and channel_key(row["name"]) in labels:
            positions[labels[channel_key(row["name"])]] = known
    if positions:
        fields = read_json(systems[0]) if systems else {}
        positions, recording.frame = _on_the_head(positions, fields, table.name)
        metres = METRES_PER.get(str(fields.get("EEGCoordinateUnits")), 1)
        recording.positions = {
            label: [metres * coordinate for coordinate in xyz] for label, xyz in positions.items()
        }


def _on_the_head(
    positions: Positions, fields: dict[str, Any], file_name: str
) -> tuple[Positions, str]:
    """Return the positions in the head frame, and HEAD; or unchanged, and UNSTATED.

    The axes come from the name of the coordinate system, or else from the fiducials, or else from a
    code such as "RAS" in the system's description. `fields` are those of coordsystem.json.
    """
    space = re.search(r"space-([^_]+)", file_name)
    system = str(fields.get("EEGCoordinateSystem") or (space[1] if space else ""))
    for axes, names in SYSTEMS.items():
        if names.match(system):
            return from_axes(positions, axes), HEAD
    if str(fields.get("AnatomicalLandmarkCoordinateSystem", system)) == system:
        with (
            suppress(KeyError, TypeError, ValueError, FloatingPointError),
            np.errstate(all="raise"),
        ):
            return from_landmarks(positions, fields["AnatomicalLandmarkCoordinates"]), HEAD
    if described := DESCRIBED_AXES.search(
        f"{system} {fields.get('EEGCoordinateSystemDescription')}"
    ):
        return from_axes(positions, described[1]), HEAD
    return positions, UNSTATED
