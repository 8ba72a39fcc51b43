"""Infer a BIDS data set's conditions from its entities, and its groups from participants.tsv."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry, unify_spelling
from eeginfo.cli.init.vocabulary import in_order
from eeginfo.core.sheet import NO_GROUP, read_sheet
from eeginfo.errors import InputError, shorten
from eeginfo.planning.bids import ALL_RUNS, BidsDesign, BidsFile, are_runs, bids_sheet
from eeginfo.planning.participants import read_participants
from eeginfo.planning.settings import BidsSettings
from eeginfo.studies.contrast.sheet import ONLY_CONDITION

# Each entity's name in the config, and its prefix in a file name.
ENTITIES = {"task": "task", "session": "ses", "run": "run", "acquisition": "acq"}
GROUP_COLUMNS = ["group", "diagnosis", "dx", "cohort"]
# At least this share of subjects must have every session or run, for those to be conditions.
MIN_COMPLETE_SHARE = 0.5


def is_bids(root: Path) -> bool:
    return (root / "dataset_description.json").is_file() and any(root.glob("sub-*"))


def bids_recordings(root: Path, filters: Mapping[str, str] | None = None) -> list[Path]:
    """Return the recordings that the workflow would find, relative to `root`."""
    get = (filters or {}).get
    options = BidsSettings(get("task"), get("session"), get("run"), get("acquisition"))
    sheet = bids_sheet(root, "contrast", options, BidsDesign(allows_repeats=True))
    return [Path(row.cells["path"]) for row in sheet.rows]


def bids_design(root: Path, paths: Sequence[Path]) -> Design:
    """Return the design of `paths`, which are all recordings or those that a pattern chose."""
    files = list(map(BidsFile.from_path, paths))
    subjects = _labels(files, "subject")
    values = {key: _labels(files, key) for key in ENTITIES}
    entity = _condition_entity(files, values)
    all_files = list(map(BidsFile.from_path, bids_recordings(root)))
    keys = {  # the config's filters that select what the pattern did
        key: labels[0]
        for key, labels in values.items()
        if len(set(labels)) == 1 and labels[0] and set(_labels(all_files, key)) != {labels[0]}
    }
    conditions = values[entity]
    kept = map(BidsFile.from_path, bids_recordings(root, keys))
    if {file.path for file in kept if (getattr(file, entity) or "") in conditions} != set(paths):
        raise InputError(
            "In a BIDS data set, --pattern can only choose a task, session, run or acquisition, as "
            "in '*_task-rest_*'. For another choice, list the files in a sheet (`eeginfo init`)."
        )
    keys["condition"] = entity
    if len(set(zip(subjects, conditions, strict=True))) < len(paths):
        keys["run"] = ALL_RUNS

    column, group_of, notes = _read_groups(root, subjects)
    if column:
        keys["group"] = column
    entries = [
        Entry(path, subject, condition or ONLY_CONDITION, group_of.get(subject, ""))
        for path, subject, condition in zip(paths, subjects, conditions, strict=True)
        if not column or subject in group_of
    ]
    design = Design(entries, notes, keys)
    if entity == "run":
        design.condition_notes.append(
            f"The runs are taken for conditions. To pool them, set `bids: {{run: {ALL_RUNS}}}` and "
            f"`conditions: [{values['task'][0]}]`."
        )
    return design


def _labels(files: Sequence[BidsFile], key: str) -> list[str]:
    return [getattr(file, key) or "" for file in files]


def _condition_entity(files: Sequence[BidsFile], values: Mapping[str, list[str]]) -> str:
    """Return the entity that tells each subject's files apart, or else the task that all share."""
    subjects = _labels(files, "subject")
    if len(set(subjects)) == len(files):
        suitable = ["task"] if len(set(values["task"])) == 1 else []
    else:
        suitable = [
            key
            for key in ("task", "session", "run")
            if len(set(zip(subjects, values[key], strict=True))) == len(files)
            and not _is_file_counter(subjects, values[key])
        ]
    suitable = [key for key in suitable if all(values[key])] or _entities_after_pooling_runs(files)
    if suitable:
        return suitable[0]
    varying = {key: in_order(filter(None, v)) for key, v in values.items() if len(set(v)) > 1}
    if not varying:
        raise InputError(
            "Nothing was written, because no task, session or run tells each subject's recordings "
            "apart. List those that you want in a sheet (`eeginfo init`)."
        )
    lines = [
        "Nothing was written, because no one of task, session and run gives the conditions. Choose "
        "among the recordings with --pattern, or list them in a sheet (`eeginfo init`):",
        *(
            f"--pattern '*_{ENTITIES[key]}-{labels[0]}_*'  keeps one {key} of {shorten(labels)}"
            for key, labels in varying.items()
        ),
    ]
    raise InputError("\n      ".join(lines))


def _entities_after_pooling_runs(files: Sequence[BidsFile]) -> list[str]:
    """Return the entities that most subjects share, and within which files differ only by run."""
    suitable = []
    for key in ("task", "session"):
        labels = _labels(files, key)
        cells = defaultdict(list)
        for file, label in zip(files, labels, strict=True):
            cells[file.subject, label].append(file)
        is_pooled = len(cells) < len(files) and all(map(are_runs, cells.values()))
        is_shared = _complete_share(_labels(files, "subject"), labels) >= MIN_COMPLETE_SHARE
        if is_pooled and is_shared and all(labels + _labels(files, "run")):
            suitable.append(key)
    return suitable


def _is_file_counter(subjects: Sequence[str], values: Sequence[str]) -> bool:
    is_numbered = all(value[-1:].isdigit() for value in values)
    return is_numbered and _complete_share(subjects, values) < MIN_COMPLETE_SHARE


def _complete_share(subjects: Sequence[str], values: Sequence[str]) -> float:
    """Return the share of subjects who have a file with each of the values."""
    counts = Counter(subject for subject, _ in set(zip(subjects, values, strict=True)))
    return list(counts.values()).count(len(set(values))) / len(counts)


def _read_groups(
    root: Path, subjects: Sequence[str]
) -> tuple[str | None, dict[str, str], list[str]]:
    """Return the group column of participants.tsv, each subject's group, and notes."""
    if not (root / "participants.tsv").is_file():
        return None, {}, []
    sheet = read_sheet(root / "participants.tsv", ["participant_id"])
    rows = read_participants(root, set(subjects), None, None, sheet)
    for column in (name for name in GROUP_COLUMNS if name in sheet.columns):
        cells = {subject: rows[subject][column] for subject in subjects if subject in rows}
        cells = {key: cell for key, cell in cells.items() if cell.lower() not in NO_GROUP}
        groups = dict(zip(cells, unify_spelling(list(cells.values())), strict=True))
        if 1 < len(set(groups.values())) < len(groups):
            lacking = [f"sub-{name}" for name in dict.fromkeys(subjects) if name not in groups]
            note = f"{shorten(lacking)} has no {column} in participants.tsv, and is left out."
            return column, groups, [note] if lacking else []
    others = [name for name in sheet.columns if name != "participant_id"]
    note = (
        f"participants.tsv has no groups under a usual name. If one of {shorten(others, 6)} holds "
        "them, set `bids.group` and `groups`."
    )
    return None, {}, [note] if others else []
