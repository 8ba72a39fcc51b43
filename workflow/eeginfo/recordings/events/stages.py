"""Sleep stages, across the ways that scorers spell them."""

import re
from collections import Counter
from functools import cache
from itertools import pairwise

from eeginfo.recordings.io.recording import Recording

UNSCORED = "?"
LONGEST_PAGE_SECONDS = 60
# Stages 3 and 4 are those of Rechtschaffen and Kales. The AASM's N3 is both.
SPELLINGS = {
    "W": r"w|wake|awake|wakefulness|wach|(?<=.)s?0",
    "1": r"(n|nrem ?|s)1|(?<=.)1",
    "2": r"(n|nrem ?|s)2|(?<=.)2",
    "3": r"s3|(?<=.)3",
    "4": r"(n|nrem ?|s)4|(?<=.)4",
    "N3": r"(n|nrem ?)3|sws",
    "R": r"r|rem",
    UNSCORED: r"\?|unscored|not scored|unknown|mt|movement( time)?|(?<=.)m",
}
STAGES = {
    stage: re.compile(rf"(sleep ?)?(stage ?)?({spellings})( sleep)?(\|\d)?")
    for stage, spellings in SPELLINGS.items()
}
# These name stimuli and responses too.
AMBIGUOUS = re.compile(r"s\d|[rw?]|mt|movement|unknown", re.I)


@cache
def stage_of(text: str) -> str | None:
    plain = re.sub(r"[\s_:-]+", " ", text.rpartition("/")[2].casefold()).strip()
    return next((stage for stage, spelling in STAGES.items() if spelling.fullmatch(plain)), None)


def stages_meant(name: str) -> set[str]:
    stage = stage_of(name)
    if stage in (None, UNSCORED):
        return set()
    return {"N3", "3", "4"} if stage == "N3" else {str(stage)}


def stage_ends(recording: Recording) -> dict[int, int]:
    """By a stage's first sample: the next stage's, or the end of its page if each has a marker."""
    staged = sorted((m for m in recording.marks if stage_of(m.description)), key=lambda m: m.first)
    texts = {mark.description for mark in staged}
    if all(AMBIGUOUS.fullmatch(text) for text in texts) and "W" not in map(stage_of, texts):
        return {}
    stages, length = {mark.first: stage_of(mark.description) for mark in staged}, recording.length
    steps = Counter(b - a for a, b in pairwise(stages))
    page = min((b - a for a, b in pairwise(stages) if stages[a] == stages[b]), default=length)
    # A page is the usual step. Onsets that were rounded to samples can be one off.
    is_usual = steps[page] + steps[page + 1] > steps.total() / 2
    if not is_usual or page > LONGEST_PAGE_SECONDS * recording.sfreq:
        page = length
    return {a: b if b <= a + page + 1 else a + page for a, b in pairwise([*stages, length])}
