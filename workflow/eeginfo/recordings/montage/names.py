"""Match the names in a config to a file's labels."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from eeginfo.core.names import natural_order
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.channel_types import SENSOR_TYPES, eeg_site_names
from eeginfo.recordings.io.labels import DECORATION, channel_key, list_channels

LABELS_SHOWN = 80


def apply_rename(labels: Sequence[str], rename: Mapping[str, str]) -> list[str]:
    """Apply the config's `rename` to the labels. An exact match precedes a normalised one."""
    by_key = {channel_key(old): new for old, new in rename.items()}
    return [rename.get(label) or by_key.get(channel_key(label), label) for label in labels]


def names_as_asked(
    labels: Sequence[str], channel_types: Sequence[str], asked: Sequence[str]
) -> list[str]:
    """Return the labels as their sites' names if the config asks for Fp1 and the file has Fp1[1].

    A label that the config gives in full stays, and so do all if no name needs this.
    """
    keys = set(map(channel_key, asked))
    sites = eeg_site_names(labels, channel_types)
    if (keys - set(map(channel_key, labels))).isdisjoint(map(channel_key, sites)):
        return list(labels)
    pairs = zip(labels, sites, strict=True)
    return [label if channel_key(label) in keys else site for label, site in pairs]


def match_channels(wanted: Sequence[str], labels: Sequence[str]) -> list[str]:
    """Return the file's label for each wanted name. Raise if one is missing or ambiguous."""
    by_key = defaultdict(list)
    for label in labels:
        by_key[channel_key(label)].append(label)
    matched, missing, problems = [], [], []
    for name in wanted:
        candidates = by_key[channel_key(name)]
        # A full label such as "Fz-A1" picks that channel among several with the same key.
        if candidates.count(name) == 1 and DECORATION.search(name.casefold()):
            candidates = [name]
        if not candidates:
            missing.append(name)
        elif len(candidates) > 1:
            problems.append(
                Problem(
                    "ambiguous_channel",
                    f"channel {name} matches {' and '.join(candidates)}.",
                    "Give the full label, or tell them apart with `rename`.",
                )
            )
        matched += candidates
    if missing:
        problems.append(
            Problem(
                "channel_missing",
                f"channel {', '.join(missing)} is missing; the file has "
                f"{list_channels(labels, LABELS_SHOWN)}.",
                "Choose channels that every recording has, or map the file's names with `rename`.",
            )
        )
    if problems:
        raise InputError(problems)
    return matched


def sensor_channels(
    labels: Sequence[str], channel_types: Sequence[str], wanted_type: str | None
) -> list[str]:
    """Return the brain channels that `channels: all` selects, in natural order of their names."""
    by_type = defaultdict(list)
    for label, kind in zip(labels, channel_types, strict=True):
        if kind in SENSOR_TYPES:
            by_type[SENSOR_TYPES[kind]].append(label)
    if not wanted_type:
        check_one_type(list(by_type))
    chosen = by_type[wanted_type or next(iter(by_type), "eeg")]
    if not chosen:
        raise InputError(
            Problem(
                "no_sensor",
                f"no channel is marked as {wanted_type or 'EEG'}; the file has "
                f"{list_channels(labels, 12)}.",
                "Name them in `channels`.",
            )
        )
    return sorted(
        match_channels(chosen, chosen), key=lambda label: natural_order(channel_key(label))
    )


def check_one_type(channel_types: Sequence[str]) -> None:
    """Raise if the channels mix sensor types, such as EEG and magnetometers."""
    types = sorted({SENSOR_TYPES[kind] for kind in channel_types if kind in SENSOR_TYPES})
    if len(types) > 1:
        raise InputError(
            Problem(
                "mixed_sensor_types",
                f"the channels mix the sensor types {' and '.join(types)}, which differ in unit "
                "and in what they see.",
                "Set `channel_type` to one, or list channels of one type.",
            )
        )
