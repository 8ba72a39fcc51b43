"""The plan of the triplets study: each patient's files and grid."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from eeginfo.errors import shorten, suggestion
from eeginfo.files import folder_name
from eeginfo.planning import study
from eeginfo.planning.findings import Findings
from eeginfo.planning.pairs import bounded
from eeginfo.planning.rows import SheetReader, skips_bad_recordings
from eeginfo.planning.settings import Settings
from eeginfo.recordings.channels import channel_key
from eeginfo.recordings.sheet import Row, parse_number
from eeginfo.recordings.source import Source
from eeginfo.simulate.designs import simulated_patients
from eeginfo.triplets.grid import CRITERIA, Electrode, Patient
from eeginfo.tsv import natural_order

YES, NO = (
    {"1", "1.0", "1,0", "true", "yes", "y", "x", "wahr"},
    {"0", "0.0", "0,0", "false", "no", "n", "falsch"},
)
MAX_ELECTRODES = 256
MAX_GRID_SIDE = 1000


@dataclass(frozen=True)
class TripletsPlan(study.StudyPlan):
    """A shard is one patient, under the name of their folder."""

    name = "triplets"
    patients: dict[str, Patient]

    @cached_property
    def example(self) -> str:
        """The patient of the study's own Figures 1 to 4 and 6."""
        return folder_name(self.settings["example"] or self.cohort[0].subject)

    @property
    def subjects(self) -> list[str]:
        return [patient.subject for patient in self.patients.values()]

    def own_preparation(self) -> dict[str, Any]:
        edges = self.settings["band_edges"]
        return {
            "samples": self.settings["window"],
            "resample": self.settings["sfreq"],
            "variants": {band: {"passband": edges[band]} for band in self.settings["bands"]},
        }

    def patient(self, shard: str) -> dict[str, Any]:
        return asdict(self.patients[shard])

    def grid(self, shard: str) -> list[list[int]]:
        return [[electrode.row, electrode.column] for electrode in self.patients[shard].electrodes]


def plan_triplets(settings: Settings, findings: Findings) -> TripletsPlan:
    section = settings["triplets"]
    if study.is_simulated(section):
        folder, patients = study.simulated_folder(settings, "triplets"), simulated_patients()
        sources = [
            Source(patient.subject, "", str(folder / f"{patient.subject}.edf"), section["start"])
            for patient in patients
        ]
    else:
        sources, patients = _from_sheets(SheetReader(settings, "triplets", findings))

    shards = {}
    for patient in patients:
        own = sorted((s for s in sources if s.subject == patient.subject), key=_file_order)
        channels = tuple(electrode.channel for electrode in patient.electrodes)
        shards[folder_name(patient.subject)] = [
            replace(source, condition=f"{number:04d}", channels=channels)
            for number, source in enumerate(own, start=1)
        ]
    findings.problems += study.unknown_bands("triplets", section, "bands")
    findings.problems += study.spelling_clashes(
        "triplets", [p.subject for p in patients], str.lower
    )
    findings.problems += _too_few_surrogates(section) + _unknown_names(section, patients)
    origin: study.Origin = "simulated" if study.is_simulated(section) else "sheet"
    skip = skips_bad_recordings(settings, "triplets")
    return TripletsPlan(
        section, origin, shards, skip, {folder_name(p.subject): p for p in patients}
    )


def _file_order(source: Source) -> tuple[Any, ...]:
    return natural_order(source.path), source.variable or "", source.annotation or "", source.start


def _from_sheets(reader: SheetReader) -> tuple[list[Source], list[Patient]]:
    section, findings = reader.settings["triplets"], reader.findings
    rows = reader.rows(["subject", "path"], ["outcome"])
    sources = {reader.source(row, row.place, section["annotation"]): row for row in rows}
    reader.check_shared_files(sources, "is listed twice for one subject. Keep one row.")
    if not section["electrodes"]:
        findings.problems.append(
            "triplets.electrodes must name a sheet with the columns subject, channel, row, column."
        )
        return [], []

    path = Path(section["electrodes"]).expanduser()
    contacts = reader.rows_of(path, ["subject", "channel", "row", "column"], ["resected"])
    patients = []
    for subject in sorted({row.cells["subject"] for row in rows}, key=natural_order):
        outcomes = {r.cells.get("outcome", "") for r in rows if r.cells["subject"] == subject} - {
            ""
        }
        if len(outcomes) > 1:
            findings.problems.append(
                f"{reader.path}: subject {subject} has the outcomes {shorten(sorted(outcomes))}. "
                "Keep one."
            )
        own = [row for row in contacts if row.cells["subject"] == subject]
        if contacts and not 3 <= len(own) <= MAX_ELECTRODES:
            findings.problems.append(
                f"{path}: subject {subject} has {len(own)} electrodes, and needs 3 to "
                f"{MAX_ELECTRODES}."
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
            faults.append(f"row and column must be whole numbers from 0 to {MAX_GRID_SIDE}.")
        elif place in by_place:
            faults.append(
                f"electrodes {by_place[place].channel} and {channel} are at one position (row "
                f"{place[0]}, column {place[1]}). Correct one."
            )
        else:
            by_place[place] = Electrode(channel, *place, mark in YES if labelled else None)
        if (first := by_name.setdefault(channel_key(channel), row)) is not row:
            faults.append(f"electrode {channel} is a duplicate of {first.place}. Keep one.")
        if mark not in YES | NO | {""} and (labelled or mark not in ("na", "n/a")):
            faults.append(f"resected is '{row.cells['resected']}'. It must be 1 or 0, yes or no.")
        findings.problems += [f"{path}, {row.place}: {fault}" for fault in faults]
    return [by_place[place] for place in sorted(by_place)]


def _place(row: Row) -> tuple[int, int] | None:
    try:
        first, second = (parse_number(row.cells[column]) for column in ("row", "column"))
    except ValueError:
        return None
    if first is None or second is None or not {first, second} <= set(range(MAX_GRID_SIDE + 1)):
        return None
    return int(first), int(second)


def _too_few_surrogates(section: dict[str, Any]) -> list[str]:
    needed = math.ceil(2 / section["alpha"]) - 1
    return [
        f"triplets.{key}: {section[key]} surrogates are too few to reach the corrected level of "
        f"{section['alpha']:g} on both tails, so nothing could be significant. Use at least "
        f"{needed}."
        for key in ("surrogates", "shift_surrogates")
        if section[key] < needed
    ]


def _unknown_names(section: dict[str, Any], patients: list[Patient]) -> list[str]:
    channels = {channel_key(e.channel) for patient in patients for e in patient.electrodes}
    problems = [
        f"triplets.fixed: '{name}' is no electrode and no criterion. {suggestion(name, CRITERIA)}"
        for name in section["fixed"]
        if channels and name not in CRITERIA and channel_key(name) not in channels
    ]
    subjects = [patient.subject for patient in patients]
    if subjects and section["example"] not in (None, *subjects):
        problems.append(f"triplets.example must be one of the subjects: {shorten(subjects)}.")
    return problems
