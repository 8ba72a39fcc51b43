"""Channel labels, across the ways that recorders spell them."""

import re
from collections.abc import Sequence
from functools import cache

OLD_TEMPORAL_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
# Only references are dropped: Fz-Cz is a bipolar pair, not Fz.
DECORATION = re.compile(r"^eeg[\s_.-]+|[\s_:-]+(ref|le|ar|avg|a1|a2|a1a2|m1|m2|m1m2)$")
SITE = (
    r"(fp|af|afp|aff|f|ff[ct]|f[ct]|fcc|ftt|c|t|ccp|ttp|[ct]p|cpp|tpp|p|ppo|po|poo|o|oi|i|n)"
    r"(z|10|[1-9])?h?|(a|m|cb|sp|pg)[12]"
)
SCALP = re.compile(rf"(raw[_ ])?({SITE})([\s:_-]+({SITE}|ref|avg?|cms))?(-\d)?|ref")


@cache
def channel_key(label: str) -> str:
    bare = DECORATION.sub("", label.strip(" .").casefold()).strip(" .")
    return OLD_TEMPORAL_NAMES.get(bare, bare)


def trimmed(label: str) -> str:
    """Without the dots and spaces that pad it in some files."""
    return label.strip(" .") or label


def is_scalp_site(label: str) -> bool:
    """A place of the 10-5 system, or a pair of them."""
    return bool(SCALP.fullmatch(channel_key(label)))


def are_numbered_contacts(labels: Sequence[str]) -> bool:
    """Grids, and caps that count A1 to D32, share names with the sites, but have no midline."""
    keys = set(map(channel_key, labels))
    stems = {key[:-1] for key in keys if key.endswith("1")}
    counts_up = any(all(f"{stem}{number}" in keys for number in (2, 3, 4)) for stem in stems)
    midline = sum(key.endswith("z") and is_scalp_site(key) for key in keys)
    return counts_up and midline < 2 and not (midline and all(map(is_scalp_site, keys)))
