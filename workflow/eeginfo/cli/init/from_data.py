"""`eeginfo init --from`: find the recordings, infer the design, choose settings, write them."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eeginfo.cli.init import study_files, summary
from eeginfo.cli.init.bids import bids_design, bids_recordings, is_bids
from eeginfo.cli.init.design import Design, Entry, build_design
from eeginfo.cli.init.event_related import event_design, with_tmin
from eeginfo.cli.init.find_recordings import (
    Skipped,
    find_recordings,
    group_channel_files,
    is_generic,
    without_suffix,
)
from eeginfo.cli.init.headers import Headers, read_header
from eeginfo.cli.init.infer_design import RARE_SHARE, AmbiguousNames, infer_design
from eeginfo.cli.init.pattern import Pattern
from eeginfo.cli.init.settings import continuous_settings, event_related_settings
from eeginfo.cli.init.sheet_columns import further_columns, with_subject_table
from eeginfo.cli.init.study_files import CONFIG, SHEET, Options, Setting
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.io.reader_errors import NoSignal
from eeginfo.recordings.io.unread_formats import unread_format
from eeginfo.recordings.quality.copies import identical_sets

USUAL = {"channels": "all", "cleaning": "auto", "passband": [1, 40], "resample": 90, "seconds": 2}
USUAL |= {"epochs": "all", "on_bad_recording": "skip"}


def init_from_data(data: Path, folder: Path, options: Options) -> int:
    """Write a config and a sheet, and print a summary. Return 1 if they have blanks, or else 0."""
    if not data.is_dir():
        raise InputError(f"--from: there is no folder {data}. Name the one with the recordings.")
    data = data.resolve() if ".." in data.parts else data.absolute()
    bids, sfreq = is_bids(data), options.sfreq
    replaced = study_files.replaceable_files(folder, data, has_options=options != Options())
    names = [CONFIG, "config.yml", *([] if bids else [SHEET])]  # config.yaml would hide config.yml
    study_files.refuse_to_overwrite(folder, [name for name in names if name not in replaced])
    pattern = None if options.pattern is None else Pattern(options.pattern)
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
        design = bids_design(data, paths, questions)
    else:
        design = _design_from_names(list(headers), pattern, options.reading, questions)
        design = _without_strays_and_copies(design, headers, skipped)
    is_draft = bool(questions)
    used = with_tmin({entry.path: headers[entry.path] for entry in design.entries}, options.tmin)
    _check_some_readable(data, used, skipped)
    design, settings, notes = _choose_settings(design, used, options, questions)
    design = design.blanked() if is_draft else design
    columns = further_columns(design, used, sfreq)
    if not (is_draft or bids):
        nearby = [data / path for paths in skipped.values() for path in paths]
        nearby += sorted(data.parent.glob("*.*"))
        own = {(folder / name).resolve() for name in replaced}
        nearby = [path for path in nearby if path.name != SHEET or path.resolve() not in own]
        design = with_subject_table(design, nearby, columns)
    data_path = study_files.path_to_data(folder, data)
    settings = list({s.key: s for s in _design_settings(design, data_path) + settings}.values())
    texts = {CONFIG: study_files.config_text(settings)}
    if not bids:
        texts[SHEET] = study_files.sheet_text(design, data_path, columns)
    for name in replaced:
        (folder / name).unlink()
    study_files.create_files(folder, study_files.with_checksum(texts, data))

    if not is_draft:
        notes = summary.design_notes(design, used) + summary.duplicate_notes(used) + notes
    dropped = summary.unreadable_lines(summary.damaged(used))
    notes = [*design.notes, *notes, *(f"The run will drop {line}" for line in dropped)]
    if not bids and (data / "dataset_description.json").is_file():
        notes.append("The names break BIDS, so its tables of events and channels are not read.")
    lines = [
        *summary.found_lines(design, is_draft),
        *summary.skipped_lines(skipped),
        "\nChose:",
        *summary.setting_lines(settings[1:]),
        "",
        *(f"Note: {note}" for note in notes),
    ]
    print(*lines, sep="\n", flush=True)
    ending = [*questions, summary.next_step(folder, texts, bool(questions))]
    print(*ending, sep="\n\n", file=sys.stderr if questions else sys.stdout)
    return int(study_files.has_blanks(texts))


def _choose_settings(
    design: Design, headers: Headers, options: Options, questions: list[str]
) -> tuple[Design, list[Setting], list[str]]:
    """Return the design with its events, the settings and notes. Add doubts to `questions`."""
    keys = {path: key for path, header in headers.items() if (key := summary.open_key(header))}
    if lacking := [str(path) for path, key in keys.items() if key == "sfreq"]:
        questions.append(
            f"{shorten(lacking, 3)} states no sampling rate, and that is never guessed. Give it in "
            "Hz, as in --sfreq 256. If these are no recordings, choose the others with --pattern."
        )
    questions += summary.unreadable_lines({p: headers[p] for p in keys if keys[p] != "sfreq"})
    if not (readable := [header for header in headers.values() if not header.error]):
        usual = USUAL | {"channels": FILL_IN} if "channels" in keys.values() else USUAL
        return design, [Setting(*item, "not fitted to these files") for item in usual.items()], []
    by_subject = {e.subject: headers[e.path] for e in design.entries if not headers[e.path].error}
    if not options.continuous:
        design, event_study = event_design(design, headers, questions, options.events or ())
        if event_study:
            return design, *event_related_settings(readable, by_subject, event_study)
    return design, *continuous_settings(readable, by_subject)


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
        selected = [path for path in paths if bids or not is_generic(path)]
        if len(selected) <= RARE_SHARE * len(paths):  # these are the strays
            selected = paths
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
    # Identical files of one subject and condition would only count twice.
    digests = {entry: headers[entry.path].digests for entry in design.entries}
    copies = set()
    for twins in identical_sets(digests):
        twins.sort(key=lambda entry: len(str(entry.path)), reverse=True)
        kept = {(entry.subject, entry.condition): entry.path for entry in twins}
        copies |= {entry.path for entry in twins} - set(kept.values())
    if copies:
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
    if len(summary.damaged(headers)) < len(headers):
        return
    lines = summary.unreadable_lines(headers)
    lines = lines or [
        f"{data} holds no recording in a format that is read. See docs/recordings.md."
    ]
    unread = (unread_format(path) for paths in skipped.values() for path in paths)
    fixes = dict.fromkeys(problem.fix for problem in unread if problem)
    raise InputError("\n      ".join([*lines, *summary.skipped_lines(skipped), *fixes]))


def _design_from_names(
    paths: Sequence[Path],
    pattern: Pattern | None,
    reading: int | None,
    questions: list[str],
) -> Design:
    """Apply the pattern or infer the design. If that takes a question, each file is a subject."""
    seen: dict[str, Path] = {}
    if twins := [path for path in paths if seen.setdefault(without_suffix(path), path) != path]:
        questions.append(
            f"{seen[without_suffix(twins[0])]} and {twins[0]} seem to be one recording. Choose a "
            f"format, as in --pattern '*{twins[0].suffix}', or delete one's row."
        )
    elif pattern and pattern.fields:  # a pattern without fields only selects files
        return pattern.design(paths)
    else:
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
    # A sheet's cell cannot keep a space at the end of a name.
    named = (e for e in design.entries if design.bids or e.annotation != e.annotation.strip())
    if events := {entry.condition: entry.annotation for entry in named if entry.annotation}:
        settings.append(Setting("annotations", events, "each condition's events"))
    settings.append(Setting("conditions", design.conditions, _explain_order(design.conditions)))
    if design.groups:
        settings.append(Setting("groups", design.groups, _explain_order(design.groups)))
    return settings


def _explain_order(names: Sequence[str]) -> str:
    if FILL_IN in names:
        return "those to compare; a difference is the earlier minus the later"
    if len(names) == 1:
        return "there is only one"
    first = f"a difference is {names[0]} minus {names[1]}"
    return first if len(names) == 2 else f"{first}, and so on: the earlier minus the later"
