"""List a BIDS data set as the rows that a sheet would have."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from eeginfo.core.names import name_key
from eeginfo.errors import InputError, shorten
from eeginfo.planning.settings import BidsSettings
from eeginfo.planning.sheet import MISSING, Row, Sheet, read_sheet

DATATYPES = ["eeg", "ieeg", "meg"]
EXTENSIONS = [".edf", ".bdf", ".vhdr", ".set", ".fif", ".ds", ".con", ".sqd", ".EDF", ".BDF"]
CONDITION_ENTITIES = ["task", "session", "run"]
FILTERS = [*CONDITION_ENTITIES, "acquisition"]


@dataclass(frozen=True)
class BidsDesign:
    """What a study needs beside each file: one of its `conditions`, or the subject's group."""

    conditions: Sequence[str] = ()
    has_groups: bool = False
    allows_repeats: bool = False


def bids_sheet(root: Path, section: str, options: BidsSettings, design: BidsDesign) -> Sheet:
    """`section` is the study's key in the config, for messages."""
    if not (root / "dataset_description.json").is_file():
        raise InputError(
            f"{root} is a folder without dataset_description.json, so no BIDS data set. Name the "
            f"data set's top folder, or a sheet, in `{section}.recordings`."
        )
    filters = {key: getattr(options, key) for key in FILTERS if getattr(options, key)}
    files = [
        file
        for file in _recordings(root)
        if all(_same(getattr(file, key), wanted) for key, wanted in filters.items())
    ]
    if not files:
        raise InputError(f"{root}: no EEG, iEEG or MEG recording fits `{section}.bids`.")

    sheet, conditions = Sheet([], [], [], []), design.conditions
    participants = _participants(root, options.group) if design.has_groups else {}
    entity = _condition_entity(root, files, options.condition, conditions) if conditions else None
    for file in files:
        cells = {"subject": file.subject, "path": str(file.fpath.relative_to(root.absolute()))}
        if entity:
            value = getattr(file, entity) or "none"
            cells["condition"] = next((name for name in conditions if _same(value, name)), value)
        if design.has_groups:
            if file.subject not in participants:
                sheet.warnings.append(f"{root}: sub-{file.subject} has no group, and is left out.")
                continue
            cells |= participants[file.subject]
        sheet.rows.append(Row(file.fpath.name, cells))

    counts = Counter((row.cells["subject"], row.cells.get("condition")) for row in sheet.rows)
    wanted = {None, *conditions}
    repeated = [f"sub-{name}" for (name, state), n in counts.items() if n > 1 and state in wanted]
    if repeated and not design.allows_repeats:
        raise InputError(
            f"{root}: {shorten(sorted(set(repeated)))} has several recordings where one is needed. "
            f"Choose with the task, session, run or acquisition in `{section}.bids`."
        )
    return sheet


def bad_channels(paths: Sequence[str]) -> list[str]:
    """Those that any of the recordings' channels.tsv marks as bad."""
    names = set()
    for path in map(Path, paths):
        sidecar = path.with_name(f"{path.name.rpartition('_')[0]}_channels.tsv")
        rows = read_sheet(sidecar, ["name"]).rows if sidecar.is_file() else []
        names |= {row.cells["name"] for row in rows if row.cells.get("status", "").lower() == "bad"}
    return sorted(names)


def _recordings(root: Path) -> list[Any]:
    import mne_bids  # slow to import

    found = mne_bids.find_matching_paths(
        root.absolute(),
        datatypes=DATATYPES,
        suffixes=DATATYPES,
        extensions=EXTENSIONS,
        ignore_nosub=True,
    )
    # Later parts of a split FIF file are read through the first.
    files = [file for file in found if file.subject != "emptyroom" and int(file.split or 1) == 1]
    return sorted(files, key=lambda file: str(file.fpath))


def _same(value: str | None, wanted: str) -> bool:
    """BIDS labels hold no underscore, and run-01 is run 1."""
    keys = {name_key(name).replace("_", "") for name in (value or "", wanted)}
    return len({key.lstrip("0") or "0" if key.isdigit() else key for key in keys}) == 1


def _condition_entity(
    root: Path, files: Sequence[Any], chosen: str | None, conditions: Sequence[str]
) -> str:
    values = {key: {getattr(file, key) for file in files} - {None} for key in CONDITION_ENTITIES}
    fitting = [
        key
        for key in ([chosen] if chosen else CONDITION_ENTITIES)
        if all(any(_same(value, name) for value in values[key]) for name in conditions)
    ]
    if len(fitting) > 1:
        raise InputError(
            f"{root}: the conditions fit both {' and '.join(fitting)}. Set "
            "`contrast.bids.condition`."
        )
    if not fitting:
        present = "; ".join(f"{key}: {shorten(sorted(v), 8)}" for key, v in values.items() if v)
        raise InputError(
            f"{root}: no {chosen or 'task, session or run'} has both {' and '.join(conditions)}. "
            f"Set `contrast.conditions` to two of these: {present}."
        )
    return fitting[0]


def _participants(root: Path, group: str) -> dict[str, dict[str, str]]:
    rows = read_sheet(root / "participants.tsv", ["participant_id", name_key(group)]).rows
    return {
        row.cells["participant_id"].removeprefix("sub-"): {
            "group": row.cells[name_key(group)],
            "sex": row.cells.get("sex", ""),
            "age": row.cells.get("age", "").removesuffix("+"),
        }
        for row in rows
        if row.cells[name_key(group)].lower() not in MISSING - {"na"}
    }
