"""List a BIDS data set as the rows that a sheet would have."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from eeginfo.core.names import listed, name_key
from eeginfo.core.notices import Notice
from eeginfo.core.sheet import Row, Sheet
from eeginfo.errors import InputError, shorten
from eeginfo.planning.participants import read_participants, read_sessions
from eeginfo.planning.settings import BidsSettings
from eeginfo.recordings.io.sidecars import DATATYPES, listed_channels
from eeginfo.recordings.source import Source

# Where several files share a name, these are the recording and the others its companions.
MAIN_EXTENSIONS = {"edf", "bdf", "vhdr", "set", "fif", "ds", "con", "sqd", "mefd", "cdt", "lay"}
# The files that calibrate a MEG system are named like recordings.
CALIBRATIONS = ("calibration", "crosstalk")
CONDITION_ENTITIES = ["task", "session", "run"]
PARTICIPANT_COLUMNS = ["group", "sex", "age"]
FILTER_ENTITIES = [*CONDITION_ENTITIES, "acquisition"]
# As the `run`, which BIDS only ever numbers.
ALL_RUNS = "all"


@dataclass(frozen=True)
class BidsDesign:
    """What a study needs beside each file: one of its `conditions`, or the subject's group.

    `columns` come from participants.tsv or sessions.tsv. With `may_lack_conditions`, a data set
    that has none of the conditions gives rows without any. With `can_pool_runs`, `run: all` lets
    several runs serve one condition.
    """

    conditions: Sequence[str] = ()
    has_groups: bool = False
    allows_repeats: bool = False
    columns: Sequence[str] = ()
    may_lack_conditions: bool = False
    can_pool_runs: bool = False


@dataclass(frozen=True)
class BidsFile:
    path: Path
    subject: str
    session: str | None
    task: str | None
    acquisition: str | None
    run: str | None

    @classmethod
    def of(cls, path: Path) -> "BidsFile":
        named = _entities(path)
        return cls(path, named["sub"], *map(named.get, ("ses", "task", "acq", "run")))


def bids_sheet(
    root: Path,
    section: str,
    options: BidsSettings,
    design: BidsDesign,
    code_page: str | None = None,
) -> Sheet:
    """`section` is the study's key in the config, for messages."""
    if not (root / "dataset_description.json").is_file():
        raise InputError(
            f"{root} is a folder without dataset_description.json, so no BIDS data set. Name the "
            f"data set's top folder, or a sheet, in `{section}.recordings`."
        )
    filters = {key: getattr(options, key) for key in FILTER_ENTITIES if getattr(options, key)}
    if takes_all_runs := _same_label(options.run, ALL_RUNS):
        del filters["run"]
    every = _find_recordings(root)
    if not every:
        raise InputError(
            f"{root} holds no recording named like sub-01/eeg/sub-01_task-rest_eeg.edf, nor any "
            f"of iEEG or MEG. Name a sheet in `{section}.recordings`."
        )
    files = [
        file
        for file in every
        if all(_same_label(getattr(file, key), wanted) for key, wanted in filters.items())
    ]
    if not files:
        raise InputError(f"{root}: no EEG, iEEG or MEG recording fits `{section}.bids`.")

    sheet, conditions = Sheet([], [], [], []), design.conditions
    group = options.group if design.has_groups else None
    participants, sessions = {}, {}
    if group or design.columns:
        participants = read_participants(root, set(_subject_labels(root)), group, code_page, sheet)
    for subject in sorted({file.subject for file in files if file.session and design.columns}):
        sessions[subject] = read_sessions(root, subject, code_page, sheet)
    named = {getattr(file, key) for file in files for key in CONDITION_ENTITIES}
    if design.may_lack_conditions and not any(_same_label(a, b) for a in named for b in conditions):
        conditions = ()
    entity = _condition_entity(root, files, options.condition, conditions) if conditions else None
    by_cell = defaultdict(list)
    for file in files:
        if group and file.subject not in participants:
            cause = f"sub-{file.subject} has no group, and is left out"
            sheet.warnings.append(Notice("no_group", cause, about=(str(root),)))
            continue
        about = participants.get(file.subject, {})
        about = about | sessions.get(file.subject, {}).get(file.session or "", {})
        # Other columns would be read as those of a sheet, such as `start`.
        cells = {key: about[key] for key in [*PARTICIPANT_COLUMNS, *design.columns] if key in about}
        cells |= {"subject": file.subject, "path": str(file.path.relative_to(root))}
        if entity:
            value = getattr(file, entity) or "none"
            cells["condition"] = next(
                (name for name in conditions if _same_label(value, name)), value
            )
        sheet.rows.append(Row(file.path.name, cells))
        if cells.get("condition") in {None, *conditions}:
            by_cell[file.subject, cells.get("condition")].append(file)

    if not sheet.rows:
        raise InputError(
            sheet.problems
            or f"{root}: participants.tsv gives no group to any subject with a recording. Its "
            f"participant_id has to name the folders, as in sub-{files[0].subject}."
        )
    found = {file.subject for file in files}
    if lacking := [f"sub-{name}" for name in _subject_labels(root) if name not in found]:
        cause = f"{', '.join(lacking)} has no recording that fits the study, and is left out"
        sheet.warnings.append(Notice("no_recording", cause, about=(str(root),)))
    repeated = [own for own in by_cell.values() if len(own) > 1 and not design.allows_repeats]
    if takes_all_runs and design.can_pool_runs:
        repeated = [own for own in repeated if not are_runs(own)]
    if repeated:
        names = sorted({f"sub-{own[0].subject}" for own in repeated})
        can_pool = design.can_pool_runs and all(map(are_runs, repeated))
        raise InputError(
            f"{root}: {shorten(names)} has several recordings where one is needed. Choose with "
            f"the task, session, run or acquisition in `{section}.bids`"
            + (f", or pool the runs with `run: {ALL_RUNS}` there." if can_pool else ".")
        )
    return sheet


def are_runs(files: Sequence[BidsFile]) -> bool:
    """Of one thing. Sessions or tasks are never pooled, since they may be different states."""
    things = {(file.path.parent, file.task, file.acquisition) for file in files}
    return len(things) == 1 and len({file.run for file in files}) == len(files)


def bad_channels(sources: Sequence[Source]) -> list[str]:
    """Those that any of the recordings' channels.tsv marks as bad."""
    names = set()
    for source in sources:
        with suppress(InputError):  # reading the recording reports it, and can skip it
            channels = listed_channels(Path(source.path), source.code_page)
            names |= {channel.name for channel in channels if channel.bad}
    return sorted(names)


def _subject_labels(root: Path) -> list[str]:
    names = [folder.name[4:] for folder in root.glob("sub-*") if not folder.is_file()]
    return sorted(name for name in names if name != "emptyroom")


def _find_recordings(root: Path) -> list[BidsFile]:
    """In any format, and fetched or not: what cannot be read must be named, not passed over."""
    by_name = defaultdict(list)
    for subject in _subject_labels(root):
        top = root / f"sub-{subject}"
        folders = [level / kind for level in [top, *top.glob("ses-*")] for kind in DATATYPES]
        for path in [path for folder in folders if folder.is_dir() for path in folder.iterdir()]:
            name, _, extension = path.name.partition(".")
            is_data = name.rpartition("_")[2] in DATATYPES and extension != "json"
            if is_data and name.startswith("sub-"):
                by_name[path.parent, name].append(path)

    files: list[BidsFile] = []
    for (_, name), paths in sorted(by_name.items()):
        entities = _entities(paths[0])
        # Later parts of a split FIF file are read through the first.
        is_first = _same_label(entities.get("split", "1"), "1")
        if is_first and not (name.endswith("_meg") and entities.get("acq") in CALIBRATIONS):
            main = [p for p in paths if p.name.partition(".")[2].lower() in MAIN_EXTENSIONS]
            files += map(BidsFile.of, sorted(main) or [min(paths)])
    return files


def _entities(path: Path) -> dict[str, str]:
    parts = path.name.partition(".")[0].split("_")
    return dict(part.split("-", 1) for part in parts if "-" in part)


def _same_label(value: str | None, wanted: str) -> bool:
    """BIDS labels hold no underscore, and run-01 is run 1."""
    keys = {name_key(name).replace("_", "") for name in (value or "", wanted)}
    return len({key.lstrip("0") or "0" if key.isdigit() else key for key in keys}) == 1


def _condition_entity(
    root: Path, files: Sequence[BidsFile], chosen: str | None, conditions: Sequence[str]
) -> str:
    values = {key: {getattr(file, key) for file in files} - {None} for key in CONDITION_ENTITIES}
    fitting = [
        key
        for key in ([chosen] if chosen else CONDITION_ENTITIES)
        if all(any(_same_label(value, name) for value in values[key]) for name in conditions)
    ]
    if len(fitting) > 1:
        raise InputError(
            f"{root}: the conditions fit both {' and '.join(fitting)}. Set "
            "`contrast.bids.condition`."
        )
    if not fitting:
        present = "; ".join(f"{key}: {shorten(sorted(v), 8)}" for key, v in values.items() if v)
        raise InputError(
            f"{root}: no {chosen or 'task, session or run'} has {listed(conditions)}. "
            f"Set `contrast.conditions` to some of these: {present}."
        )
    return fitting[0]
