"""`eeginfo init --from`: find the recordings, infer the design, choose settings, write them."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from eeginfo.cli.init import study_files, summary
from eeginfo.cli.init.bids import bids_design, bids_recordings, is_bids
from eeginfo.cli.init.design import Design, Entry, build_design
from eeginfo.cli.init.duplicates import duplicate_notes, redundant_copies
from eeginfo.cli.init.event_related import event_design
from eeginfo.cli.init.find_recordings import (
    Skipped,
    find_recordings,
    group_channel_files,
    is_generic,
    without_suffix,
)
from eeginfo.cli.init.headers import Headers, read_header
from eeginfo.cli.init.infer_design import AmbiguousNames, infer_design
from eeginfo.cli.init.path_tokens import varying_parts
from eeginfo.cli.init.pattern import Pattern
from eeginfo.cli.init.settings import continuous_settings, event_related_settings
from eeginfo.cli.init.study_files import CONFIG, SHEET, Setting
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.io.reader_errors import NoSignal

USUAL = "a usual value, which is not fitted to these files"
USUAL_SETTINGS = [
    Setting("channels", "all", USUAL),
    Setting("cleaning", "auto", USUAL),
    Setting("passband", [1, 40], USUAL),
    Setting("resample", 90, USUAL),
    Setting("seconds", 2, USUAL),
    Setting("epochs", "all", USUAL),
    Setting("on_bad_recording", "skip", USUAL),
]


def init_from_data(
    data: Path,
    folder: Path,
    pattern_text: str | None,
    sfreq: float | None,
    reading: int | None,
    continuous: bool,
) -> int:
    """Write a config and a sheet, and print a summary. Return 1 if they have blanks, or else 0."""
    if not data.is_dir():
        raise InputError(f"--from: there is no folder {data}. Name the one with the recordings.")
    data = data.resolve() if ".." in data.parts else data.absolute()
    bids = is_bids(data)
    has_options = bool(pattern_text or sfreq or reading or continuous)
    replaced = study_files.replaceable_files(folder, data, has_options)
    names = [CONFIG, "config.yml", *([] if bids else [SHEET])]  # config.yaml would hide config.yml
    study_files.refuse_to_overwrite(folder, [name for name in names if name not in replaced])
    pattern = None if pattern_text is None else Pattern(pattern_text)
    skipped: Skipped = defaultdict(list)
    paths = bids_recordings(data) if bids else find_recordings(data, skipped)
    paths = _select_paths(paths, pattern, bids, skipped)
    given_rate = None if bids else sfreq
    headers: Headers = {path: read_header(data / path, bids, given_rate) for path in paths}
    if not bids:
        headers = _join_channel_files(data, _without_annotation_files(headers, skipped), sfreq)
        _refuse_unused_rate(headers, sfreq)
    _check_some_readable(data, headers, skipped)

    questions: list[str] = []
    if bids:
        design = bids_design(data, paths)
    else:
        design = _design_from_names(data, list(headers), pattern, reading, questions)
        design = _without_strays_and_copies(design, headers, skipped)
    is_draft = bool(questions)
    used = {entry.path: headers[entry.path] for entry in design.entries}
    _check_some_readable(data, used, skipped)
    design, settings, notes = _choose_settings(design, used, continuous, questions)
    if is_draft:
        design = design.blanked()
    data_path = study_files.path_to_data(folder, data)
    settings = _design_settings(design, data_path) + settings
    texts = {CONFIG: study_files.config_text(settings)}
    if not bids:
        texts[SHEET] = study_files.sheet_text(design, data_path, _further_columns(design, used))
    for name in replaced:
        (folder / name).unlink()
    study_files.create_files(folder, study_files.with_checksum(texts, data))

    if not is_draft:
        notes = summary.design_notes(design, used) + duplicate_notes(used) + notes
    notes += summary.unreadable_notes(used)
    lines = [
        *summary.found_lines(design, is_draft),
        *summary.skipped_lines(skipped),
        "\nChose:",
        *summary.setting_lines(settings[1:]),
        "",
        *(f"Note: {note}" for note in notes),
        *(f"\n{question}\n" for question in questions),
        summary.next_step(folder, texts, bool(questions)),
    ]
    print("\n".join(lines).replace("\n\n\n", "\n\n"))
    return int(study_files.has_blanks(texts))


def _choose_settings(
    design: Design, headers: Headers, continuous: bool, questions: list[str]
) -> tuple[Design, list[Setting], list[str]]:
    """Return the design with its events, the settings and notes. Add doubts to `questions`."""
    if lacking := [str(path) for path, header in headers.items() if summary.lacks_rate(header)]:
        questions.append(
            f"{shorten(lacking, 3)} states no sampling rate, and that is never guessed. Give it in "
            "Hz, as in --sfreq 256. If these are no recordings, choose the others with --pattern."
        )
    if not (readable := [header for header in headers.values() if not header.error]):
        return design, USUAL_SETTINGS, []
    by_subject = {e.subject: headers[e.path] for e in design.entries if not headers[e.path].error}
    try:
        design, event_study = (
            (design, None) if continuous else event_design(design, headers, questions)
        )
        if event_study:
            return design, *event_related_settings(readable, by_subject, event_study)
        return design, *continuous_settings(readable, by_subject)
    except InputError as error:
        questions += error.problems
        reason = "no settings suit all of the files; `all`, or a list of names"
        return design, [Setting("channels", FILL_IN, reason), *USUAL_SETTINGS[1:]], []


def _further_columns(design: Design, headers: Headers) -> dict[str, Mapping[Path, object]]:
    """Return the rates that files lack, and the parts of the paths that the design leaves out."""
    rates = {
        path: FILL_IN if summary.lacks_rate(header) else header.source.sfreq
        for path, header in headers.items()
    }
    columns: dict[str, Mapping[Path, object]] = {"sfreq": rates}
    roles = ("subject", "condition", "group")
    shown = [{entry.path: getattr(entry, role) for entry in design.entries} for role in roles]
    for name, cells in varying_parts(list(headers)).items():
        if cells not in [*shown, *columns.values()]:
            columns[name] = cells
    return columns


def _select_paths(
    paths: list[Path], pattern: Pattern | None, bids: bool, skipped: Skipped
) -> list[Path]:
    """Keep the paths that match the pattern. Without one, prefer EEG formats to generic ones."""
    if pattern:
        reason = "not of the pattern"
        selected = [path for path in paths if pattern.match(path)]
        if paths and not selected:
            raise InputError(
                f"--pattern '{pattern.text}' fits none of the recordings, which have names such as "
                f"{shorten(list(map(str, paths)), 3)}. Correct it, or leave it out."
            )
    else:
        reason = "tables and arrays beside files of an EEG format"
        selected = [path for path in paths if bids or not is_generic(path)] or paths
    if rest := sorted(set(paths) - set(selected)):
        skipped[reason] += rest
    return selected


def _without_annotation_files(headers: Headers, skipped: Skipped) -> Headers:
    """Skip files without signals. A damaged file stays in the sheet, so the report names it."""
    kept = {}
    for path, header in headers.items():
        if isinstance(header.error, NoSignal):
            skipped["only annotations"].append(path)
        else:
            kept[path] = header
    return kept


def _join_channel_files(data: Path, headers: Headers, sfreq: float | None) -> Headers:
    groups = group_channel_files(data, headers)
    joined = {path: read_header(data / path, bids=False, sfreq=sfreq) for path in groups}
    members = {path for files in groups.values() for path in files}
    return joined | {path: header for path, header in headers.items() if path not in members}


def _without_strays_and_copies(design: Design, headers: Headers, skipped: Skipped) -> Design:
    placed = {entry.path for entry in design.entries}
    if strays := [path for path in headers if path not in placed]:
        skipped["named unlike the others"] += strays
    if copies := set(redundant_copies(design, headers)):
        skipped["copies of another file"] += sorted(copies)
    return replace(design, entries=[entry for entry in design.entries if entry.path not in copies])


def _refuse_unused_rate(headers: Headers, sfreq: float | None) -> None:
    is_unused = sfreq and not any(header.source.sfreq for header in headers.values())
    for path, header in headers.items():
        if is_unused and header.sfreq:
            raise InputError(
                f"--sfreq is for files that state no rate, but these do: {path} has "
                f"{header.sfreq:g} Hz. Leave it out; `resample` in the config changes a rate."
            )


def _check_some_readable(data: Path, headers: Headers, skipped: Skipped) -> None:
    if not headers:
        first = f"{data} holds no recording. docs/recordings.md lists the formats."
        raise InputError("\n      ".join([first, *summary.skipped_lines(skipped)]))
    if all(header.error and not summary.lacks_rate(header) for header in headers.values()):
        raise InputError(summary.unreadable_lines(headers))


def _design_from_names(
    data: Path,
    paths: Sequence[Path],
    pattern: Pattern | None,
    reading: int | None,
    questions: list[str],
) -> Design:
    """Apply the pattern or infer the design, after refusing a recording that is there twice."""
    seen: dict[str, Path] = {}
    for path in paths:
        for key in (without_suffix(path), os.path.realpath(data / path)):
            if (twin := seen.setdefault(key, path)) != path:
                raise InputError(
                    f"Nothing was written, because {twin} and {path} seem to be one recording. "
                    f"Remove one, or choose with a pattern such as '*{path.suffix}'."
                )
    if pattern and pattern.fields:  # a pattern without fields only selects files
        return pattern.design(paths)
    try:
        return infer_design(paths)
    except AmbiguousNames as ambiguity:
        if design := ambiguity.resolve(reading):
            return design
        questions.append(str(ambiguity))
    return build_design([Entry(path, f"s{number}") for number, path in enumerate(paths)])


def _design_settings(design: Design, data: str) -> list[Setting]:
    if design.bids is None:
        settings = [Setting("recordings", SHEET, "each file's subject and condition")]
    else:
        settings = [
            Setting("recordings", data, "a BIDS data set, read with its sidecars"),
            Setting("bids", design.bids, "where the design comes from"),
        ]
        if events := {e.condition: e.annotation for e in design.entries if e.annotation}:
            settings.append(Setting("annotations", events, "each condition's events"))
    settings.append(Setting("conditions", design.conditions, _explain_order(design.conditions)))
    if design.groups:
        settings.append(Setting("groups", design.groups, _explain_order(design.groups)))
    return settings


def _explain_order(names: Sequence[str]) -> str:
    if FILL_IN in names:
        return "the names in the sheet's column; a difference is the earlier minus the later"
    if len(names) == 1:
        return "there is only one"
    first = f"a difference is {names[0]} minus {names[1]}"
    return first if len(names) == 2 else f"{first}, and so on: the earlier minus the later"
