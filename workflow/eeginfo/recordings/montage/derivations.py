"""What the labels alone say about the electrodes behind the channels."""

import re
from collections.abc import Sequence

from eeginfo.recordings.io.labels import (
    OLD_TEMPORAL_NAMES,
    are_numbered_contacts,
    channel_key,
    is_scalp_site,
)

EARS = {"a1", "a2", "m1", "m2"}


def ear_channels(labels: Sequence[str]) -> list[str]:
    """Stored references. They count as EEG where there is nothing else."""
    if are_numbered_contacts(labels) and "a3" in map(channel_key, labels):
        return []
    ears = [label for label in labels if channel_key(label) in EARS]
    return ears if any(is_scalp_site(label) for label in labels if label not in ears) else []


def closing_pairs(labels: Sequence[str]) -> list[str]:
    """Bipolar channels that are sums of earlier ones, since they close a loop of electrodes.

    The samples may not show it, if each channel was filtered or clipped on its own.
    """
    joined: dict[str, set[str]] = {}
    closing = []
    for label in filter(is_scalp_site, labels):
        sites = re.findall(r"[a-z]\w*", channel_key(label).removeprefix("raw").replace("_", " "))
        if len(sites) != 2:
            continue
        first, second = (OLD_TEMPORAL_NAMES.get(site, site) for site in sites)
        if second in joined.get(first, ()):
            closing.append(label)
        reached = joined.get(first, {first}) | joined.get(second, {second})
        joined |= dict.fromkeys(reached, reached)
    return closing
