"""What the plans of all studies share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal

from eeginfo.errors import InputError, shorten, suggestion
from eeginfo.planning.bids import bad_channels
from eeginfo.planning.findings import Findings
from eeginfo.planning.fingerprints import file_stamp
from eeginfo.planning.settings import Settings
from eeginfo.planning.shards import Shards, earlier_shards, shard_sources
from eeginfo.recordings.channels import channel_key
from eeginfo.recordings.companions import files_of
from eeginfo.recordings.source import Preparation, Source
from eeginfo.tsv import natural_order

Origin = Literal["simulated", "download", "folder", "sheet"]


@dataclass(frozen=True)
class StudyPlan:
    """Methods return plain values, because Snakemake compares a job's params between runs."""

    name: ClassVar[str]
    settings: dict[str, Any]
    origin: Origin
    shards: dict[str, list[Source]]
    skip: bool

    @property
    def simulated(self) -> bool:
        return self.origin == "simulated"

    @cached_property
    def cohort(self) -> list[Source]:
        sources = (source for shard in self.shards.values() for source in shard)
        return sorted(sources, key=lambda source: (natural_order(source.subject), source.condition))

    @property
    def preparation(self) -> dict[str, Any]:
        names = [field.name for field in fields(Preparation)]
        values = {name: self.settings[name] for name in names if name in self.settings}
        if values.get("channels", "all") == "all":
            values["channels"] = None
        return asdict(Preparation(**values | self.own_preparation(), study=self.name))

    def own_preparation(self) -> dict[str, Any]:
        """The fields of Preparation that are not settings of the same name."""
        raise NotImplementedError

    @property
    def cohort_rules(self) -> dict[str, Any]:
        """What the check of all recordings needs to know."""
        return {"study": self.name, "skip": self.skip}

    def pick(self, *keys: str) -> dict[str, Any]:
        return {key: self.settings[key] for key in keys}

    def sources(self, shard: str) -> list[dict[str, Any]]:
        return [
            {key: list(v) if isinstance(v, tuple) else v for key, v in vars(source).items()}
            for source in self.shards[shard]
        ]

    def paths(self, shard: str) -> list[str]:
        return [source.path for source in self.shards[shard]]

    def input_files(self, shard: str) -> list[str]:
        """Snakemake would take braces for wildcards, so such files are tracked by stamp alone."""
        if self._made_by_the_run:
            return self.files[shard] if self.simulated else []
        return [file for file in self.files[shard] if "{" not in file and "}" not in file]

    def stamps(self, shard: str) -> list[str]:
        return [] if self._made_by_the_run else [file_stamp(file) for file in self.files[shard]]

    @cached_property
    def files(self) -> dict[str, list[str]]:
        """Each shard's recordings and their companions."""
        if self._made_by_the_run:
            return {shard: self.paths(shard) for shard in self.shards}
        return {
            shard: list(
                dict.fromkeys(file for path in self.paths(shard) for file in files_of(path))
            )
            for shard in self.shards
        }

    @property
    def _made_by_the_run(self) -> bool:
        return self.origin in ("simulated", "download")


def is_simulated(section: dict[str, Any]) -> bool:
    return section["recordings"] in (None, "simulated")


def in_shards(sources: Sequence[Source], settings: Settings, study: str) -> Shards:
    size = settings["shard_size"]
    return shard_sources(sources, size, earlier_shards(settings["results"], study, size))


def simulated_folder(settings: Settings, study: str) -> Path:
    return Path(settings["results"]).expanduser() / "simulated" / study


def without_bad_channels(
    section: dict[str, Any], sources: Sequence[Source], findings: Findings
) -> dict[str, Any]:
    """With `channels: all`, a channel that BIDS marks bad anywhere is left out everywhere."""
    try:
        paths = [source.path for source in sources if source.bids]
        bad = bad_channels(paths) if section["channels"] == "all" else []
    except InputError as error:
        findings.problems += error.problems
        return section
    if bad:
        findings.warnings.append(
            f"channel {shorten(bad, 12)} is marked bad in some recording, and is left out of all."
        )
    return section | {"exclude_channels": [*section["exclude_channels"], *bad]}


def spelling_clashes(key: str, names: Iterable[str], spelling: Callable[[str], str]) -> list[str]:
    groups = defaultdict(list)
    for name in names:
        groups[spelling(name)].append(name)
    return [
        f"{key}: {' and '.join(group)} are two spellings of one name. Keep one."
        for group in groups.values()
        if len(group) > 1
    ]


def channel_clashes(study: str, section: dict[str, Any]) -> list[str]:
    channels = [] if section["channels"] == "all" else section["channels"]
    return spelling_clashes(f"{study}.channels", channels, channel_key)


def unknown_bands(study: str, section: dict[str, Any], key: str) -> list[str]:
    edges = section["band_edges"]
    return [
        f"{study}.{key}: there is no band '{band}'. {suggestion(band, edges)} Define your own in "
        f"`{study}.band_edges`."
        for band in section[key]
        if band not in edges
    ]
