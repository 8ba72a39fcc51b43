"""From a folder of recordings to a config and a sheet that run as they are."""

import os
import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from eeginfo.cli.init import summary
from eeginfo.cli.init.ambiguity import Ambiguous
from eeginfo.cli.init.bids import bids_design, bids_recordings, is_bids
from eeginfo.cli.init.design import Choice, Design
from eeginfo.cli.init.duplicates import copy_notes, needless_copies
from eeginfo.cli.init.event_related import by_code, find_responses
from eeginfo.cli.init.find_recordings import Skipped, find_recordings, is_general, stem_of
from eeginfo.cli.init.headers import Header, read_header
from eeginfo.cli.init.infer_design import STRAY_SHARE, infer_design
from eeginfo.cli.init.pattern import Pattern
from eeginfo.cli.init.settings import choose_settings
from eeginfo.cli.init.single_channel_files import channel_groups
from eeginfo.cli.init.study_files import config_text, path_from, sheet_text
from eeginfo.cli.init.writing import CONFIG, SHEET, refuse_to_overwrite, write_new
from eeginfo.errors import InputError, shorten
from eeginfo.publishing.report_elements import counted
from eeginfo.recordings.io.failures import NoRate, NoSignal


def start_study(
    data: Path,
    folder: Path,
    pattern_text: str | None,
    sfreq: float | None,
    reading: int | None,
    continuous: bool,
) -> str:
    """Write the study into `folder`. Returns what to tell the user."""
    if not data.is_dir():
        raise InputError(f"--from: there is no folder {data}. Name the one with the recordings.")
    data = data.resolve() if ".." in data.parts else data.absolute()
    bids = is_bids(data)
    # A new config.yaml would take the place of a config.yml.
    refuse_to_overwrite(folder, [CONFIG, "config.yml"] if bids else [CONFIG, "config.yml", SHEET])
    pattern = None if pattern_text is None else Pattern(pattern_text)
    skipped: Skipped = defaultdict(list)
    paths = bids_recordings(data) if bids else find_recordings(data, skipped)
    paths = _wanted(paths, pattern, bids, skipped)
    headers = {path: read_header(data / path, bids, None if bids else sfreq) for path in paths}
    if not bids:
        headers = _with_channels_joined(data, _with_signals(headers, skipped), sfreq)
        _check_rates(headers, sfreq)
    _check_some_readable(data, headers, skipped)

    if bids:
        design = bids_design(data, paths)
    else:
        design = _loose_design(data, list(headers), pattern, reading)
        design = _without_strays_and_copies(design, headers, skipped)
    used = {entry.path: headers[entry.path] for entry in design.entries}
    _check_some_readable(data, used, skipped)
    readable = [entry for entry in design.entries if not used[entry.path].problem]
    if responses := None if continuous else find_responses(design, used):
        design = by_code(design, responses, used)
    settings, notes = choose_settings(
        [used[entry.path] for entry in readable],
        {own.subject: used[own.path] for own in readable},
        responses,
    )
    choices = _design_choices(design, path_from(folder, data)) + settings
    texts = {CONFIG: config_text(choices)}
    if not bids:
        texts[SHEET] = sheet_text(design, used, path_from(folder, data))
    write_new(folder, texts)

    notes = summary.design_notes(design, used) + copy_notes(used) + notes
    notes += [f"The run will drop {line}" for line in summary.unreadable_lines(used)]
    move = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    return "\n".join(
        [
            f"Found {counted(len(used), 'recording')} of "
            f"{counted(len(design.subjects), 'subject')}:",
            *summary.design_table(design),
            *summary.skipped_lines(skipped),
            "\nChose:",
            *summary.choice_lines(choices[1:]),
            "",
            *(f"Note: {note}" for note in notes),
            f"Wrote {' and '.join(texts)}. If the table is right, go on with: {move}eeginfo run",
        ]
    )


def _wanted(paths: list[Path], pattern: Pattern | None, bids: bool, skipped: Skipped) -> list[Path]:
    if pattern:
        kind, wanted = "not of the pattern", [path for path in paths if pattern.match(path)]
        if paths and not wanted:
            raise InputError(
                f"--pattern '{pattern.text}' fits none of the recordings, which have names such as "
                f"{shorten(list(map(str, paths)), 3)}. Correct it, or leave it out."
            )
    else:
        kind = "tables and arrays beside files of an EEG format"
        wanted = [path for path in paths if bids or not is_general(path)] or paths
    if others := sorted(set(paths) - set(wanted)):
        skipped[kind] += others
    return wanted


def _with_signals(headers: Mapping[Path, Header], skipped: Skipped) -> dict[Path, Header]:
    """A damaged recording stays in the sheet, so that the report names it."""
    kept = {}
    for path, header in headers.items():
        if isinstance(header.error, NoSignal):
            skipped["only annotations"].append(path)
        else:
            kept[path] = header
    return kept


def _with_channels_joined(
    data: Path, headers: dict[Path, Header], sfreq: float | None
) -> dict[Path, Header]:
    groups = channel_groups(data, headers)
    joined = {path: read_header(data / path, False, sfreq) for path in groups}
    parts = {path for own in groups.values() for path in own}
    return joined | {path: header for path, header in headers.items() if path not in parts}


def _without_strays_and_copies(
    design: Design, headers: Mapping[Path, Header], skipped: Skipped
) -> Design:
    placed = {entry.path for entry in design.entries}
    if strays := [path for path in headers if path not in placed]:
        skipped["named unlike the others"] += strays
    if copies := set(needless_copies(design, headers)):
        skipped["copies of another file"] += sorted(copies)
    return replace(design, entries=[own for own in design.entries if own.path not in copies])


def _check_rates(headers: Mapping[Path, Header], sfreq: float | None) -> None:
    lacking = [str(path) for path, own in headers.items() if isinstance(own.error, NoRate)]
    if len(lacking) > STRAY_SHARE * len(headers):
        raise InputError(
            f"Nothing was written, because {shorten(lacking, 3)} states no sampling rate, and that "
            "is never guessed. Give it in Hz, as in --sfreq 256. If these are no recordings, "
            "choose the others with --pattern."
        )
    for path, header in headers.items():
        if sfreq and header.sfreq and not any(own.source.sfreq for own in headers.values()):
            raise InputError(
                f"--sfreq is for files that state no rate, but these do: {path} has "
                f"{header.sfreq:g} Hz. Leave it out; `resample` in the config changes a rate."
            )


def _check_some_readable(data: Path, headers: Mapping[Path, Header], skipped: Skipped) -> None:
    if not headers:
        first = f"{data} holds no recording. docs/recordings.md lists the formats."
        raise InputError("\n      ".join([first, *summary.skipped_lines(skipped)]))
    if all(header.problem for header in headers.values()):
        raise InputError(summary.unreadable_lines(headers))


def _loose_design(
    data: Path, paths: Sequence[Path], pattern: Pattern | None, reading: int | None
) -> Design:
    """A recording that is there twice would count twice."""
    seen: dict[str, Path] = {}
    for path in paths:
        for key in (stem_of(path), os.path.realpath(data / path)):
            if (twin := seen.setdefault(key, path)) != path:
                raise InputError(
                    f"Nothing was written, because {twin} and {path} seem to be one recording. "
                    f"Remove one, or choose with a pattern such as '*{path.suffix}'."
                )
    if pattern and pattern.fields:  # one without them only chooses files
        return pattern.design(paths)
    try:
        return infer_design(paths)
    except Ambiguous as question:
        return question.answer(reading)


def _design_choices(design: Design, data: str) -> list[Choice]:
    if design.bids is None:
        choices = [Choice("recordings", SHEET, "each file's subject and condition")]
    else:
        choices = [
            Choice("recordings", data, "a BIDS data set, read with its sidecars"),
            Choice("bids", design.bids, "where the design comes from"),
        ]
        if events := {own.condition: own.annotation for own in design.entries if own.annotation}:
            choices.append(Choice("annotations", events, "each condition's events"))
    choices.append(Choice("conditions", design.conditions, _difference(design.conditions)))
    if design.groups:
        choices.append(Choice("groups", design.groups, _difference(design.groups)))
    return choices


def _difference(names: Sequence[str]) -> str:
    if len(names) == 1:
        return "there is only one"
    first = f"a difference is {names[0]} minus {names[1]}"
    return first if len(names) == 2 else f"{first}, and so on: the earlier minus the later"
