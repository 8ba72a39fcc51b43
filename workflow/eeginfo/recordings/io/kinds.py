"""What a channel records, judged by its label. Most formats call every channel EEG."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.io.labels import channel_key, is_scalp_site


def _words(words: str) -> re.Pattern[str]:
    """Any of these with no letter on either side."""
    return re.compile(rf"(?<![a-z])({'|'.join(words.split())})(?![a-z])")


# No electrode has these anywhere in its name.
PARTS = {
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
SENSOR_WORDS = _words(
    r"gsr eda scr ppg bvp plet erg ergo exg(?=\d) bip(?=\d) dc(?=.?\d) analog digital other "
    r"delta theta alpha beta gamma attention meditation mellow concentration optics "
    r"sample index packet package seq sequence frame epoch trial time unnamed "
    r"nasal cannula therm thermistor chest effort pressure cpap co2 etco2 position body light "
    r"sound audio heart oxygen temperature activity motion ibi bursts suppr rssi cq"
)
# Depth electrodes have such names too: ACC for the cingulate, LOC for left occipital.
WORDS = {
    "eog": _words(r"[hv]eo[lrud]? eyes? [lr]oc [lr]eye [ils]o(?=[12]$) ocular"),
    "emg": _words(r"chin[lrz]? [lr]?legs? [lr]arm tib tibialis submental mentalis ^[lr]at$"),
    "stim": _words(r"marks? events? sti stim stimulus trg ttl din sync"),
    "misc": _words(r"acc[xyz]? gyr[xyz]? mag.?[xyz] temp thor abdo? mic pos ^hr$ ^pr$ ^[xyz]$"),
}
# These are spare inputs beside a cap, and the EEG itself where there is nothing else.
SPARE_INPUT = re.compile(r"(exg|bip)\W?\d+")
SHAFT_CONTACTS = 4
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
def kind_of(label: str) -> str:
    """One of eeg, eog, ecg, emg, stim and misc."""
    text = label.casefold().strip(" .")
    if kind := _first_match(PARTS, text):
        return kind
    if SENSOR_WORDS.search(text):
        return "misc"
    return _first_match(WORDS, channel_key(label)) or "eeg"


def kinds_of(labels: Sequence[str], stated: Sequence[str]) -> tuple[list[str], list[Notice]]:
    """The kinds that a file states, corrected by its labels; and notes on doubtful ones."""
    numbered = _in_a_series(labels)
    kinds = [_corrected(*channel) for channel in zip(labels, stated, numbered, strict=True)]
    keys = list(map(channel_key, labels))
    if not set(kinds) & set(SENSOR_TYPES):
        spare = [bool(SPARE_INPUT.fullmatch(key)) for key in keys]
        return [s if i else k for k, s, i in zip(kinds, stated, spare, strict=True)], []

    # Sleep laboratories call the eye electrodes E1 and E2. A net goes on to E3.
    if any(map(is_scalp_site, labels)) and not any(re.match(r"e([3-9]|\d\d)", k) for k in keys):
        for index, key in enumerate(keys):
            if kinds[index] == "eeg" and re.match(r"e[12]\b", key):
                kinds[index] = "eog"

    # EDF+ puts the type before the name, so beside "EEG Fz" a label without it is no EEG.
    electrodes = [index for index, kind in enumerate(kinds) if kind == "eeg"]
    plain = [index for index in electrodes if not labels[index].upper().startswith("EEG ")]
    if len(plain) == len(electrodes):
        return kinds, []
    doubtful = []
    for index in plain:
        if not is_scalp_site(labels[index]):
            kinds[index] = "misc"
            if numbered[index] and not re.search(r"\bx\d", keys[index]):
                doubtful.append(labels[index])
    note = Notice(
        "channels_doubtful",
        f"channel {shorten(doubtful)} is left out, since only other labels start with 'EEG'",
        "if it is an electrode, list the channels in `channels`",
    )
    return kinds, [note] if doubtful else []


def strangers(labels: Sequence[str]) -> list[str]:
    """The few labels that do not follow the scheme of the rest: scalp sites, or a numbering."""
    sites = list(map(is_scalp_site, labels))
    numbered = [a or b for a, b in zip(sites, _in_a_series(labels), strict=True)]
    for fits in (sites, numbered):
        if sum(fits) >= len(labels) / 2:
            return [label for label, fit in zip(labels, fits, strict=True) if not fit]
    return []


def _corrected(label: str, stated: str, numbered: bool) -> str:
    kind, text = kind_of(label), label.casefold()
    if stated == "misc" and kind != "eeg":
        return kind
    if SENSOR_TYPES.get(stated) != "eeg" or kind == "eeg":
        return stated
    if _first_match(PARTS, text):
        return kind
    is_contact = stated != "eeg" or (numbered and not SENSOR_WORDS.search(text) and kind != "stim")
    return stated if is_contact and not re.match(r"chin|leg", text) else kind


def _first_match(patterns: dict[str, re.Pattern[str]], text: str) -> str | None:
    return next((kind for kind, pattern in patterns.items() if pattern.search(text)), None)


def _in_a_series(labels: Sequence[str]) -> list[bool]:
    """Whether each label is a stem and a number, like the contacts of a grid or a shaft."""
    matches = [re.match(r"(\D*)\d", channel_key(label)) for label in labels]
    counts = Counter(match[1] for match in matches if match)
    return [match is not None and counts[match[1]] >= SHAFT_CONTACTS for match in matches]
