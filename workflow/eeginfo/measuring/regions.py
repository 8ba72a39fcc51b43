"""Average per-channel measures over regions. Each mean is analysed as a further measure."""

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
    """The mean of one `measure` over the `channels` of one `region`, called `name` in tables."""

    name: str
    measure: str
    region: str
    channels: list[str]


def regional_measures(measures: Sequence[str], regions: Mapping[str, list[str]]) -> list[Region]:
    """Return a `Region` for each combination of a measure and a region."""
    return [
        Region(f"{measure}_{region}", measure, region, channels)
        for measure in measures
        for region, channels in regions.items()
    ]


def with_regions(values: Sequence[Value], regions: Sequence[Region]) -> Iterator[Value]:
    """Yield each value, followed by its regional means."""
    for value in values:
        yield value
        yield from (
            _region_mean(value, region) for region in regions if region.measure == value.measure
        )


def _region_mean(value: Value, region: Region) -> Value:
    """Return the mean over the region's channels that have a value, and note the others."""
    regional = replace(value, measure=region.name, by_epoch=[], by_channel={}, channel_notes={})
    if math.isnan(value.value):
        return regional
    valid = {
        channel_key(name): number
        for name, number in value.by_channel.items()
        if not math.isnan(number)
    }
    numbers = [valid[key] for key in map(channel_key, region.channels) if key in valid]
    if not numbers:
        reason = Notice("empty_region", f"no channel of the region '{region.region}' has a value")
        return replace(regional, value=math.nan, notes=[reason], exact=None, epochs=0)
    if absent := [name for name in region.channels if channel_key(name) not in valid]:
        note = f"the region '{region.region}' has no value for channel {shorten(absent)}"
        regional = replace(regional, notes=[Notice("region_gaps", note), *regional.notes])
    return replace(regional, value=fmean(numbers))
