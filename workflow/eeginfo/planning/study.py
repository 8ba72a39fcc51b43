"""What the plans of all studies share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Literal, TypeVar

from eeginfo.core.findings import Findings
from eeginfo.core.names import natural_order
from eeginfo.errors import shorten, suggestion
from eeginfo.planning.bids import bad_channels
from eeginfo.planning.settings import Channels, RunSettings, StudySettings
from eeginfo.planning.shards import Shards, earlier_shards, shard_sources
from eeginfo.recordings.io.companions import files_of
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.montage.names import renamed
from eeginfo.recordings.quality.cohort import CohortRules
from eeginfo.recordings.source import Preparation, Source

Origin = Literal["simulated", "download", "folder", "sheet"]
AnySettings = TypeVar("AnySettings", bound=StudySettings)


@dataclass(frozen=True)
class StudyPlan:
    name: ClassVar[str]
    settings: StudySettings
    origin: Origin
    shards: Shards
    preparation: Preparation
    cohort_rules: CohortRules

    @property
    def simulated(self) -> bool:
        return self.origin == "simulated"

    @cached_property
    def cohort(self) -> list[Source]:
        sources = (source for shard in self.shards.values() for source in shard)
        return sorted(sources, key=lambda source: (natural_order(source.subject), source.condition))

    @property
    def subjects(self) -> list[str]:
        return list(dict.fromkeys(source.subject for source in self.cohort))

    @property
    def sheets(self) -> list[str | None]:
        """The settings that may name a sheet."""
        return [self.settings.recordings]

    @property
    def names(self) -> list[str]:
        """The user's own that figures show."""
        return self.subjects

    @property
    def covariate_descriptions(self) -> list[str]:
        """How each further column of the sheet was read."""
        return []

    @property
    def group_of(self) -> dict[str, str]:
        """Each subject's, where there are groups."""
        return {}

    def paths(self, shard: str) -> list[str]:
        return [source.path for source in self.shards[shard]]

    @cached_property
    def files(self) -> dict[str, list[str]]:
        """Each shard's recordings and their companions."""
        if self.origin in ("simulated", "download"):
            return {shard: self.paths(shard) for shard in self.shards}
        return {
            shard: list(dict.fromkeys(file for source in sources for file in _input_files(source)))
            for shard, sources in self.shards.items()
        }


def _input_files(source: Source) -> list[str]:
    return files_of(source.path) + (files_of(source.events) if source.events else [])


def in_shards(sources: Sequence[Source], run: RunSettings, study: str) -> Shards:
    return shard_sources(sources, run.shard_size, earlier_shards(run.folder, study, run.shard_size))


def simulated_folder(run: RunSettings, study: str) -> Path:
    return run.folder / "simulated" / study


def simulated_sources(
    run: RunSettings, study: str, subjects: Iterable[str], start: float
) -> list[Source]:
    """For a study with one recording per subject."""
    folder = simulated_folder(run, study)
    return [Source(subject, "", str(folder / f"{subject}.edf"), start) for subject in subjects]


def without_bad_channels(
    settings: AnySettings, channels: Channels, sources: Sequence[Source], findings: Findings
) -> AnySettings:
    """With `channels: all`, a channel that BIDS marks bad anywhere is left out everywhere."""
    if channels != "all":
        return settings
    bad = renamed(bad_channels([source for source in sources if source.bids]), settings.rename)
    if bad:
        findings.warn(
            "marked_bad",
            f"channel {shorten(bad, 12)} is marked bad in some recording, and is left out of all",
        )
    return replace(settings, exclude_channels=[*settings.exclude_channels, *bad])


def spelling_clashes(key: str, names: Iterable[str], spelling: Callable[[str], str]) -> list[str]:
    groups = defaultdict(list)
    for name in names:
        groups[spelling(name)].append(name)
    return [
        f"{key}: {' and '.join(group)} are two spellings of one name. Keep one."
        for group in groups.values()
        if len(group) > 1
    ]


def channel_clashes(study: str, channels: Channels) -> list[str]:
    named = channels if isinstance(channels, list) else []
    return spelling_clashes(f"{study}.channels", named, channel_key)


def unknown_bands(
    study: str, key: str, bands: Sequence[str], edges: Mapping[str, object]
) -> list[str]:
    return [
        f"{study}.{key}: there is no band '{band}'. {suggestion(band, edges)} Define your own in "
        f"`{study}.band_edges`."
        for band in bands
        if band not in edges
    ]
