"""Infer MNE channel types from labels, since most formats declare every channel to be EEG."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from eeginfo.core.notices import Notice
from eeginfo.recordings.io.labels import channel_key, is_scalp_site, list_channels, site_names


def _whole_words(words: str) -> re.Pattern[str]:
    """Compile a pattern for any of the space-separated alternatives, as a whole word."""
    return re.compile(rf"(?<![a-z])({'|'.join(words.split())})(?![a-z])")


# Substrings that occur in no electrode's name, so they may match anywhere in a label. The prefixes
# at the end are those of headsets' derived channels, as in Emotiv's CQ.AF3 and POW.AF3.Theta.
TYPE_SUBSTRINGS = {
    "eog": re.compile(r"eog"),
    "ecg": re.compile(r"ecg|ekg"),
    "emg": re.compile(r"emg"),
    "stim": re.compile(r"status|trig|marker"),
    "misc": re.compile(
        r"resp|s[ap]o2|pulse|aux|accel|gyro|photic|batter|counter|interpolat|quality|impedance|"
        r"pleth|flow|thorax|abdom|snor|magnetom|time.?stamp|headband|rawcq|validation|saturation|"
        r"buffersize|highbit|^(cq|eq|pow|mot|pm|mc|fe|hsi)[._ ](?!\d+$)"
    ),
}
# Words for auxiliary sensors, spare inputs, band powers, counters and polysomnography signals.
SENSOR_WORDS = _whole_words(
    r"gsr eda scr ppg bvp plet erg ergo exg(?=\d) bip(?=\d) dc(?=.?\d) analog digital other "
    r"delta theta alpha beta gamma attention meditation mellow concentration optics "
    r"sample index packet package seq sequence frame epoch trial time unnamed "
    r"nasal cannula therm thermistor chest effort pressure cpap co2 etco2 position body light "
    r"sound audio heart oxygen temperature activity motion ibi bursts suppr rssi cq"
)
# Weaker evidence, since depth electrodes have such names too: ACC may be the anterior cingulate,
# and LOC left occipital.
AMBIGUOUS_WORDS = {
    "eog": _whole_words(r"[hv]eo[lrud]? eyes? [lr]oc [lr]eye [ils]o(?=[12]$) ocular"),
    "emg": _whole_words(r"chin[lrz]? [lr]?legs? [lr]arm tib tibialis submental mentalis ^[lr]at$"),
    "stim": _whole_words(r"marks? events? sti stim stimulus trg ttl din sync"),
    "misc": _whole_words(
        r"acc[xyz]? gyr[xyz]? mag.?[xyz] temp thor abdo? mic pos ^hr$ ^pr$ ^[xyz]$"
    ),
}
# EXG1 or BIP1 is a spare input beside a cap, but is the EEG if the file has no other.
SPARE_INPUT = re.compile(r"(exg|bip)\W?\d+")
# At least this many numbered labels with one stem are taken for the contacts of a shaft or grid.
SHAFT_CONTACTS = 4
# The types that record the brain. Those that map to the same value can be analysed together.
SENSOR_TYPES = {
    "eeg": "eeg",
    "ecog": "eeg",
    "seeg": "eeg",
    "dbs": "eeg",
    "mag": "mag",
    "grad": "grad",
    "csd": "csd",
}
MEG, INTRACRANIAL = ("mag", "grad"), ("ecog", "seeg", "dbs")


@cache
def infer_channel_type(label: str) -> str:
    """Return the channel type that a label suggests: eeg, eog, ecg, emg, stim or misc."""
    text = label.casefold().strip(" .")
    if kind := _first_match(TYPE_SUBSTRINGS, text):
        return kind
    if SENSOR_WORDS.search(text):
        return "misc"
    return _first_match(AMBIGUOUS_WORDS, channel_key(label)) or "eeg"


def correct_channel_types(
    labels: Sequence[str], stated: Sequence[str]
) -> tuple[list[str], list[Notice]]:
    """Correct the channel types that a file states by its labels.

    Returns the types, and a notice if channels that could be electrodes were typed misc.
    """
    numbered = _in_numbered_series(labels)
    channel_types = [
        _corrected_type(*channel) for channel in zip(labels, stated, numbered, strict=True)
    ]
    keys = list(map(channel_key, labels))
    if not set(channel_types) & set(SENSOR_TYPES):
        for index, key in enumerate(keys):
            if SPARE_INPUT.fullmatch(key):
                channel_types[index] = stated[index]
        return channel_types, []

    names = eeg_site_names(labels, channel_types)
    # Sleep laboratories call the eye electrodes E1 and E2. An EGI net also has E3 and above.
    if any(map(is_scalp_site, names)) and not any(re.match(r"e([3-9]|\d\d)", k) for k in keys):
        for index, key in enumerate(keys):
            if channel_types[index] == "eeg" and re.match(r"e[12]\b", key):
                channel_types[index] = "eog"

    # EDF+ puts the type before the name, so beside "EEG Fz" an unprefixed label is not EEG.
    electrodes = [index for index, kind in enumerate(channel_types) if kind == "eeg"]
    unprefixed = [index for index in electrodes if not labels[index].upper().startswith("EEG ")]
    if len(unprefixed) == len(electrodes):
        return channel_types, []
    doubtful = []
    for index in unprefixed:
        if not is_scalp_site(names[index]):
            channel_types[index] = "misc"
            if numbered[index] and not re.search(r"\bx\d", keys[index]):
                doubtful.append(labels[index])
    note = Notice(
        "channels_doubtful",
        f"channel {list_channels(doubtful)} is left out, since only other labels start with 'EEG'",
        "if it is an electrode, list the channels in `channels`",
    )
    return channel_types, [note] if doubtful else []


def eeg_site_names(labels: Sequence[str], channel_types: Sequence[str]) -> list[str]:
    """Return the labels, with those of the scalp channels reduced to their `site_names`."""
    scalp = [index for index, kind in enumerate(channel_types) if kind in ("eeg", "csd")]
    sites = dict(zip(scalp, site_names([labels[index] for index in scalp]), strict=True))
    return [sites.get(index, label) for index, label in enumerate(labels)]


def atypical_labels(labels: Sequence[str]) -> list[str]:
    """Return the labels that break the majority's naming scheme: 10-05 names, or numbering."""
    sites = list(map(is_scalp_site, site_names(labels)))
    numbered = [
        is_site or in_series
        for is_site, in_series in zip(sites, _in_numbered_series(labels), strict=True)
    ]
    for fits in (sites, numbered):
        if sum(fits) >= len(labels) / 2:
            return [label for label, fit in zip(labels, fits, strict=True) if not fit]
    return []


def _corrected_type(label: str, stated: str, numbered: bool) -> str:
    """Return one channel's type, given the stated type and whether it is in a numbered series.

    A channel that is stated to be intracranial, or is numbered like a contact, keeps its type
    against weak evidence from its label.
    """
    kind, text = infer_channel_type(label), label.casefold()
    if stated == "misc" and kind != "eeg":
        return kind
    if SENSOR_TYPES.get(stated) != "eeg" or kind == "eeg":
        return stated
    if _first_match(TYPE_SUBSTRINGS, text):
        return kind
    is_contact = stated != "eeg" or (numbered and not SENSOR_WORDS.search(text) and kind != "stim")
    return stated if is_contact and not re.match(r"chin|leg", text) else kind


def _first_match(patterns: dict[str, re.Pattern[str]], text: str) -> str | None:
    return next((kind for kind, pattern in patterns.items() if pattern.search(text)), None)


def _in_numbered_series(labels: Sequence[str]) -> list[bool]:
    """Return whether each label belongs to a numbered series, like the contacts of a shaft."""
    if site_names(labels) != list(labels):  # beside Ch1_Fp1, a number counts the inputs
        return [False] * len(labels)
    matches = [re.match(r"(\D*)\d", channel_key(label)) for label in labels]
    counts = Counter(match[1] for match in matches if match)
    return [match is not None and counts[match[1]] >= SHAFT_CONTACTS for match in matches]
