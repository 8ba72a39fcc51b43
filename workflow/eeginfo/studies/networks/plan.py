"""The plan of the networks study: one recording per subject, in groups."""

from collections import Counter
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import combinations

from eeginfo.core.findings import Findings
from eeginfo.core.names import name_key, natural_order
from eeginfo.core.records import from_mapping
from eeginfo.core.sheet import Row
from eeginfo.errors import Problem, shorten
from eeginfo.planning import study_plan
from eeginfo.planning.bids import BidsDesign
from eeginfo.planning.config import Config
from eeginfo.planning.covariate_checks import Covariates
from eeginfo.planning.covariates import read_sex
from eeginfo.planning.decision_sheet import DecisionSheet
from eeginfo.planning.groups import group_sizes, read_groups
from eeginfo.planning.settings import RunSettings
from eeginfo.planning.sheet_reader import SheetReader, file_order
from eeginfo.recordings.source import ONLY_CONDITION, QualityChecks, Source, Variant
from eeginfo.studies.networks.cohort import GroupRules, Participant
from eeginfo.studies.networks.settings import Factors, NetworksSettings
from eeginfo.studies.networks.simulation import simulated_participants


@dataclass(frozen=True)
class NetworksPlan(study_plan.StudyPlan):
    name = "networks"
    settings: NetworksSettings
    participants: list[Participant]

    @cached_property
    def groups(self) -> list[str]:
        """The groups in the order of `networks.groups`, or else in natural order."""
        present = {participant.group for participant in self.participants}
        return list(self.settings.groups or sorted(present, key=natural_order))

    @property
    def factors(self) -> Factors:
        return Factors([ONLY_CONDITION], self.groups, [], [])

    @property
    def covariates_by_report(self) -> list[Covariates]:
        """Each source's group and covariates, in the order of the shards' reports."""
        sources = (source for shard in self.shards.values() for source in shard)
        return [{"group": self.cohort_rules.groups[source.subject]} for source in sources]

    @property
    def names(self) -> list[str]:
        return self.groups + self.subjects

    @cached_property
    def comparisons(self) -> list[list[str]]:
        """The sets of groups to classify: each pair, and all groups if there are more than two."""
        comparisons = [list(pair) for pair in combinations(self.groups, 2)]
        if len(self.groups) > 2:
            comparisons.append(self.groups)
        return comparisons


def plan_networks(config: Config, run: RunSettings, findings: Findings) -> NetworksPlan:
    """Read the sheet and the settings into a plan, and add any problems to `findings`."""
    section = config["networks"]
    # The config is flat, but each rule depends on only one of these subsets of it.
    nested = {"symbolisation": section, "classification": section}
    settings = from_mapping(NetworksSettings, section | nested)
    decisions = DecisionSheet(settings, run, findings)
    reader = SheetReader(
        "networks", settings, run, BidsDesign(has_groups=True), findings, decisions
    )
    rows = _simulated_rows() if settings.simulated else _one_row_per_subject(reader)
    rows, group_names = read_groups(reader, rows, settings.groups)
    if settings.groups:
        settings = replace(settings, groups=group_names)
    groups = {row.cells["subject"]: row.cells["group"] for row in rows}
    if settings.simulated:
        sources = study_plan.simulated_sources(run, "networks", groups, settings.start)
        sources = decisions.attach(sources)
    else:
        sources = _sources(reader, rows, settings.annotation)
    sources.sort(key=lambda source: (source.subject, *file_order(source)))
    analysed = study_plan.taking_part(sources)
    # The simulation makes every subject's recording, dropped or not.
    described = [row for row in rows if settings.simulated or not reader.is_dropped(row)]
    participants = [
        Participant(
            row.cells["subject"], row.cells["group"], read_sex(row), reader.number(row, "age")
        )
        for row in described
    ]
    participants.sort(key=lambda participant: natural_order(participant.subject))

    findings.problems += _group_size_problems(
        rows, Counter(groups[each.subject] for each in analysed)
    )
    findings.problems += study_plan.session_problems("networks", settings, sources)
    findings.problems += study_plan.channel_clashes("networks", settings.channels)
    findings.problems += study_plan.spelling_clashes(
        "networks.groups", settings.groups or [], name_key
    )
    for key, bands in {"bands": settings.bands, "power_bands": settings.power_bands}.items():
        findings.problems += study_plan.unknown_bands("networks", key, bands, settings.band_edges)

    settings = study_plan.without_bad_channels(settings, settings.channels, analysed, findings)
    steps = settings.steps
    if steps and steps.reject and not settings.samples:
        findings.warn(
            "uneven_lengths",
            "cleaning leaves noisy recordings shorter, and the weights of a graph are biased "
            "upward in short ones",
            "Set `networks.samples`, so that all have one length",
        )
    preparation = settings.preparation(
        settings.channels, settings.samples, settings.resample, {"broadband": Variant()}
    ).seeded(run.seed)
    return NetworksPlan(
        settings=settings,
        origin="simulated" if settings.simulated else "sheet",
        shards=study_plan.plan_shards(sources, run, "networks"),
        preparation=replace(preparation, quality_checks=QualityChecks(artefacts=True)),
        cohort_rules=GroupRules(
            skip=settings.skips(run), groups=groups, bands=settings.edges(settings.bands)
        ),
        participants=participants,
        decisions=decisions.rows_for(sources),
    )


def _simulated_rows() -> list[Row]:
    return [
        Row("simulated", {column: str(value) for column, value in asdict(participant).items()})
        for participant in simulated_participants()
    ]


def _one_row_per_subject(reader: SheetReader) -> list[Row]:
    """Return each subject's first row and the dropped rows, and report any further ones."""
    first_rows: dict[str, Row] = {}
    dropped = []
    for row in reader.rows(["subject", "group", "path"], ["sex", "age"]):
        if reader.is_dropped(row):
            dropped.append(row)
            continue
        subject = row.cells["subject"]
        first = first_rows.setdefault(subject, row)
        if first is not row:
            reader.report(
                row,
                Problem(
                    "duplicate_row",
                    f"duplicate row: subject {subject} is already on {first.place}.",
                ),
            )
    return [*first_rows.values(), *dropped]


def _sources(reader: SheetReader, rows: list[Row], annotation: str | None) -> list[Source]:
    sources = {reader.source(row, "", annotation): row for row in rows}
    reader.check_shared_files(sources, "is listed twice.")
    return list(sources)


def _group_size_problems(rows: list[Row], staying: Counter[str]) -> list[str]:
    """Report groups that are too small, as listed or as the decisions leave them."""
    sizes = group_sizes(rows)
    problems = [
        f"networks: the group '{group}' has only one subject, and needs at least two. Correct its "
        "name, or choose the groups to compare in `networks.groups`."
        for group, size in sizes.items()
        if size == 1
    ]
    problems += [
        f"networks.decisions: {staying[group]} of the {size} subjects in '{group}' are left, and a "
        "group needs two. Keep more, or choose the groups to compare in `networks.groups`."
        for group, size in sizes.items()
        if staying and staying[group] < 2 <= size
    ]
    if len(sizes) == 1:
        problems.append(
            f"networks: everyone is in '{shorten(list(sizes))}'. Two groups are needed."
        )
    return problems
