"""Fit the design and the settings to the triplets study, each setting with its reason."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median

from eeginfo.cli.init.channel_settings import INTRACRANIAL_CLEANING, intracranial_evidence
from eeginfo.cli.init.design import Design
from eeginfo.cli.init.headers import Header, Headers, list_files, list_rates
from eeginfo.cli.init.path_tokens import varying_parts
from eeginfo.cli.init.settings import SKIP, fitting_bands, tidy, without_false_starts
from eeginfo.cli.init.sheet_columns import Columns
from eeginfo.cli.init.study_files import TRIPLETS, Setting
from eeginfo.cli.init.vocabulary import name_seizure_states
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import shorten
from eeginfo.recordings.io.labels import channel_key, is_scalp_site, list_channels
from eeginfo.recordings.source import MIN_SAMPLES
from eeginfo.studies.triplets.settings import MIN_FILES

INTRACRANIAL_WORD = re.compile(r"(?<![a-z])(ecog|[si]eeg|intracranial)(?![a-z])", re.I)
RATE_HZ, WINDOW_SECONDS, MAX_WINDOWS = 200, 10, 30  # about those of the paper
NULL_MODEL = Setting(
    "null_model", "blocks", "only this test shows a triplet to be redundant or synergetic"
)
HIGH_PASS = Setting("passband", [1, None], "a drift that contacts share can pass for information")
USUAL: dict[str, object] = {
    **{setting.key: setting.value for setting in (INTRACRANIAL_CLEANING, HIGH_PASS, NULL_MODEL)},
    "bands": ["broadband"],
    "on_bad_recording": "skip",
}


def mention(data: Path, design: Design, headers: Headers) -> list[str]:
    """Return a note on this study if the contacts, or the names of the files, look intracranial."""
    entries = [entry for entry in design.entries if not headers[entry.path].error]
    by_subject = {entry.subject: headers[entry.path] for entry in entries}
    is_named = all(INTRACRANIAL_WORD.search(f"{data.name}/{path}") for path in headers)
    # A cap with the letter G starts at A.
    keys = {channel_key(label) for header in by_subject.values() for label in header.channels}
    has_grid = {"g1", "g2", "g3"} <= keys and "a1" not in keys
    advice = "--study triplets maps where information is redundant or synergetic in each patient."
    if is_named or has_grid or (by_subject and intracranial_evidence(by_subject)):
        return [f"The data look intracranial. For those, {advice}"]
    if name_seizure_states(headers) and not any(map(is_scalp_site, keys)):
        return [f"The names tell of seizures. If the data are intracranial, {advice}"]
    return []


def design_notes(design: Design) -> list[str]:
    """Return a note on the patients with too few files for a test of their states."""
    counts = Counter((entry.subject, entry.condition) for entry in design.entries)
    few = [
        subject
        for subject in design.subjects
        if sum(counts[subject, state] >= MIN_FILES for state in design.conditions) < 2
    ]
    if len(design.conditions) < 2 or not few:
        return []
    return [
        f"A test needs {MIN_FILES} files, such as seizures, of each state, and subject "
        f"{shorten(few, 3)} has fewer. The report shows each file's values, and makes no claim "
        "about a difference."
    ]


def without_groups(design: Design) -> Design:
    """Return the design without groups, which the study does not compare."""
    if not design.groups:
        return design
    note = "Each patient is analysed alone, so their groups are not compared."
    entries = [replace(entry, group="") for entry in design.entries]
    return replace(design, entries=entries, notes=[*design.notes, note])


def with_pairs(design: Design, columns: Columns) -> Design:
    """Add the column `pair`, if a part of the names matches the states' files one to one."""
    if design.bids is not None or len(design.conditions) < 2 or not design.pools_files:
        return design
    for cells in varying_parts([entry.path for entry in design.entries]).values():
        states = defaultdict(list)
        for entry in design.entries:
            states[entry.subject, cells.get(entry.path)].append(entry.condition)
        is_matched = all(sorted(each) == sorted(design.conditions) for each in states.values())
        if is_matched and all(cells.get(entry.path) for entry in design.entries):
            for name in [name for name, others in columns.items() if others == cells]:
                del columns[name]
            columns["pair"] = dict(cells)
            first = design.entries[0]
            names = [
                str(entry.path)
                for entry in design.entries
                if (entry.subject, cells[entry.path]) == (first.subject, cells[first.path])
            ]
            note = (
                f"Files such as {' and '.join(names)} are taken to belong together, as those of "
                "one seizure do. If they do not, delete the sheet's column `pair`."
            )
            return replace(design, notes=[*design.notes, note])
    return design


def choose_settings(headers: Sequence[Header]) -> tuple[list[Setting], list[str]]:
    """Return the study's settings, and notes on files that they do not suit."""
    usual = median(header.seconds for header in headers)
    used = without_false_starts(headers, min(WINDOW_SECONDS, usual / 2))
    rate = tidy(min(RATE_HZ, *(header.sfreq for header in used)))
    seconds = min(WINDOW_SECONDS, *(math.floor(header.seconds) for header in used))
    lengths = [Setting("window", FILL_IN, "in samples; a file is too short for a usual one")]
    notes = []
    channels = used[0].channels
    is_on_scalp = 2 * sum(map(is_scalp_site, channels)) > len(channels)
    if is_on_scalp and not intracranial_evidence({"": used[0]}):
        notes.append(
            f"Channels such as {list_channels(list(filter(is_scalp_site, channels)), 3)} lie on "
            "the scalp, and this study is made for intracranial contacts. On the scalp, volume "
            "conduction makes neighbours redundant, and this cleaning leaves blinks in."
        )
    if seconds * rate >= MIN_SAMPLES:
        counts = [
            sum(int((stop - first) / header.sfreq // seconds) for first, stop in header.stretches)
            for header in headers
        ]
        if short := [header for header, count in zip(headers, counts, strict=True) if not count]:
            notes.append(f"{list_files(short, headers)} is too short, so the run will drop it.")
        fewest = min(MAX_WINDOWS, *filter(None, counts))
        reason = f"the first {fewest * seconds} s of each file, so that all count alike"
        lengths = [
            Setting("window", math.floor(seconds * rate), f"in samples, which is {seconds} s"),
            Setting("max_windows", fewest, reason),
        ]
    reason = "each further band takes as long again"
    if fitting := fitting_bands(TRIPLETS, used, rate):
        reason += f"; the files hold {', '.join(fitting)}"
    return [
        INTRACRANIAL_CLEANING,
        HIGH_PASS,
        Setting("sfreq", rate, f"the rate of the analysis; the files have {list_rates(used)} Hz"),
        *lengths,
        Setting("bands", ["broadband"], reason),
        NULL_MODEL,
        SKIP,
    ], notes
