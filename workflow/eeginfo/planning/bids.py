"""List the recordings of a BIDS data set as the rows of a sheet."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from eeginfo.core.names import join_and, name_key
from eeginfo.core.notices import Notice
from eeginfo.core.sheet import Row, Sheet
from eeginfo.errors import InputError, shorten
from eeginfo.planning.participants import (
    names_groups,
    read_participants,
    read_scans,
    read_sessions,
    scan_key,
)
from eeginfo.planning.settings import BidsSettings
from eeginfo.recordings.io.sidecars import DATATYPES, listed_channels
from eeginfo.recordings.source import Source

# Among files that differ only in extension, one of these is the recording. The rest accompany it.
MAIN_EXTENSIONS = {"edf", "bdf", "vhdr", "set", "fif", "ds", "con", "sqd", "mefd", "cdt", "lay"}
# The files that calibrate a MEG system are named like recordings.
CALIBRATIONS = ("calibration", "crosstalk")
CONDITION_ENTITIES = ["task", "session", "run"]
PARTICIPANT_COLUMNS = ["group", "sex", "age"]
FILTER_ENTITIES = [*CONDITION_ENTITIES, "acquisition"]
# The value of `bids.run` that pools runs. It cannot name a real run, since BIDS numbers those.
ALL_RUNS = "all"


@dataclass(frozen=True)
class BidsDesign:
    """What a study needs from a BIDS data set, besides the files.

    Attributes:
        conditions: The conditions to find among the tasks, sessions or runs.
        has_groups: Whether each subject needs a group in participants.tsv.
        allows_repeats: Whether a subject may have several recordings of one condition.
        columns: Further columns to take from participants.tsv or sessions.tsv.
        may_lack_conditions: Whether a data set that has none of the conditions is accepted. Its
            rows then have no condition.
        can_pool_runs: Whether `run: all` lets several runs serve one condition.
        may_lack_groups: Whether a data set that names under two groups is accepted, without any.
        can_compare_conditions: Whether the study takes `conditions`, and the config sets none.
        has_predictors: Whether a subject's recordings are also analysed apart. Several sessions or
            runs may then serve one condition, and `columns` may come from scans.tsv.
    """

    conditions: Sequence[str] = ()
    has_groups: bool = False
    allows_repeats: bool = False
    columns: Sequence[str] = ()
    may_lack_conditions: bool = False
    can_pool_runs: bool = False
    may_lack_groups: bool = False
    can_compare_conditions: bool = False
    has_predictors: bool = False


@dataclass(frozen=True)
class BidsFile:
    """A recording's path, and the BIDS entities in its name."""

    path: Path
    subject: str
    session: str | None
    task: str | None
    acquisition: str | None
    run: str | None

    @classmethod
    def from_path(cls, path: Path) -> "BidsFile":
        entities = _entities(path)
        return cls(
            path,
            subject=entities["sub"],
            session=entities.get("ses"),
            task=entities.get("task"),
            acquisition=entities.get("acq"),
            run=entities.get("run"),
        )


def bids_sheet(
    root: Path,
    section: str,
    options: BidsSettings,
    design: BidsDesign,
    code_page: str | None = None,
    is_dropped: Callable[[str, str], bool] = lambda subject, path: False,
) -> Sheet:
    """Return a sheet with a row for each recording that fits `options`.

    `section` is the study's key in the config, which messages name. A recording that `is_dropped`
    gets a row, but is no repeat of another.
    """
    files = _select_recordings(root, section, options)
    sheet = Sheet(columns=[], rows=[], problems=[], warnings=[])
    group = options.group if design.has_groups else None
    if group and design.may_lack_groups and not names_groups(root, group, code_page):
        group = None
    participants, sessions = {}, {}
    if group or design.columns:
        participants = read_participants(root, set(_subject_labels(root)), group, code_page, sheet)
    for subject in sorted({file.subject for file in files if file.session and design.columns}):
        sessions[subject] = read_sessions(root, subject, code_page, sheet)
    scans: dict[str, dict[str, str]] = {}
    for folder in sorted({file.path.parents[1] for file in files if design.has_predictors}):
        scans |= read_scans(folder, code_page, sheet)

    conditions = design.conditions
    labels = {getattr(file, key) for file in files for key in CONDITION_ENTITIES}
    has_conditions = any(_same_label(label, name) for label in labels for name in conditions)
    if design.may_lack_conditions and not has_conditions:
        conditions = ()
    entity = None
    if conditions:
        entity = _condition_entity(root, section, files, options.condition, conditions)
    by_subject_and_condition = defaultdict(list)
    for file in files:
        if group and file.subject not in participants:
            cause = f"sub-{file.subject} has no group, and is left out"
            sheet.warnings.append(Notice("no_group", cause, about=(str(root),)))
            continue
        session = sessions.get(file.subject, {}).get(file.session or "", {})
        scan = scans.get(scan_key(file.path.name), {})
        metadata = participants.get(file.subject, {}) | session | scan
        # Take only the needed columns: another, such as `start`, would be read as a setting.
        cells = {key: label for key in CONDITION_ENTITIES if (label := getattr(file, key))}
        cells |= {
            key: metadata[key] for key in [*PARTICIPANT_COLUMNS, *design.columns] if key in metadata
        }
        cells |= {"subject": file.subject, "path": str(file.path.relative_to(root))}
        if entity:
            value = getattr(file, entity) or "none"
            cells["condition"] = next(
                (name for name in conditions if _same_label(value, name)), value
            )
        sheet.rows.append(Row(file.path.name, cells))
        is_wanted = cells.get("condition") in {None, *conditions}
        if is_wanted and not is_dropped(file.subject, str(file.path)):
            by_subject_and_condition[file.subject, cells.get("condition")].append(file)

    if not sheet.rows:
        raise InputError(
            sheet.problems
            or f"{root}: participants.tsv gives no group to any subject with a recording. Its "
            f"participant_id has to name the folders, as in sub-{files[0].subject}."
        )
    recorded = {file.subject for file in files}
    if lacking := [f"sub-{name}" for name in _subject_labels(root) if name not in recorded]:
        cause = f"{', '.join(lacking)} has no recording that fits the study, and is left out"
        sheet.warnings.append(Notice("no_recording", cause, about=(str(root),)))
    if not design.allows_repeats:
        _check_repeats(root, section, options, design, by_subject_and_condition.values())
    return sheet


def _select_recordings(root: Path, section: str, options: BidsSettings) -> list[BidsFile]:
    """Return the recordings of the task, session, run and acquisition that `options` names."""
    if not (root / "dataset_description.json").is_file():
        raise InputError(
            f"{root} is a folder without dataset_description.json, so no BIDS data set. Name the "
            f"data set's top folder, or a sheet, in `{section}.recordings`."
        )
    filters = {key: getattr(options, key) for key in FILTER_ENTITIES if getattr(options, key)}
    if _same_label(options.run, ALL_RUNS):
        del filters["run"]
    recordings = find_recordings(root)
    if not recordings:
        raise InputError(
            f"{root} holds no recording named like sub-01/eeg/sub-01_task-rest_eeg.edf, nor any "
            f"of iEEG or MEG. Name a sheet in `{section}.recordings`."
        )
    files = [
        file
        for file in recordings
        if all(_same_label(getattr(file, key), wanted) for key, wanted in filters.items())
    ]
    if not files:
        raise InputError(f"{root}: no EEG, iEEG or MEG recording fits `{section}.bids`.")
    return files


def _check_repeats(
    root: Path,
    section: str,
    options: BidsSettings,
    design: BidsDesign,
    by_subject_and_condition: Iterable[Sequence[BidsFile]],
) -> None:
    """Refuse several recordings of one subject and condition, unless they are runs to pool."""
    repeated = [files for files in by_subject_and_condition if len(files) > 1]
    if design.can_pool_runs and _same_label(options.run, ALL_RUNS):
        repeated = [files for files in repeated if not are_runs(files)]
    if design.has_predictors:
        repeated = [files for files in repeated if not _are_sessions_or_runs(files)]
    if repeated:
        names = sorted({f"sub-{files[0].subject}" for files in repeated})
        can_pool = design.can_pool_runs and all(map(are_runs, repeated))
        other_fix = f", or pool the runs with `run: {ALL_RUNS}` there" if can_pool else ""
        if design.can_compare_conditions:
            other_fix = f", or list those to compare in `{section}.conditions`"
        raise InputError(
            f"{root}: {shorten(names)} has several recordings where one is needed. Choose with "
            f"the task, session, run or acquisition in `{section}.bids`{other_fix}."
        )


def are_runs(files: Sequence[BidsFile]) -> bool:
    """Tell whether the files are different runs of one session, task and acquisition.

    Only runs may be pooled, since sessions or tasks may be different states.
    """
    contexts = {(file.path.parent, file.task, file.acquisition) for file in files}
    return len(contexts) == 1 and len({file.run for file in files}) == len(files)


def _are_sessions_or_runs(files: Sequence[BidsFile]) -> bool:
    """Tell whether the files differ in their session or run, and in nothing else."""
    kinds = {(file.path.parent.name, file.task, file.acquisition) for file in files}
    return len(kinds) == 1 and len({(file.session, file.run) for file in files}) == len(files)


def session_in_name(path: str) -> str:
    """Return the session of a file that is named as BIDS names them, or else ""."""
    entities = _entities(Path(path))
    return entities.get("ses", "") if "sub" in entities else ""


def bad_channels(sources: Sequence[Source]) -> list[str]:
    """Return the channels that are marked bad in the channels.tsv of any of the recordings."""
    names = set()
    for source in sources:
        with suppress(InputError):  # reported later, when the recording is read
            channels = listed_channels(Path(source.path), source.code_page)
            names |= {channel.name for channel in channels if channel.bad}
    return sorted(names)


def _subject_labels(root: Path) -> list[str]:
    names = [folder.name[4:] for folder in root.glob("sub-*") if not folder.is_file()]
    return sorted(name for name in names if name != "emptyroom")


def find_recordings(root: Path) -> list[BidsFile]:
    """List every recording, even one in an unsupported format or not yet fetched.

    A file that cannot be read must be reported later, not silently passed over.
    """
    by_name = defaultdict(list)
    for subject in _subject_labels(root):
        subject_folder = root / f"sub-{subject}"
        folders = [
            level / kind
            for level in [subject_folder, *subject_folder.glob("ses-*")]
            for kind in DATATYPES
        ]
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
            main_files = [
                path for path in paths if path.name.partition(".")[2].lower() in MAIN_EXTENSIONS
            ]
            files += map(BidsFile.from_path, sorted(main_files) or [min(paths)])
    return files


def _entities(path: Path) -> dict[str, str]:
    parts = path.name.partition(".")[0].split("_")
    return dict(part.split("-", 1) for part in parts if "-" in part)


def _same_label(value: str | None, wanted: str) -> bool:
    return _label_key(value or "") == _label_key(wanted)


def _label_key(label: str) -> str:
    """Ignore case, underscores (which BIDS labels cannot hold) and a number's leading zeros."""
    key = name_key(label).replace("_", "")
    if key.isdigit():
        return key.lstrip("0") or "0"
    return key


def _condition_entity(
    root: Path,
    section: str,
    files: Sequence[BidsFile],
    chosen: str | None,
    conditions: Sequence[str],
) -> str:
    """Return the entity (task, session or run) whose labels include all the conditions."""
    values = {key: {getattr(file, key) for file in files} - {None} for key in CONDITION_ENTITIES}
    fitting = [
        key
        for key in ([chosen] if chosen else CONDITION_ENTITIES)
        if all(any(_same_label(value, name) for value in values[key]) for name in conditions)
    ]
    if len(fitting) > 1:
        raise InputError(
            f"{root}: the conditions fit both {' and '.join(fitting)}. Set "
            f"`{section}.bids.condition`."
        )
    if not fitting:
        present = "; ".join(
            f"{key}: {shorten(sorted(labels), 8)}" for key, labels in values.items() if labels
        )
        raise InputError(
            f"{root}: no {chosen or 'task, session or run'} has {join_and(conditions)}. "
            f"Set `{section}.conditions` to some of these: {present}."
        )
    return fitting[0]
