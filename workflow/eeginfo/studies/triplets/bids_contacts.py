"""Read a patient's contacts from the channels.tsv and electrodes.tsv of their recordings."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eeginfo.core.findings import Findings
from eeginfo.core.sheet import parse_number
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.planning.decision_precedence import decided_channels
from eeginfo.planning.settings import StudySettings
from eeginfo.recordings.decisions import KEEP
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.io.sidecars import electrode_files, nearest_sidecar, read_named_rows
from eeginfo.recordings.source import Source
from eeginfo.studies.triplets.grid import MAX_GRID_SIDE, NO, YES, Electrode, split_name
from eeginfo.studies.triplets.grid_layout import grid_places

# The rows of a BIDS table, by the `channel_key` of their names after `rename`.
Rows = dict[str, dict[str, str]]

DEPTH_TYPES = ("SEEG", "DBS")
CONTACT_TYPES = ("ECOG", *DEPTH_TYPES)
DIMENSION = re.compile(r"\[?\s*(\d+)\s*[x×]\s*(\d+)\s*\]?", re.I)
# If a smaller share of a group has coordinates, a wrong layout can fit them by chance.
MIN_LOCATED = 0.75
OWN_SHEET = "to state a grid yourself, give rows and columns in a sheet `triplets.electrodes`"


def listed_contacts(
    sources: Sequence[Source], settings: StudySettings, findings: Findings
) -> list[str]:
    """Return the intracranial channels that are listed, and good, in all of a patient's files."""
    subject = sources[0].subject
    excluded = set(map(channel_key, settings.exclude_channels))
    tables = [_channel_rows(source, settings.rename) for source in sources]
    names = {
        key: row["name"]
        for table in tables
        for key, row in table.items()
        if row.get("type", "").upper() in CONTACT_TYPES and key not in excluded
    }
    marked = {
        key
        for source, table in zip(sources, tables, strict=True)
        for key, row in table.items()
        if row.get("status", "").lower() == "bad"
        and key not in decided_channels(source, KEEP, settings.rename)
    }
    unshared = {key for table in tables if table for key in names.keys() - table.keys()}
    for kind, keys, cause in (
        ("contact_marked_bad", marked, "is marked bad in a channels.tsv"),
        ("contact_unshared", unshared - marked, "is missing from a channels.tsv"),
    ):
        if lost := [name for key, name in names.items() if key in keys]:
            findings.warn(
                kind,
                f"contact {shorten(lost, 8)} of subject {subject} {cause}, and is left out of all "
                "their files",
            )
    return [name for key, name in names.items() if key not in marked | unshared]


def stated_electrodes(
    sources: Sequence[Source], channels: Sequence[str], settings: StudySettings, findings: Findings
) -> list[Electrode]:
    """Return these contacts with the group, coordinates, place and label that BIDS states."""
    subject = sources[0].subject
    tables = [_electrode_rows(source, settings.rename) for source in sources]
    rows: Rows = {}
    for table in reversed([*tables, *(_channel_rows(each, settings.rename) for each in sources)]):
        for key, row in table.items():
            rows[key] = rows.get(key, {}) | {name: cell for name, cell in row.items() if cell}
    keys = list(map(channel_key, channels))
    moved = [
        name
        for name, key in zip(channels, keys, strict=True)
        if len({_coordinates(table[key]) for table in tables if key in table}) > 1
    ]
    if moved:
        findings.warn(
            "positions_differ",
            f"the files of subject {subject} state different positions for contact "
            f"{shorten(moved)}. It is taken for one contact, at the first position",
            "if these are two implants, analyse each apart with `bids: {session: ...}`",
        )
    places = _places(subject, rows, set(keys), findings)
    labels = [rows.get(key, {}).get("resected", "").lower() for key in keys]
    unclear = sorted(set(labels) - YES - NO - {""})
    if unclear:
        findings.warn(
            "resected_unclear",
            f"the BIDS column resected of subject {subject} has the value {shorten(unclear)}, "
            "which is neither yes nor no, so that column is not used",
            "state the resection as 1 or 0, there or in a sheet `triplets.electrodes`",
        )
    is_labelled = any(labels) and not unclear
    electrodes = []
    for name, key, label in zip(channels, keys, labels, strict=True):
        row = rows.get(key, {})
        x, y, z = _coordinates(row)
        resected = label in YES if is_labelled else None
        electrode = Electrode(name, None, None, resected, row.get("group", ""), x, y, z)
        if key in places:
            electrode = replace(electrode, row=places[key][0], column=places[key][1])
        electrodes.append(electrode)
    return electrodes


def _channel_rows(source: Source, rename: Mapping[str, str]) -> Rows:
    """Return the rows of channels.tsv. `signal` repeats `type`, which electrodes.tsv also has."""
    rows = _rows(nearest_sidecar(Path(source.path), "channels.tsv"), source, rename)
    return {key: row | {"signal": row.get("type", "").upper()} for key, row in rows.items()}


def _electrode_rows(source: Source, rename: Mapping[str, str]) -> Rows:
    table = next(iter(electrode_files(Path(source.path))), None)
    rows = _rows(table, source, rename)
    for row in rows.values():
        try:
            _coordinates(row)
        except ValueError as reason:
            cause = f"a coordinate of {row['name']} {reason}."
            raise InputError(Problem("bad_coordinate", cause, place=str(table))) from reason
    return rows


def _rows(table: Path | None, source: Source, rename: Mapping[str, str]) -> Rows:
    """Return a table's rows. `name` is that after `rename`, and `label` the table's own."""
    new_names = {channel_key(old): new for old, new in rename.items()}
    rows = {}
    for row in read_named_rows(table, source.code_page):
        if name := new_names.get(channel_key(row["name"]), row["name"]):
            rows[channel_key(name)] = row | {"name": name, "label": row["name"]}
    return rows


def _coordinates(row: Mapping[str, str]) -> tuple[float | None, ...]:
    """Return x, y and z. Positions on a photograph have no z."""
    return tuple(parse_number(row.get(axis, "")) for axis in "xyz")


def _places(
    subject: str, rows: Rows, analysed: set[str], findings: Findings
) -> dict[str, tuple[int, int]]:
    """Return the row and column of each contact of the patient's largest grid, by its key."""
    groups: dict[str, Rows] = defaultdict(dict)
    for key, row in rows.items():
        groups[row.get("group") or split_name(row["label"])[0]][key] = row
    grids = {}
    for name, members in sorted(groups.items()):
        if analysed.isdisjoint(members):
            continue
        if places := _group_places(
            f"{name or 'the contacts'} of subject {subject}", members, findings
        ):
            grids[name] = places
    if not grids:
        return {}
    largest = max(grids, key=lambda name: len(analysed & grids[name].keys()))
    if others := [name for name in grids if name != largest]:
        findings.warn(
            "several_grids",
            f"subject {subject} has several grids. Only {largest} gets rows and columns, so "
            f"{shorten(others)} has no local synchronisation",
            OWN_SHEET,
        )
    return grids[largest]


def _group_places(what: str, members: Rows, findings: Findings) -> dict[str, tuple[int, int]]:
    """Return the places of one group's contacts, or none if it is not known to be a grid."""
    rows = list(members.values())
    kinds = " ".join(row.get("type", "") for row in rows).lower()
    sizes = (DIMENSION.fullmatch(row.get("dimension", "")) for row in rows)
    shape = next(((int(size[1]), int(size[2])) for size in sizes if size), None)
    is_depth = "depth" in kinds or any(row.get("signal") in DEPTH_TYPES for row in rows)
    if is_depth or (min(shape) < 2 if shape else "strip" in kinds):
        return {}

    numbers = [split_name(row["label"])[1] for row in rows]
    known = [number for number in numbers if number is not None and number <= MAX_GRID_SIDE]
    coordinates = np.array([_coordinates(row) for row in rows], dtype=float)
    if np.isnan(coordinates[:, 2]).all():
        coordinates = coordinates[:, :2]
    # Some programs write zeros for a contact that was not located.
    if (unlocated := ~coordinates.any(axis=1)).sum() > 1:
        coordinates[unlocated] = math.nan
    is_located = np.isfinite(coordinates).all(axis=1).mean() >= MIN_LOCATED
    if not is_located:
        coordinates[:] = math.nan
    places = grid_places(known, coordinates, shape) if len(set(known)) == len(rows) else None
    if not places:
        if shape or "grid" in kinds:
            cause = (
                f"electrodes.tsv calls {what} a grid, but the contacts' numbers and coordinates "
                "do not give their rows and columns, so they are analysed without"
            )
            findings.warn("grid_unknown", cause, OWN_SHEET)
        return {}
    if not is_located:
        cause = f"the grid {what} lacks coordinates, and is taken to be numbered row by row"
        findings.warn("grid_assumed", cause, OWN_SHEET)
    return dict(zip(members, places, strict=True))
