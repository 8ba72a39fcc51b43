"""Normalise and recognise channel labels, which recorders spell in many ways."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from eeginfo.errors import shorten

OLD_TEMPORAL_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
# A type prefix or a reference suffix, as in "EEG Fz-REF". Other suffixes stay, since Fz-Cz is a
# bipolar derivation and not Fz.
DECORATION = re.compile(r"^eeg[\s_.-]+|[\s_:-]+(ref|le|ar|avg|a1|a2|a1a2|m1|m2|m1m2)$")
# A 10-05 name, or an ear, mastoid, cerebellar, sphenoidal or nasopharyngeal electrode.
SITE = (
    r"(fp|af|afp|aff|f|ff[ct]|f[ct]|fcc|ftt|c|t|ccp|ttp|[ct]p|cpp|tpp|p|ppo|po|poo|o|oi|i|n)"
    r"(z|10|[1-9])?h?|(a|m|cb|sp|pg)[12]"
)
# A site, perhaps with a prefix (RAW_TP9), a second site or reference, and a number that tells
# duplicates apart (T8-P8-1).
SCALP = re.compile(rf"(raw[_ ])?({SITE})([\s:_-]+({SITE}|ref|avg?|cms))?(-\d)?|ref")
# A site, or a bipolar pair, that stands as a word in a longer label. A bare letter is no site here.
SITE_WORD = rf"(?=[a-z]+[z\d])(?:{SITE})(?![a-z\d])"
SITE_INSIDE = re.compile(rf"(?<![a-z\d]){SITE_WORD}(?:[\s:_-]+{SITE_WORD})?", re.I)

EARS = {"a1", "a2", "m1", "m2"}


@cache
def channel_key(label: str) -> str:
    """Return the form by which labels are compared, so that "EEG T3-REF" matches "T7"."""
    bare = DECORATION.sub("", label.strip(" .").casefold()).strip(" .")
    return OLD_TEMPORAL_NAMES.get(bare, bare)


def strip_padding(label: str) -> str:
    """Strip the dots and spaces that pad a label in some files."""
    return label.strip(" .") or label


def list_channels(labels: Iterable[str], limit: int = 4) -> str:
    """List the first `limit` labels for a message, without their padding, and count the rest."""
    return shorten(list(map(strip_padding, labels)), limit)


def is_scalp_site(label: str) -> bool:
    """Return whether a label is a 10-05 electrode name, or a bipolar pair of them."""
    return bool(SCALP.fullmatch(channel_key(label)))


def site_names(labels: Sequence[str]) -> list[str]:
    """Return a file's EEG labels without the text that its recorder put around each site's name.

    That text is whatever most labels share but for numbers, as in "Fp1[1]", "Ch1_Fp1" or "Fp1 raw".
    One label cannot show this. A label keeps the text if it is needed to tell two channels apart,
    or if the names turn out to be those of numbered contacts.

    >>> site_names(["Fp1[1]", "Cz[2]", "EOOG[3]"])
    ['Fp1', 'Cz', 'EOOG[3]']
    """
    found = list(map(_site_and_surround, labels))
    surrounds = Counter(surround for _, surround in found)
    names = [
        site if 2 * surrounds[surround] > len(labels) else label
        for label, (site, surround) in zip(labels, found, strict=True)
    ]
    if names == list(labels) or are_numbered_contacts(names):
        return list(labels)
    counts = Counter(map(channel_key, names))
    return [
        name if counts[channel_key(name)] == 1 else label
        for label, name in zip(labels, names, strict=True)
    ]


@cache
def _site_and_surround(label: str) -> tuple[str, str]:
    """Split a label into its one site and the rest, without numbers. Otherwise return it whole."""
    matches = list(SITE_INSIDE.finditer(label))
    if len(matches) != 1 or channel_key(matches[0][0]) == channel_key(label):
        return label, ""
    return matches[0][0], re.sub(r"[\d\s]", "", SITE_INSIDE.sub("*", label).casefold())


def are_numbered_contacts(labels: Sequence[str]) -> bool:
    """Return whether the labels are numbered contacts that only look like 10-05 names.

    ECoG grids, and caps labelled A1 to D32, have names such as C3 but no midline electrodes.
    """
    keys = set(map(channel_key, labels))
    stems = {key[:-1] for key in keys if key.endswith("1")}
    counts_up = any(all(f"{stem}{number}" in keys for number in (2, 3, 4)) for stem in stems)
    midline = sum(key.endswith("z") and is_scalp_site(key) for key in keys)
    return counts_up and midline < 2 and not (midline and all(map(is_scalp_site, keys)))


def ear_channels(labels: Sequence[str]) -> list[str]:
    """Return the ear and mastoid channels, or [] if there is no other scalp channel.

    A1 and A2 are not ears on a cap or grid whose numbering goes on to A3.
    """
    if are_numbered_contacts(labels) and "a3" in map(channel_key, labels):
        return []
    sites = dict(zip(labels, site_names(labels), strict=True))
    ears = [label for label in labels if channel_key(sites[label]) in EARS]
    return ears if any(is_scalp_site(sites[label]) for label in labels if label not in ears) else []


def redundant_bipolar_channels(labels: Sequence[str]) -> list[str]:
    """Return the bipolar channels that close a loop of electrodes, and so are sums of others.

    The rank of the data may not reveal them, if each channel was filtered or clipped separately.
    """
    connected: dict[str, set[str]] = {}
    closing = []
    for label, name in zip(labels, site_names(labels), strict=True):
        sites = re.findall(r"[a-z]\w*", channel_key(name).removeprefix("raw").replace("_", " "))
        if len(sites) != 2 or not is_scalp_site(name):
            continue
        first, second = (OLD_TEMPORAL_NAMES.get(site, site) for site in sites)
        if second in connected.get(first, ()):
            closing.append(label)
        component = connected.get(first, {first}) | connected.get(second, {second})
        connected |= dict.fromkeys(component, component)
    return closing
