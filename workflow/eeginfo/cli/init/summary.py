"""Say in a few lines what was found, inferred and chosen."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from eeginfo.cli.init.design import Choice, Design
from eeginfo.cli.init.find_recordings import Skipped
from eeginfo.cli.init.headers import Header
from eeginfo.cli.init.study_files import as_yaml
from eeginfo.core.names import aligned
from eeginfo.errors import shorten
from eeginfo.studies.contrast.report.people import is_too_small

MOST_ROWS = 12
MOST_CAUSES = 3
VALUE_WIDTH = 64


def skipped_lines(skipped: Skipped) -> list[str]:
    return [
        f"Skipped, {kind}: {shorten(list(map(str, paths)), 6)}" for kind, paths in skipped.items()
    ]


def unreadable_lines(headers: Mapping[Path, Header]) -> list[str]:
    files = defaultdict(list)
    for path, header in headers.items():
        if header.problem:
            files[header.problem].append(str(path))
    lines = [f"{shorten(paths, 3)}: {problem}" for problem, paths in files.items()]
    if rest := [path for paths in list(files.values())[MOST_CAUSES:] for path in paths]:
        lines[MOST_CAUSES:] = [f"{shorten(rest, 3)} cannot be read either."]
    return lines


def design_table(design: Design, most: int = MOST_ROWS) -> list[str]:
    rows = [["group", "condition", "subjects", "files", "for example"]]
    for group in design.groups or [design.entries[0].group]:
        for condition in design.conditions:
            if own := [e for e in design.entries if (e.group, e.condition) == (group, condition)]:
                counts = [len({entry.subject for entry in own}), len(own)]
                example = f"{own[0].path} is subject {own[0].subject}"
                rows.append([group, condition, *map(str, counts), example])
    rows = [row if design.groups else row[1:] for row in rows]
    lines = [f"  {line}" for line in aligned(rows)]
    if len(lines) > most + 2:
        lines[most + 1 :] = [f"  and {len(lines) - most - 1} more rows"]
    return lines


def design_notes(design: Design, headers: Mapping[Path, Header]) -> list[str]:
    notes = [*design.notes, *design.condition_notes]
    if joined := [path for path in headers if "*" in str(path) and headers[path].channels]:
        notes.append(
            "The files are named like electrodes, so each is one channel of a recording: "
            f"{joined[0]} has {shorten(headers[joined[0]].channels, 3)}."
        )
    readable = [entry for entry in design.entries if not headers[entry.path].problem]
    files = Counter((entry.subject, entry.condition) for entry in readable)
    if pooled := list(dict.fromkeys(name for (name, _), count in files.items() if count > 1)):
        notes.append(f"Subject {shorten(pooled, 3)} has several files of a condition, which pool.")
    conditions = design.conditions
    if lacking := [s for s in design.subjects if any((s, c) not in files for c in conditions)]:
        is_paired = len(conditions) == 2 and not design.groups
        fate = "will be dropped" if is_paired else "counts where that is not needed"
        notes.append(
            f"Subject {shorten(lacking, 3)} lacks a readable file of a condition, and {fate}."
        )
    if len(conditions) == 1 and not design.groups:
        cure = (
            "fill in the sheet's `condition` column or add a `group` column (states within one "
            "file take a row each, with `start` or `annotation`)"
        )
        states = Counter(name for header in headers.values() for name in header.markers.states)
        if shared := [name for name, count in states.items() if 2 * count > len(headers)]:
            notes.append(f"Most files have stretches with the annotations {shorten(shared, 8)}.")
        if design.bids is not None:
            cure = "add a `group` column to participants.tsv"
        notes.append(
            "The names tell no design, so a run gives each subject's values and compares nothing. "
            f"To compare, {cure}, and list the names under `conditions` or `groups` in the config."
        )
    elif is_too_small(pd.DataFrame(readable).drop_duplicates(["subject", "condition"]), design):
        notes.append(
            "With so few subjects no test can pass. The report shows each person's values, and "
            "makes no claim about a population."
        )
    return notes


def choice_lines(choices: Sequence[Choice]) -> list[str]:
    lines = []
    for choice in choices:
        value = as_yaml(choice.value)
        if len(value) > VALUE_WIDTH and isinstance(choice.value, list):
            value = f"[{shorten(choice.value)}]"
        lines.append(f"  {f'{choice.key}: {value}':<24}  # {choice.reason}")
    return lines
