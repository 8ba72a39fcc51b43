"""Recognise sleep stages in annotations. A "page" is a scoring epoch, usually of 30 s."""

import re
from collections import Counter
from functools import cache
from itertools import pairwise
from statistics import median

from eeginfo.recordings.io.recording import Recording

UNSCORED = "?"
PAGE_SECONDS, LONGEST_PAGE_SECONDS = (30, 20), 60
# Stages 3 and 4 are those of Rechtschaffen and Kales. The AASM's N3 is both.
# (?<=.) requires a prefix, so that "Sleep stage 2" is a stage but the event code "2" is not.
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
# Stage names that are also common names of stimuli and responses, such as S1 and R.
AMBIGUOUS = re.compile(r"[sn]\d|[rw?]|mt|movement|unknown", re.I)


@cache
def stage_of(text: str) -> str | None:
    """Return the key in SPELLINGS of the stage that a description names, or None."""
    plain = re.sub(r"[\s_:-]+", " ", text.rpartition("/")[2].casefold()).strip()
    return next((stage for stage, spelling in STAGES.items() if spelling.fullmatch(plain)), None)


def stages_selected_by(name: str) -> set[str]:
    """Return the stages that a name in the sheet selects. N3 also selects stages 3 and 4."""
    stage = stage_of(name)
    if stage in (None, UNSCORED):
        return set()
    return {"N3", "3", "4"} if stage == "N3" else {str(stage)}


def hypnogram_stages(recording: Recording) -> dict[str, str]:
    """Map the descriptions that are sleep stages to their stage. Return {} without a hypnogram.

    Stimuli have names such as S1, N2 and R too. So the names must speak of sleep, or last as stages
    do: for whole pages, or, if they are more than such codes, for long or without a gap.
    """
    texts = {annotation.description for annotation in recording.annotations}
    stages = {text: str(stage_of(text)) for text in texts if stage_of(text)}
    speaks_of_sleep = any("sleep" in text.casefold() for text in stages)
    if stages and (speaks_of_sleep or _last_as_stages(recording, stages)):
        return stages
    return {}


def _last_as_stages(recording: Recording, stages: dict[str, str]) -> bool:
    """Tell whether the annotations with these names last as the stages of a hypnogram do."""
    staged = [marker for marker in recording.annotations if marker.description in stages]
    stops = {marker.first: marker.stop for marker in staged}
    next_starts = dict(pairwise([*sorted(stops), recording.length]))
    points = {first for first, stop in stops.items() if stop <= first + 1}
    # A point in time lasts until the next stage.
    ends = stops | {first: next_starts[first] for first in points}
    lengths = [end - first for first, end in ends.items()]
    whole_count = sum(_is_whole_pages(length, recording.sfreq) for length in lengths)

    are_codes = all(map(AMBIGUOUS.fullmatch, stages))
    if are_codes and len(stages) == 1:
        return not points and whole_count == len(lengths)
    if 2 * whole_count > len(lengths):
        return True
    if are_codes and not {"W", "N3"} & set(stages.values()):
        return False
    are_long = median(lengths) >= min(PAGE_SECONDS) * recording.sfreq
    has_gap = any(stops[first] < following for first, following in pairwise(sorted(stops)))
    return are_long or not (has_gap or recording.trials)


def _is_whole_pages(samples: int, sfreq: float) -> bool:
    """Tell whether a length is one page or several, but for the rounding of its ends to samples."""
    pages = [seconds * sfreq for seconds in PAGE_SECONDS]
    return any(abs(samples - max(1, round(samples / page)) * page) < 2 for page in pages)


def stage_ends(recording: Recording) -> dict[int, int]:
    """Map the first sample of each stage annotation to the sample at which it ends.

    A stage ends at the next one. If every page has its own marker, it lasts one page at most.
    """
    named = hypnogram_stages(recording)
    staged = [marker for marker in recording.annotations if marker.description in named]
    staged.sort(key=lambda annotation: annotation.first)
    stages = {annotation.first: named[annotation.description] for annotation in staged}
    length = recording.length
    steps = Counter(end - start for start, end in pairwise(stages))
    page = min(
        (end - start for start, end in pairwise(stages) if stages[start] == stages[end]),
        default=length,
    )
    # The page must be the commonest step, give or take the rounding of onsets to samples.
    is_usual = steps[page] + steps[page + 1] > steps.total() / 2
    if not is_usual or page > LONGEST_PAGE_SECONDS * recording.sfreq:
        page = length
    return {
        start: end if end <= start + page + 1 else start + page
        for start, end in pairwise([*stages, length])
    }
