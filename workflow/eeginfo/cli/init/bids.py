"""Infer a BIDS data set's conditions from its entities, and its groups from participants.tsv."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry
from eeginfo.cli.init.vocabulary import in_order
from eeginfo.core.sheet import FILL_IN, read_sheet
from eeginfo.errors import InputError, shorten
from eeginfo.planning.bids import ALL_RUNS, BidsDesign, BidsFile, are_runs, bids_sheet
from eeginfo.planning.participants import read_participants
from eeginfo.planning.settings import BidsSettings
from eeginfo.planning.subject_tables import find_groups
from eeginfo.recordings.source import ONLY_CONDITION

# Each entity's name in the config, and its prefix in a file name.
ENTITIES = {"task": "task", "session": "ses", "run": "run", "acquisition": "acq"}
# At least this share of subjects must have every session or run, for those to be conditions.
MIN_COMPLETE_SHARE = 0.5


def is_bids(root: Path) -> bool:
    """Tell whether the folder is BIDS, with entities that tell all of its recordings apart."""
    with suppress(InputError):
        files = [astuple(BidsFile.from_path(path))[1:] for path in bids_recordings(root)]
        return len(set(files)) == len(files) and all(task for _, _, task, *_ in files)
    return False


def bids_recordings(root: Path, filters: Mapping[str, str] | None = None) -> list[Path]:
    """Return the recordings that the workflow would find, relative to `root`."""
    get = (filters or {}).get
    options = BidsSettings(get("task"), get("session"), get("run"), get("acquisition"))
    sheet = bids_sheet(root, "contrast", options, BidsDesign(allows_repeats=True))
    return [Path(row.cells["path"]) for row in sheet.rows]


def bids_design(
    root: Path, paths: Sequence[Path], questions: list[str], by_patient: bool = False
) -> Design:
    """Return the design of `paths`, which are all recordings or those that a pattern chose.

    A study `by_patient` has no groups, and its runs are repeats, such as seizures.
    """
    files = list(map(BidsFile.from_path, paths))
    subjects = _labels(files, "subject")
    values = {key: _labels(files, key) for key in ENTITIES}
    entity = _condition_entity(files, values, by_patient)
    all_files = list(map(BidsFile.from_path, bids_recordings(root)))
    keys = {  # the config's filters that select what the pattern did
        key: labels[0]
        for key, labels in values.items()
        if len(set(labels)) == 1 and labels[0] and set(_labels(all_files, key)) != {labels[0]}
    }
    if not entity:
        return _ask(files, keys, questions)
    conditions = values[entity]
    kept = map(BidsFile.from_path, bids_recordings(root, keys))
    if {file.path for file in kept if (getattr(file, entity) or "") in conditions} != set(paths):
        raise InputError(
            "In a BIDS data set, --pattern can only choose a task, session, run or acquisition, as "
            "in '*_task-rest_*'. Correct it, or leave it out."
        )
    keys["condition"] = entity
    if len(set(zip(subjects, conditions, strict=True))) < len(paths):
        keys["run"] = ALL_RUNS

    column, group_of, notes = (None, {}, []) if by_patient else _read_groups(root, subjects)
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


def _condition_entity(
    files: Sequence[BidsFile], values: Mapping[str, list[str]], runs_repeat: bool
) -> str:
    """Return the entity that tells each subject's files apart, but for their runs, or else ""."""
    subjects = _labels(files, "subject")
    if len(set(subjects)) == len(files):
        return "task" if len(set(values["task"])) == 1 else ""
    alone, with_runs = [], []
    entities = ["task", "session"] if runs_repeat else ["task", "session", "run"]
    for key in (key for key in entities if all(values[key])):
        cells = defaultdict(list)
        for file, label in zip(files, values[key], strict=True):
            cells[file.subject, label].append(file)
        counts = list(Counter(subject for subject, _ in cells).values())
        is_shared = counts.count(len(set(values[key]))) >= MIN_COMPLETE_SHARE * len(counts)
        if len(cells) == len(files):
            if is_shared or not all(label[-1].isdigit() for label in values[key]):
                alone.append(key)  # numbers that few subjects share only count the files
        elif is_shared and all(values["run"]) and all(map(are_runs, cells.values())):
            with_runs.append(key)
    return next(iter(alone + with_runs), "")


def _ask(files: Sequence[BidsFile], keys: dict[str, str], questions: list[str]) -> Design:
    """Return a design with a blank for each entity that varies, and ask for a choice."""
    lines = [
        "No one of task, session and run gives the conditions. In `bids`, give `condition` one of "
        "them and delete its key, and give each other key a label. Or choose among the recordings:"
    ]
    for key, prefix in ENTITIES.items():
        labels = in_order(_labels(files, key))
        if len(labels) > 1:
            keys[key] = FILL_IN
            labels = list(filter(None, labels))
            lines.append(f"--pattern '*_{prefix}-{labels[0]}_*'  keeps one of {shorten(labels)}")
    questions.append("\n".join(lines))
    entries = [Entry(file.path, file.subject) for file in files]
    return Design(entries, [], keys | {"condition": FILL_IN})


def _read_groups(
    root: Path, subjects: Sequence[str]
) -> tuple[str | None, dict[str, str], list[str]]:
    """Return the group column of participants.tsv, each subject's group, and notes."""
    if not (root / "participants.tsv").is_file():
        return None, {}, []
    sheet = read_sheet(root / "participants.tsv", ["participant_id"])
    rows = read_participants(root, set(subjects), None, None, sheet)
    rows = {subject: rows[subject] for subject in subjects if subject in rows}
    columns = {name: {key: row[name] for key, row in rows.items()} for name in sheet.columns}
    column, groups = find_groups(columns)
    if column:
        lacking = [f"sub-{name}" for name in dict.fromkeys(subjects) if name not in groups]
        note = f"{shorten(lacking)} has no {column} in participants.tsv, and is left out."
        return column, groups, [note] if lacking else []
    others = [name for name in sheet.columns if name != "participant_id"]
    note = (
        f"participants.tsv has no groups under a usual name. If one of {shorten(others, 6)} holds "
        "them, set `bids.group` and `groups`."
    )
    return None, {}, [note] if others else []
