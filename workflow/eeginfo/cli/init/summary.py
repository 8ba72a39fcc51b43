"""The lines that `init --from` prints about the files, the design and the settings."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import pandas as pd

from eeginfo.cli.init.design import Design
from eeginfo.cli.init.find_recordings import Skipped
from eeginfo.cli.init.headers import Header, Headers
from eeginfo.cli.init.study_files import CONTRAST, TRIPLETS, Setting, as_yaml, has_blanks
from eeginfo.core.names import align_columns, join_and
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import shorten
from eeginfo.publishing.report_elements import counted
from eeginfo.recordings.io.reader_errors import NoRate
from eeginfo.recordings.quality.copies import identical_sets
from eeginfo.studies.contrast.report.people import is_too_small

MAX_ROWS = 12
MAX_CAUSES = 3
VALUE_WIDTH = 64
KEYS_BY_PROBLEM = {
    **dict.fromkeys(["several_matrices", "stream_not_chosen"], "variable"),
    **dict.fromkeys(["no_sensor", "ambiguous_channel", "no_channel_left"], "channels"),
}


def open_key(header: Header) -> str:
    """Return the sheet's column or the setting that the file needs to be read, or else ""."""
    if not header.error or header.source.bids:
        return ""
    kind = header.error.details[0].kind
    return "sfreq" if isinstance(header.error, NoRate) else KEYS_BY_PROBLEM.get(kind, "")


def damaged(headers: Headers) -> Headers:
    """Return the unreadable files that no cell or setting would mend."""
    return {
        path: header for path, header in headers.items() if header.error and not open_key(header)
    }


def found_lines(design: Design, is_draft: bool) -> list[str]:
    found = f"Found {counted(len({entry.path for entry in design.entries}), 'recording')}"
    if is_draft:
        return [f"{found}."]
    return [f"{found} of {counted(len(design.subjects), 'subject')}:", *design_table(design)]


def next_step(folder: Path, texts: Mapping[str, str], has_asked: bool) -> str:
    cd = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    wrote = f"Wrote {join_and(texts)}"
    if not has_blanks(texts):
        return f"{wrote}. If the table is right, go on with: {cd}eeginfo run"
    again = "Repeat the command with your answer, or fill" if has_asked else "Fill"
    return (
        f"{wrote}, with {FILL_IN} for what is not known. {again} in the blanks yourself and go "
        f"on with: {cd}eeginfo check"
    )


def duplicate_notes(headers: Headers) -> list[str]:
    """Return notes on identical files, and on identical channels of the other files."""
    sets = identical_sets({str(path): header.digests for path, header in headers.items()})
    fix = "which would count several times. Keep one of them in the sheet"
    notes = [f"{shorten(paths, 8)} hold identical samples, {fix}." for paths in sets]
    copies = {path for paths in sets for path in paths[1:]}
    digests = {
        (str(path), name): [digest]
        for path, header in headers.items()
        for name, digest in zip(header.channels, header.digests, strict=False)
        if str(path) not in copies
    }
    files: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for twins in identical_sets(digests):
        files[tuple(dict.fromkeys(name for _, name in twins))] += [path for path, _ in twins]
    for names, paths in files.items():
        where = shorten(list(dict.fromkeys(paths)), 3)
        notes.append(f"Channels {shorten(names)} hold identical samples in {where}.")
    if rest := notes[MAX_CAUSES + 1 :]:
        notes[MAX_CAUSES:] = [f"There are {len(rest) + 1} more sets of identical samples."]
    return notes


def skipped_lines(skipped: Skipped) -> list[str]:
    return [
        f"Skipped, {kind}: {shorten(list(map(str, paths)), 6)}" for kind, paths in skipped.items()
    ]


def unreadable_lines(headers: Headers) -> list[str]:
    """Return a line for each cause, with the files that it makes unreadable."""
    files = defaultdict(list)
    for path, header in headers.items():
        if header.error:
            files[" ".join(header.error.problems)].append(str(path))
    lines = [f"{shorten(paths, 3)}: {problem}" for problem, paths in files.items()]
    if rest := [path for paths in list(files.values())[MAX_CAUSES:] for path in paths]:
        lines[MAX_CAUSES:] = [f"{shorten(rest, 3)} cannot be read either."]
    return lines


def design_table(design: Design, max_rows: int = MAX_ROWS) -> list[str]:
    cells = defaultdict(list)
    for entry in design.entries:
        cells[entry.group, entry.condition].append(entry)
    rows = [["group", "condition", "subjects", "files", "for example"]]
    for key in product(design.groups or [design.entries[0].group], design.conditions):
        if cell := cells.get(key):
            counts = [len({entry.subject for entry in cell}), len(cell)]
            rows.append([*key, *map(str, counts), f"{cell[0].path} is subject {cell[0].subject}"])
    rows = [row if design.groups else row[1:] for row in rows]
    lines = [f"  {line}" for line in align_columns(rows)]
    if len(lines) > max_rows + 2:
        lines[max_rows + 1 :] = [f"  and {len(lines) - max_rows - 1} more rows"]
    return lines


def design_notes(design: Design, headers: Headers, study: str) -> list[str]:
    """Return notes on pooled files, missing conditions, and a design that can test nothing."""
    notes = [*design.condition_notes]
    if joined := [path for path in headers if "*" in str(path) and headers[path].channels]:
        notes.append(
            "The files are named like electrodes, so each is one channel of a recording: "
            f"{joined[0]} has {shorten(headers[joined[0]].channels, 3)}."
        )
    dropped = damaged(headers)
    if design.groups:
        design = replace(design, entries=[entry for entry in design.entries if entry.group])
    readable = [entry for entry in design.entries if entry.path not in dropped]
    files = Counter((entry.subject, entry.condition) for entry in readable)
    pooled = list(dict.fromkeys(name for (name, _), count in files.items() if count > 1))
    if pooled and study == CONTRAST:
        notes.append(f"Subject {shorten(pooled, 3)} has several files of a condition, which pool.")
    if study == TRIPLETS:  # each patient is analysed alone
        return notes
    conditions = design.conditions
    readable_conditions = Counter(subject for subject, _ in files)
    if lacking := [name for name in design.subjects if readable_conditions[name] < len(conditions)]:
        is_paired = len(conditions) == 2 and not design.groups
        fate = "will be dropped" if is_paired else "counts where that is not needed"
        notes.append(
            f"Subject {shorten(lacking, 3)} lacks a readable file of a condition, and {fate}."
        )
    if len(conditions) == 1 and not design.groups:
        fix = (
            "fill in the sheet's `condition` column or add a `group` column (states within one "
            "file take a row each, with `start` or `annotation`)"
        )
        if design.bids is not None:
            fix = "add a `group` column to participants.tsv"
        notes.append(
            "The names tell no design, so a run gives each subject's values and compares nothing. "
            f"To compare, {fix}, and list the names under `conditions` or `groups` in the config."
        )
    elif is_too_small(pd.DataFrame(readable).drop_duplicates(["subject", "condition"]), design):
        notes.append(
            "With so few subjects no test can pass. The report "
            + ("shows each person's values, and " if study == CONTRAST else "")
            + "makes no claim about a population."
        )
    return notes


def setting_lines(settings: Sequence[Setting]) -> list[str]:
    lines = []
    for setting in settings:
        value = as_yaml(setting.value)
        if len(value) > VALUE_WIDTH and isinstance(setting.value, list):
            value = f"[{shorten(setting.value)}]"
        lines.append(f"  {f'{setting.key}: {value}':<24}  # {setting.reason}")
    return lines
