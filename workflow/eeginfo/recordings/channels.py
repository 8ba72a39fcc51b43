"""Match channel names across the ways that recorders spell them."""

import re
from collections.abc import Sequence

from eeginfo.errors import InputError

OLD_TEMPORAL_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
# Only references are dropped: Fz-Cz is a bipolar pair, not Fz.
DECORATION = re.compile(r"^eeg[\s_-]+|[\s_-]+(ref|le|ar|avg|a1|a2|a1a2|m1|m2|m1m2)$")
NOT_EEG = re.compile(r"ecg|ekg|eog|emg|resp|status|trig|marker|spo2|pulse", re.IGNORECASE)


def channel_key(label: str) -> str:
    bare = DECORATION.sub("", label.strip(" .").casefold()).strip(" .")
    return OLD_TEMPORAL_NAMES.get(bare, bare)


def match_channels(wanted: Sequence[str], labels: Sequence[str]) -> list[str]:
    """The file's label for each wanted channel."""
    matched, missing, problems = [], [], []
    for name in wanted:
        found = [label for label in labels if channel_key(label) == channel_key(name)]
        if name in found and DECORATION.search(name.casefold()):
            found = [name]
        if not found:
            missing.append(name)
        elif len(found) > 1:
            problems.append(
                f"channel {name} matches {' and '.join(found)}. Give the full label in "
                "`channels`, or rename one in the file."
            )
        matched += found
    if missing:
        problems.append(
            f"channel {', '.join(missing)} is missing. Set `channels` to names that every "
            f"recording has; this one has {', '.join(labels)}."
        )
    if problems:
        raise InputError(problems)
    return matched
