"""Tell the conditions and groups of a BIDS data set."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry, complete_share, one_spelling
from eeginfo.cli.init.vocabulary import in_order
from eeginfo.core.sheet import NO_GROUP, read_sheet
from eeginfo.errors import InputError, shorten
from eeginfo.planning.bids import ALL_RUNS, BidsDesign, BidsFile, are_runs, bids_sheet
from eeginfo.planning.participants import read_participants
from eeginfo.planning.settings import BidsSettings
from eeginfo.studies.contrast.sheet import ONLY_CONDITION

# The config's names, and those in a file's name.
ENTITIES = {"task": "task", "session": "ses", "run": "run", "acquisition": "acq"}
GROUP_COLUMNS = ["group", "diagnosis", "dx", "cohort"]
# With fewer subjects who have all numbered sessions or runs, those only count files.
COMPLETE = 0.5


def is_bids(root: Path) -> bool:
    return (root / "dataset_description.json").is_file() and any(root.glob("sub-*"))


def bids_recordings(root: Path, filters: Mapping[str, str] | None = None) -> list[Path]:
    """Those that a run finds, relative to `root`."""
    chosen = (filters or {}).get
    options = BidsSettings(chosen("task"), chosen("session"), chosen("run"), chosen("acquisition"))
    sheet = bids_sheet(root, "contrast", options, BidsDesign(allows_repeats=True))
    return [Path(row.cells["path"]) for row in sheet.rows]


def bids_design(root: Path, paths: Sequence[Path]) -> Design:
    """`paths` are all recordings, or those that a pattern chose."""
    files = list(map(BidsFile.of, paths))
    subjects, values = _labels(files, "subject"), {key: _labels(files, key) for key in ENTITIES}
    entity = _condition_entity(files, values)
    every = list(map(BidsFile.of, bids_recordings(root)))
    keys = {
        key: own[0]
        for key, own in values.items()
        if len(set(own)) == 1 and own[0] and set(_labels(every, key)) != {own[0]}
    }
    conditions = values[entity]
    found = map(BidsFile.of, bids_recordings(root, keys))
    if {file.path for file in found if (getattr(file, entity) or "") in conditions} != set(paths):
        raise InputError(
            "In a BIDS data set, --pattern can only choose a task, session, run or acquisition, as "
            "in '*_task-rest_*'. For another choice, list the files in a sheet (`eeginfo init`)."
        )
    keys["condition"] = entity
    if len(set(zip(subjects, conditions, strict=True))) < len(paths):
        keys["run"] = ALL_RUNS

    column, group_of, notes = _groups(root, subjects)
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
    """The one that tells each subject's files apart, or else the task that all share."""
    subjects = _labels(files, "subject")
    if len(set(subjects)) == len(files):
        fitting = ["task"] if len(set(values["task"])) == 1 else []
    else:
        fitting = [
            key
            for key in ("task", "session", "run")
            if len(set(zip(subjects, values[key], strict=True))) == len(files)
            and not _only_counts(subjects, values[key])
        ]
    fitting = [key for key in fitting if all(values[key])] or _with_runs_pooled(files)
    if fitting:
        return fitting[0]
    varying = {key: in_order(filter(None, own)) for key, own in values.items() if len(set(own)) > 1}
    if not varying:
        raise InputError(
            "Nothing was written, because no task, session or run tells each subject's recordings "
            "apart. List those that you want in a sheet (`eeginfo init`)."
        )
    lines = [
        "Nothing was written, because no one of task, session and run gives the conditions. Choose "
        "among the recordings with --pattern, or list them in a sheet (`eeginfo init`):",
        *(
            f"--pattern '*_{ENTITIES[key]}-{own[0]}_*'  keeps one {key} of {shorten(own)}"
            for key, own in varying.items()
        ),
    ]
    raise InputError("\n      ".join(lines))


def _with_runs_pooled(files: Sequence[BidsFile]) -> list[str]:
    """Those that tell a subject's files apart but for the run, and that most subjects share."""
    fitting = []
    for key in ("task", "session"):
        cells, labels = defaultdict(list), _labels(files, key)
        for file, label in zip(files, labels, strict=True):
            cells[file.subject, label].append(file)
        is_pooled = len(cells) < len(files) and all(map(are_runs, cells.values()))
        is_shared = complete_share(_labels(files, "subject"), labels) >= COMPLETE
        if is_pooled and is_shared and all(labels + _labels(files, "run")):
            fitting.append(key)
    return fitting


def _only_counts(subjects: Sequence[str], values: Sequence[str]) -> bool:
    is_numbered = all(value[-1:].isdigit() for value in values)
    return is_numbered and complete_share(subjects, values) < COMPLETE


def _groups(root: Path, subjects: Sequence[str]) -> tuple[str | None, dict[str, str], list[str]]:
    """The column of participants.tsv that has them, each subject's group, and notes."""
    if not (root / "participants.tsv").is_file():
        return None, {}, []
    sheet = read_sheet(root / "participants.tsv", ["participant_id"])
    rows = read_participants(root, set(subjects), None, None, sheet)
    for column in (name for name in GROUP_COLUMNS if name in sheet.columns):
        cells = {subject: rows[subject][column] for subject in subjects if subject in rows}
        cells = {key: cell for key, cell in cells.items() if cell.lower() not in NO_GROUP}
        groups = dict(zip(cells, one_spelling(list(cells.values())), strict=True))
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
