"""What the index needs to know of a study's plan. The Snakefile imports this."""

from dataclasses import dataclass

from eeginfo.planning.study_plan import StudyPlan
from eeginfo.recordings.decisions import DecisionRow
from eeginfo.recordings.quality.cohort import CohortRules
from eeginfo.recordings.source import Source
from eeginfo.report.review.layout import Layout, read_layout


@dataclass(frozen=True)
class Outline:
    """`sources` are in the order of the shards, and `sheet` is the setting `decisions`."""

    sources: list[Source]
    rules: CohortRules
    group_of: dict[str, str]
    sheet: str | None
    decisions: list[DecisionRow]
    layout: Layout


def outline_of(study: StudyPlan, code_page: str | None = None) -> Outline:
    sources = [source for shard in study.shards.values() for source in shard]
    sheet = study.settings.decisions
    layout = read_layout(sheet, code_page)
    return Outline(sources, study.cohort_rules, study.group_of, sheet, study.decisions, layout)
