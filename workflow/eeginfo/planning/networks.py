"""The plan of the networks study: one recording per subject, in groups."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

from eeginfo.errors import shorten, suggestion
from eeginfo.planning import study
from eeginfo.planning.findings import Findings
from eeginfo.planning.rows import SheetReader, first_spellings, skips_bad_recordings
from eeginfo.planning.settings import Settings
from eeginfo.recordings.sheet import MISSING, Row, name_key
from eeginfo.recordings.source import Source
from eeginfo.simulate.designs import simulated_participants
from eeginfo.tsv import natural_order

Participant = dict[str, Any]

SEXES = {
    **dict.fromkeys(["f", "female", "w", "woman"], "F"),
    **dict.fromkeys(["m", "male", "man"], "M"),
}


@dataclass(frozen=True)
class NetworksPlan(study.StudyPlan):
    """A participant has a subject, a group, a sex (or "") and an age (or None)."""

    name = "networks"
    participants: list[Participant]

    @cached_property
    def groups(self) -> list[str]:
        present = {participant["group"] for participant in self.participants}
        return list(self.settings["groups"] or sorted(present, key=natural_order))

    @cached_property
    def comparisons(self) -> dict[str, list[str]]:
        """Each pair of groups, and all of them if that is more."""
        numbered = combinations(enumerate(self.groups, start=1), 2)
        pairs = {f"{i}v{j}": [first, second] for (i, first), (j, second) in numbered}
        return pairs | ({"all": self.groups} if len(self.groups) > 2 else {})

    @property
    def cohort_rules(self) -> dict[str, Any]:
        groups = {participant["subject"]: participant["group"] for participant in self.participants}
        return super().cohort_rules | {"groups": groups, "bands": self.edges("bands")}

    def own_preparation(self) -> dict[str, Any]:
        return {"variants": {"broadband": {}}}

    def graph_settings(self, method: str) -> dict[str, Any]:
        symbolic = ("dimensions", "delays", "max_distortion", "max_symbols")
        return self.pick("filter_order", *(symbolic if method == "smi" else ()))

    def edges(self, key: str) -> dict[str, list[float]]:
        return {band: self.settings["band_edges"][band] for band in self.settings[key]}


def plan_networks(settings: Settings, findings: Findings) -> NetworksPlan:
    section = settings["networks"]
    if study.is_simulated(section):
        folder, participants = (
            study.simulated_folder(settings, "networks"),
            simulated_participants(),
        )
        sources = [
            Source(p["subject"], "", str(folder / f"{p['subject']}.edf"), section["start"])
            for p in participants
        ]
    else:
        sources, participants = _from_sheet(SheetReader(settings, "networks", findings))

    names = first_spellings([participant["group"] for participant in participants])
    findings.problems += [
        f"networks.groups: no subject is in '{group}'. {suggestion(group, names.values())}"
        for group in section["groups"] or []
        if participants and name_key(group) not in names
    ]
    names = first_spellings(section["groups"]) if section["groups"] else names
    participants = [
        participant | {"group": names[name_key(participant["group"])]}
        for participant in sorted(participants, key=lambda p: natural_order(p["subject"]))
        if name_key(participant["group"]) in names
    ]
    subjects = {participant["subject"] for participant in participants}
    sources = sorted((s for s in sources if s.subject in subjects), key=lambda s: s.subject)

    findings.problems += _group_problems(participants) + study.channel_clashes("networks", section)
    findings.problems += study.spelling_clashes(
        "networks.groups", section["groups"] or [], name_key
    )
    for key in ("bands", "power_bands"):
        findings.problems += study.unknown_bands("networks", section, key)
    return NetworksPlan(
        study.without_bad_channels(section, sources, findings),
        "simulated" if study.is_simulated(section) else "sheet",
        study.in_shards(sources, settings, "networks"),
        skips_bad_recordings(settings, "networks"),
        participants,
    )


def _from_sheet(reader: SheetReader) -> tuple[list[Source], list[Participant]]:
    sources: dict[Source, Row] = {}
    first_rows: dict[str, Row] = {}
    participants = []
    for row in reader.rows(["subject", "group", "path"], ["sex", "age"]):
        subject, sex = row.cells["subject"], row.cells.get("sex", "").casefold()
        if (first := first_rows.setdefault(subject, row)) is not row:
            reader.problem(row, f"duplicate row: subject {subject} is already on {first.place}.")
            continue
        sources[reader.source(row, "", reader.settings["networks"]["annotation"])] = row
        sex = "" if sex in MISSING else SEXES.get(sex, sex)
        age = reader.number(row, "age")
        participants.append(
            {"subject": subject, "group": row.cells["group"], "sex": sex, "age": age}
        )
    reader.check_shared_files(sources, "is listed twice.")
    return list(sources), participants


def _group_problems(participants: list[Participant]) -> list[str]:
    sizes = Counter(participant["group"] for participant in participants)
    problems = [
        f"networks: the group '{group}' has only one subject, and needs at least two. Correct its "
        "name, or choose the groups to compare in `networks.groups`."
        for group, size in sizes.items()
        if size == 1
    ]
    if len(sizes) == 1:
        problems.append(
            f"networks: everyone is in '{shorten(list(sizes))}'. Two groups are needed."
        )
    return problems
