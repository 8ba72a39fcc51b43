"""What the words in file names usually mean, and the order in which to compare them."""

import re
from collections.abc import Iterable

from eeginfo.core.names import natural_order


def _words(text: str) -> list[str]:
    return text.split()


# States that one person goes through, the earlier first.
STATES = _words(
    "pre before baseline base eo open opened eyesopen eyeopen ec close closed eyesclosed eyeclosed "
    "rest resting w wake awake off during on task arithmetic meditation sedation sedated "
    "anaesthesia anesthesia sleep asleep n1 n2 n3 nrem rem ict ictal post after emergence recovery "
    "followup"
)
PATIENTS = _words(
    "patient patients pat case cases clinical epilepsy schizophrenia sz scz depression depressed "
    "mdd adhd asd autism ad alzheimer mci ftd dementia pd parkinson stroke tbi"
)
HEALTHY = _words("controls healthy hc healthycontrol healthycontrols")
# A control or a placebo is a group in one study and a condition in the next.
CONTROLS = [*HEALTHY, *_words("control ctrl ctl con cn normal norm placebo sham")]
PEOPLE = _words("young younger old older elderly children adults male female men women")
# Two of these are one recording twice.
VERSIONS = _words("raw clean cleaned filt filtered preprocessed processed ica epo epochs copy")

# Words that stand before a number.
SUBJECTS = _words("sub subj subject participant patient case id")
GROUPS = _words("group grp")
PIECES = _words("trial block part segment seg rep take")
REPEATS = [*PIECES, "r", "run"]
OCCASIONS = [*REPEATS, *_words("ses sess session visit night day week month time rec recording")]


def word_key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def all_among(names: Iterable[str], words: Iterable[str]) -> bool:
    return set(map(word_key, names)) <= set(words)


def any_among(names: Iterable[str], words: Iterable[str]) -> bool:
    return not set(map(word_key, names)).isdisjoint(words)


def in_order(names: Iterable[str]) -> list[str]:
    """Open before closed, pre before post, and controls last, so that they are subtracted."""

    def place(name: str) -> tuple[bool, list[int], object]:
        whole = word_key(name)
        words = [whole] if whole in STATES + CONTROLS else re.findall(r"[^\W\d_]+", name.casefold())
        states = [STATES.index(word) for word in words if word in STATES]
        return any_among(words, CONTROLS), states or [len(STATES)], natural_order(name.casefold())

    return sorted(set(names), key=place)
