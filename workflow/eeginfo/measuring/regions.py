"""Means over named channels, which join the statistics as measures of their own."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.measuring.call import Value
from eeginfo.recordings.io.labels import channel_key


@dataclass(frozen=True)
class Region:
    """`name` is its own in the tables, and `measure` the one whose channels it averages."""

    name: str
    measure: str
    region: str
    channels: list[str]


def regions_of(measures: Sequence[str], regions: Mapping[str, list[str]]) -> list[Region]:
    return [
        Region(f"{measure}_{region}", measure, region, channels)
        for measure in measures
        for region, channels in regions.items()
    ]


def with_regions(values: Sequence[Value], regions: Sequence[Region]) -> Iterator[Value]:
    for value in values:
        yield value
        yield from (
            _region_mean(value, region) for region in regions if region.measure == value.measure
        )


def _region_mean(value: Value, region: Region) -> Value:
    own = replace(value, measure=region.name, by_epoch=[], by_channel={}, channel_notes={})
    if math.isnan(value.value):
        return own
    known = {channel_key(k): v for k, v in value.by_channel.items() if not math.isnan(v)}
    numbers = [known[key] for key in map(channel_key, region.channels) if key in known]
    if not numbers:
        reason = Notice("empty_region", f"no channel of the region '{region.region}' has a value")
        return replace(own, value=math.nan, notes=[reason], exact=None, epochs=0)
    if absent := [name for name in region.channels if channel_key(name) not in known]:
        note = f"the region '{region.region}' has no value for channel {shorten(absent)}"
        own = replace(own, notes=[Notice("region_gaps", note), *own.notes])
    return replace(own, value=fmean(numbers))
