"""What the words in file names usually mean, and the order in which to compare them."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from eeginfo.core.names import natural_order

_words = str.split

# States that one person goes through, in their usual order.
STATES = _words(
    "pre pretest before baseline base eo open opened eyesopen eyeopen ec close closed eyesclosed "
    "eyeclosed rest resting relax relaxed relaxing neutral w wake awake off during on task "
    "arithmetic math concentrating concentration focus stress meditation drowsy fatigue sedation "
    "sedated anaesthesia anesthesia sleep asleep n1 n2 n3 nrem rem preictal interictal ict ictal "
    "post posttest after emergence recovery followup"
)
SYNONYMS = {
    **dict.fromkeys(_words("eo opened eyesopen eyeopen eyesopened"), "open"),
    **dict.fromkeys(_words("ec close eyesclosed eyeclosed eyesclose"), "closed"),
    **{f"{word}s": word for word in _words("patient control case")},
}
PATIENTS = _words(
    "patient patients pat case cases clinical epilepsy schizophrenia sch sz scz depression "
    "depressed mdd adhd asd autism ad alzheimer alzheimers mci ftd dementia pd parkinson "
    "parkinsons stroke tbi"
)
HEALTHY = _words("controls healthy hc healthycontrol healthycontrols")
# A control or a placebo is a group in one study and a condition in the next.
CONTROLS = [*HEALTHY, *_words("control ctrl ctl con cn normal norm placebo sham standard")]
AGES = _words("young younger older elderly children adults")
KINDS_OF_PEOPLE = PATIENTS + CONTROLS + AGES
SEXES = _words("male female men women m f")
SEIZURE_STATES = _words("ict ictal preictal interictal postictal")
# Files that differ only in these words are versions of one recording.
VERSIONS = _words(
    "raw original clean cleaned filt filtered preprocessed processed derivatives ica epo epochs "
    "backup"
)

# Words that stand before a number, by the kind of token that they make of it.
SUBJECTS = _words("sub subj sbj subject participant person patient case volunteer user id")
REPEATS = _words("trial block part segment seg rep repeat repetition take")
RUNS = _words("run rec recording")
SEIZURES = _words("seizure seiz szr ictal ict")
LABELS_BY_KIND = {
    "subject": SUBJECTS,
    "initial": _words("s p pp vp"),
    "group": _words("group grp"),
    "state": _words("cond condition task state stage dose"),
    "occasion": _words("ses sess session visit night day week month time"),
    "run": RUNS,
    "repeat": REPEATS,
    "seizure": SEIZURES,
}
LABELS = [label for labels in LABELS_BY_KIND.values() for label in labels]


@cache
def word_key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


@cache
def meaning_key(name: str) -> str:
    """Return a key that ignores case, separators, leading zeros and synonyms (EO, eyes_open)."""
    plain = re.sub(r"(?<![\d.])0+(?=\d)", "", name)
    key = word_key(re.sub(r"(?<=\d)[\W_]+(?=\d)", "x", plain))
    return SYNONYMS.get(key, key)


def all_among(names: Iterable[str], words: Iterable[str]) -> bool:
    return set(map(word_key, names)) <= set(words)


def any_among(names: Iterable[str], words: Iterable[str]) -> bool:
    return not set(map(word_key, names)).isdisjoint(words)


def name_seizure_states(paths: Iterable[Path]) -> bool:
    return any_among(re.findall(r"[^\W\d_]+", " ".join(map(str, paths))), SEIZURE_STATES)


def in_order(names: Iterable[str]) -> list[str]:
    """Sort distinct names: open before closed, pre before post, controls last to be subtracted."""

    def sort_key(name: str) -> tuple[bool, list[int], object]:
        whole = word_key(name)
        words = [whole] if whole in STATES + CONTROLS else re.findall(r"[^\W\d_]+", name.casefold())
        states = [STATES.index(word) for word in words if word in STATES]
        return any_among(words, CONTROLS), states or [len(STATES)], natural_order(name.casefold())

    return sorted(set(names), key=sort_key)
