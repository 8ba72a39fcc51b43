"""The plan of the networks study: one recording per subject, in groups."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from eeginfo.core.findings import Findings
from eeginfo.core.names import name_key, natural_order
from eeginfo.core.records import from_mapping
from eeginfo.core.sheet import MISSING, Row
from eeginfo.errors import shorten, suggestion
from eeginfo.planning import study
from eeginfo.planning.bids import BidsDesign
from eeginfo.planning.config import Config
from eeginfo.planning.rows import SheetReader, first_spellings
from eeginfo.planning.settings import RunSettings
from eeginfo.recordings.cleaning_settings import Steps
from eeginfo.recordings.source import Scrutiny, Source, Variant
from eeginfo.studies.networks.cohort import GroupRules, Participant
from eeginfo.studies.networks.settings import NetworksSettings
from eeginfo.studies.networks.simulated_groups import simulated_participants

SEXES = {
    **dict.fromkeys(["f", "female", "w", "woman"], "F"),
    **dict.fromkeys(["m", "male", "man"], "M"),
}


@dataclass(frozen=True)
class NetworksPlan(study.StudyPlan):
    name = "networks"
    settings: NetworksSettings
    participants: list[Participant]

    @cached_property
    def groups(self) -> list[str]:
        present = {participant.group for participant in self.participants}
        return list(self.settings.groups or sorted(present, key=natural_order))

    @property
    def names(self) -> list[str]:
        return self.groups + self.subjects

    @cached_property
    def comparisons(self) -> dict[str, list[str]]:
        """Each pair of groups, and all of them if that is more."""
        numbered = combinations(enumerate(self.groups, start=1), 2)
        pairs = {f"{i}v{j}": [first, second] for (i, first), (j, second) in numbered}
        return pairs | ({"all": self.groups} if len(self.groups) > 2 else {})


def plan_networks(config: Config, run: RunSettings, findings: Findings) -> NetworksPlan:
    section = config["networks"]
    nested = {"symbolisation": section, "classification": section}
    settings = from_mapping(NetworksSettings, section | nested)
    if settings.simulated:
        participants = simulated_participants()
        subjects = [person.subject for person in participants]
        sources = study.simulated_sources(run, "networks", subjects, settings.start)
    else:
        reader = SheetReader("networks", settings, run, BidsDesign(has_groups=True), findings)
        sources, participants = _from_sheet(reader, settings.annotation)
        if settings.groups:
            cells = {participant.group for participant in participants}
            spelt = [reader.as_spelt("groups", name, cells) for name in settings.groups]
            settings = replace(settings, groups=spelt)

    participants = _in_groups(participants, settings.groups or [], findings)
    groups = {participant.subject: participant.group for participant in participants}
    sources = sorted((s for s in sources if s.subject in groups), key=lambda s: s.subject)

    findings.problems += _group_problems(participants)
    findings.problems += study.channel_clashes("networks", settings.channels)
    findings.problems += study.spelling_clashes("networks.groups", settings.groups or [], name_key)
    for key, bands in {"bands": settings.bands, "power_bands": settings.power_bands}.items():
        findings.problems += study.unknown_bands("networks", key, bands, settings.band_edges)

    settings = study.without_bad_channels(settings, settings.channels, sources, findings)
    steps = Steps.of(settings.cleaning)
    if steps and steps.reject and not settings.samples:
        findings.warn(
            "uneven_lengths",
            "cleaning leaves noisy recordings shorter, and the weights of a graph are biased "
            "upward in short ones",
            "Set `networks.samples`, so that all have one length",
        )
    preparation = settings.preparation(
        settings.channels, settings.samples, settings.resample, {"broadband": Variant()}
    )
    return NetworksPlan(
        settings=settings,
        origin="simulated" if settings.simulated else "sheet",
        shards=study.in_shards(sources, run, "networks"),
        preparation=replace(preparation, cleaning=steps, scrutiny=Scrutiny(artefacts=True)),
        cohort_rules=GroupRules(
            skip=settings.skips(run), groups=groups, bands=settings.edges(settings.bands)
        ),
        participants=participants,
    )


def _in_groups(
    participants: list[Participant], wanted: list[str], findings: Findings
) -> list[Participant]:
    """Those in the wanted groups, or in any, with one spelling for each group."""
    present = first_spellings([participant.group for participant in participants])
    findings.problems += [
        f"networks.groups: no subject is in '{group}'. {suggestion(group, present.values())}"
        for group in wanted
        if participants and name_key(group) not in present
    ]
    names = first_spellings(wanted) or present
    return [
        replace(participant, group=names[name_key(participant.group)])
        for participant in sorted(participants, key=lambda person: natural_order(person.subject))
        if name_key(participant.group) in names
    ]


def _from_sheet(
    reader: SheetReader, annotation: str | None
) -> tuple[list[Source], list[Participant]]:
    sources: dict[Source, Row] = {}
    first_rows: dict[str, Row] = {}
    participants = []
    for row in reader.rows(["subject", "group", "path"], ["sex", "age"]):
        subject, sex = row.cells["subject"], row.cells.get("sex", "").casefold()
        if (first := first_rows.setdefault(subject, row)) is not row:
            reader.problem(row, f"duplicate row: subject {subject} is already on {first.place}.")
            continue
        sources[reader.source(row, "", annotation)] = row
        sex = "" if sex in MISSING else SEXES.get(sex, sex)
        age = reader.number(row, "age")
        participants.append(Participant(subject, row.cells["group"], sex, age))
    reader.check_shared_files(sources, "is listed twice.")
    return list(sources), participants


def _group_problems(participants: list[Participant]) -> list[str]:
    sizes = Counter(participant.group for participant in participants)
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
