"""Recognise a study of responses to events, and choose its conditions and spans."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from eeginfo.cli.init import vocabulary
from eeginfo.cli.init.bids import ENTITIES
from eeginfo.cli.init.design import Choice, Design, Entry
from eeginfo.cli.init.headers import Header, rates_of
from eeginfo.errors import InputError, shorten
from eeginfo.planning.bids import ALL_RUNS
from eeginfo.recordings.events.onsets import LEAST_STIMULI, LONGEST_INTERVAL
from eeginfo.recordings.report import AVERAGES
from eeginfo.recordings.trials import SPAN
from eeginfo.studies.contrast.sheet import BY_EVENT

# Nearly all files must have events, and most subjects a code.
NEARLY_ALL, LEAST_MARKERS, MOST_CODES = 0.8, 15, 4
# In seconds. Spans end on this grid, and only the shortest intervals, by this share, may be passed.
GRID, SHORT_SHARE, SHORTEST_SPAN = 0.05, 0.02, 0.2
SITTING = re.compile(
    rf"({'|'.join([*vocabulary.RUNS, *vocabulary.REPEATS, 'r', 'ses', 'session'])})?\W*\d+", re.I
)


@dataclass(frozen=True)
class Responses:
    """`codes` become conditions. `span` is what all trials have, or what fits between markers."""

    stored: str
    codes: list[str]
    counts: Counter[str]
    span: tuple[float, float]


def find_responses(design: Design, headers: Mapping[Path, Header]) -> Responses | None:
    readable = [entry for entry in design.entries if not headers[entry.path].problem]
    markers = [headers[entry.path].markers for entry in readable]
    stored = [own for own in markers if own.stored and own.extent[0] < 0 < own.extent[1]]
    counts = sum((Counter(own.counts) for own in markers), Counter[str]())
    if len(stored) >= NEARLY_ALL * len(markers):
        sample = 1 / max(header.sfreq for header in headers.values())
        first, stop = max(own.extent[0] for own in stored), min(own.extent[1] for own in stored)
        extent = _rounded(first, sample), _rounded(stop, sample)
        return Responses(stored[0].stored, _codes(readable, headers, least=1), counts, extent)
    codes = _codes(readable, headers, least=LEAST_STIMULI)
    onsets = [sorted({t for code in codes for t in own.onsets.get(code, [])}) for own in markers]
    marked = [np.diff(own) for own in onsets if len(own) >= LEAST_MARKERS]
    if len(marked) < NEARLY_ALL * len(markers):
        return None
    intervals = np.concatenate(marked)
    room = _on_grid(float(np.quantile(intervals, SHORT_SHARE)))
    if np.median(intervals) > LONGEST_INTERVAL or room < SHORTEST_SPAN:
        return None
    before = min(-SPAN[0], _on_grid(room / 4))
    return Responses("", codes, counts, (-before, _on_grid(min(1, room - before))))


def _codes(entries: Sequence[Entry], headers: Mapping[Path, Header], least: int) -> list[str]:
    """Names such as Noise/Control refine others, and are left for the user to choose."""
    having: dict[str, set[str]] = {}
    totals: Counter[str] = Counter()
    for entry in entries:
        totals.update(counts := headers[entry.path].markers.counts)
        for code in (code for code, count in counts.items() if count >= least):
            having.setdefault(code, set()).add(entry.subject)
    subjects = len({entry.subject for entry in entries})
    shared = [code for code, _ in totals.most_common() if 2 * len(having.get(code, ())) > subjects]
    plain = [code for code in shared if "/" not in code]
    return (plain if plain[1:] else shared)[:MOST_CODES]


def by_code(design: Design, found: Responses, headers: Mapping[Path, Header]) -> Design:
    """A row for each file and code. Numbered sittings pool, and other conditions are crossed."""
    sittings = design.conditions[1:] and all(map(SITTING.fullmatch, design.conditions))
    notes = [_listing(found, headers), *design.notes]
    own_codes = {
        path: [c for c in found.codes if c in own.markers.counts] for path, own in headers.items()
    }
    splits = any(codes[1:] for codes in own_codes.values())
    if sittings and splits:
        notes.append(f"{shorten(design.conditions)} pool, since the events give the conditions.")
    else:
        notes += design.condition_notes
    entries = []
    for entry in design.entries:
        for code in own_codes[entry.path] or [""]:
            name = re.sub(r"^(Stimulus|Comment)/|(?<=S) +|(?<=\d)\.0$", "", code).replace("/", "_")
            if not splits:
                name = entry.condition
            elif design.conditions[1:] and not sittings:
                name = f"{entry.condition}_{name or found.codes[0]}"
            entries.append(replace(entry, condition=name or found.codes[0], annotation=code))
    return Design(entries, notes, _by_event(design) if design.bids and splits else design.bids)


def _by_event(design: Design) -> dict[str, str]:
    """In BIDS, events give the conditions of one task and session, whose runs pool."""
    keys = design.bids or {}
    if design.conditions[1:] and (entity := keys["condition"]) != "run":
        raise InputError(
            f"Nothing was written, because both the events and the {entity} could give the "
            f"conditions. Choose one {entity} of {shorten(design.conditions)}, as in --pattern "
            f"'*_{ENTITIES[entity]}-{design.conditions[0]}_*', or ignore the events with "
            "--continuous."
        )
    return keys | {"condition": BY_EVENT, "run": keys.get("run", ALL_RUNS)}


def _listing(found: Responses, headers: Mapping[Path, Header]) -> str:
    """The rate is said, since a matrix's may have been worked out from its times."""
    kind = f"hold {found.stored}" if found.stored else "have repeated markers"
    listed = [f"'{code}' ({count:,})" for code, count in found.counts.most_common()]
    text = f"The files, at {rates_of(headers.values())} Hz, {kind}" + (
        f", with these numbers of trials: {shorten(listed, 12)}." if listed else "."
    )
    if found.counts.keys() - found.codes:
        text += (
            f" Only {shorten(found.codes) or 'the files'} are compared; the sheet's `annotation` "
            "chooses others."
        )
    return text if found.stored else f"{text} To ignore the markers, start again with --continuous."


def trial_choices(found: Responses) -> list[Choice]:
    first, stop = found.span
    trials: dict[str, object] = {} if found.stored else {"span": [first, stop]}
    window = min(0.1, stop)
    trials |= {"baseline": [max(first, SPAN[0]), 0], "response": [0, min(stop, SPAN[1])]}
    trials["window"] = {"seconds": window, "step": window / 2}
    fits = "the files have their own span" if found.stored else "the span fits between the markers"
    measures = ["evoked_amplitude", "pci_st", *([] if found.stored == AVERAGES else ["lz1"])]
    return [
        Choice(
            "trials",
            trials,
            f"seconds from each event; {fits}. Set `response` to your component's time",
        ),
        Choice("measures", measures, "the response's size and its complexity"),
        Choice(
            "variants",
            {"alpha_removed": False},
            "a filter against alpha would distort the response",
        ),
        Choice("outliers", {"measures": []}, "nobody is excluded for a large or small response"),
        Choice("min_epochs", LEAST_STIMULI, "an average of fewer trials is dropped"),
    ]


def _rounded(seconds: float, sample: float) -> float:
    """Downward, by less than a sample."""
    floors = (math.floor(seconds * 10**digits + 1e-6) / 10**digits for digits in range(1, 9))
    return next(own for own in floors if seconds - own < 0.99 * sample)


def _on_grid(seconds: float) -> float:
    return round(math.floor(seconds / GRID + 1e-6) * GRID, 2)
