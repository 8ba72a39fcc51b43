"""Recognise reference electrodes and redundant bipolar derivations from channel labels."""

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
    """Return the ear and mastoid channels, or [] if there is no other scalp channel.

    A1 and A2 are not ears on a cap or grid whose numbering goes on to A3.
    """
    if are_numbered_contacts(labels) and "a3" in map(channel_key, labels):
        return []
    ears = [label for label in labels if channel_key(label) in EARS]
    return ears if any(is_scalp_site(label) for label in labels if label not in ears) else []


def redundant_bipolar_channels(labels: Sequence[str]) -> list[str]:
    """Return the bipolar channels that close a loop of electrodes, and so are sums of others.

    The rank of the data may not reveal them, if each channel was filtered or clipped separately.
    """
    connected: dict[str, set[str]] = {}
    closing = []
    for label in filter(is_scalp_site, labels):
        sites = re.findall(r"[a-z]\w*", channel_key(label).removeprefix("raw").replace("_", " "))
        if len(sites) != 2:
            continue
        first, second = (OLD_TEMPORAL_NAMES.get(site, site) for site in sites)
        if second in connected.get(first, ()):
            closing.append(label)
        component = connected.get(first, {first}) | connected.get(second, {second})
        connected |= dict.fromkeys(component, component)
    return closing
