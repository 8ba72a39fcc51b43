"""Read which state each row of the sheet belongs to, and which rows are paired."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.names import join_and, name_key, natural_order
from eeginfo.core.sheet import MISSING, Row
from eeginfo.errors import Problem, shorten
from eeginfo.planning.bids import BidsFile
from eeginfo.planning.sheet_reader import SheetReader, canonical_spellings, with_stop_times
from eeginfo.planning.study_plan import spelling_clashes
from eeginfo.recordings.source import Source
from eeginfo.studies.triplets.settings import MIN_FILES, StateFile, TripletsSettings


@dataclass(frozen=True)
class StateRows:
    """The rows of the sheet, and the config's conditions as the sheet spells them.

    The `used` rows have the cells `condition` and `pair`, in one spelling and empty if there is
    none. The `others` are of conditions that the config does not name.
    """

    used: list[Row]
    others: list[Row]
    conditions: list[str] | None


def read_states(reader: SheetReader, settings: TripletsSettings) -> StateRows:
    """Return the sheet's rows by state, and report what would pool or mispair them."""
    if not settings.conditions:
        rows = reader.rows(["subject", "path"], ["outcome"])
        _warn_if_pooled(reader, rows)
        return StateRows([_with_state(row, "", "") for row in rows], [], None)

    rows = reader.rows(["subject", "path", "condition"], ["outcome", "pair"])
    cells = {row.cells["condition"] for row in rows}
    conditions = [reader.sheet_spelling("conditions", name, cells) for name in settings.conditions]
    reader.findings.problems += spelling_clashes("triplets.conditions", conditions, name_key)
    wanted, present = canonical_spellings(conditions), canonical_spellings(list(cells))
    if rows and (absent := [name for name in conditions if name_key(name) not in present]):
        reader.findings.problems.append(
            f"{reader.path}: no row has the condition {' or '.join(absent)}. Set "
            f"`triplets.conditions` to some of those in the sheet: {shorten(sorted(cells), 12)}."
        )
    elif unused := sorted(name for key, name in present.items() if key not in wanted):
        reader.findings.warn(
            "condition_unused",
            f"recordings of the condition {shorten(unused)} are left out, since "
            "`triplets.conditions` does not name it",
        )

    pairs = canonical_spellings([row.cells.get("pair", "") for row in rows])
    used, others = [], []
    for row in rows:
        if state := wanted.get(name_key(row.cells["condition"])):
            cell = row.cells.get("pair", "")
            pair = "" if cell.casefold() in MISSING else pairs[name_key(cell)]
            used.append(_with_state(row, state, pair))
        else:
            others.append(row)
    if left_out := _subjects(others) - _subjects(used):
        names = shorten(sorted(left_out, key=natural_order), 12)
        reader.findings.warn(
            "no_condition", f"subject {names} has none of the conditions, so is left out"
        )
    if len(conditions) > 1:
        _check_pairs_are_filled(reader, [row for row in used if not reader.is_dropped(row)])
    return StateRows(used, others, conditions)


def ended_by_other_states(
    sources: list[Source], others: Sequence[Row], reader: SheetReader, annotation: str | None
) -> list[Source]:
    """End each source where a row of an unused condition starts in the same file."""
    if not others:
        return sources
    silent = replace(reader, findings=Findings())  # faults of unused rows do not matter
    unused = [silent.source(row, row.place, annotation) for row in others]
    return with_stop_times(sources, [*sources, *unused])


def paired_by_file(files: Mapping[str, StateFile]) -> dict[str, StateFile]:
    """Take each of a patient's files for a pair, if all hold several states and none has a `pair`.

    A file with several variables in one state is no pair, since those may be several seizures.
    """
    states_of_path = defaultdict(list)
    for file in set(files.values()):
        states_of_path[file.path].append(file.state)
    are_pairs = all(1 < len(states) == len(set(states)) for states in states_of_path.values())
    if not are_pairs or any(file.pair for file in files.values()):
        return dict(files)
    return {label: replace(file, pair=file.path) for label, file in files.items()}


def warn_of_merged_spans(subject: str, files: Sequence[StateFile], findings: Findings) -> None:
    """Warn if rows without a `pair` count as one, since they are of one file and state."""
    merged = {file.path for file, rows in Counter(files).items() if rows > 1 and not file.pair}
    if merged:
        names = shorten(sorted((Path(path).name for path in merged), key=natural_order))
        findings.warn(
            "spans_merged",
            f"subject {subject} has several rows of one state in {names}, which count as one file "
            "when the states are compared",
            "If they are separate events, such as seizures, number these in a column `pair`",
        )


def warn_of_gaps(
    subject: str, files: Sequence[StateFile], conditions: Sequence[str], findings: Findings
) -> None:
    """Warn if a patient lacks a state, or a pair lacks one of its files."""
    present = {file.state for file in files}
    if absent := [state for state in conditions if state not in present]:
        findings.warn(
            "state_missing",
            f"subject {subject} has no recording of {join_and(absent)}, so nothing is compared "
            "with it",
        )
    states_of_pair = defaultdict(set)
    for file in files:
        states_of_pair[file.pair].add(file.state)
    lacking = [pair for pair, states in states_of_pair.items() if pair and states != present]
    if lacking:
        findings.warn(
            "pair_incomplete",
            f"pair {shorten(lacking)} of subject {subject} lacks a state, and is left out of the "
            "comparisons with that state",
            f"Give the files that belong together the same `pair`. A test needs {MIN_FILES} pairs",
        )


def _with_state(row: Row, state: str, pair: str) -> Row:
    return Row(row.place, row.cells | {"condition": state, "pair": pair})


def _subjects(rows: Iterable[Row]) -> set[str]:
    return {row.cells["subject"] for row in rows}


def _check_pairs_are_filled(reader: SheetReader, rows: Sequence[Row]) -> None:
    paired = _subjects(row for row in rows if row.cells["pair"])
    for row in rows:
        if row.cells["subject"] in paired and not row.cells["pair"]:
            cause = "the cell under 'pair' is empty, but other rows of this subject have one."
            fix = "Fill it in all of a subject's rows, or in none."
            reader.report(row, Problem("pair_missing", cause, fix))


def _warn_if_pooled(reader: SheetReader, rows: Sequence[Row]) -> None:
    """Warn if a patient's files have several conditions or, in BIDS, several tasks."""
    by_subject = defaultdict(list)
    for row in rows:
        if reader.path.is_dir():
            state = BidsFile.from_path(Path(row.cells["path"])).task
        else:
            state = row.cells.get("condition")
        if state and not reader.is_dropped(row):
            by_subject[row.cells["subject"]].append(state)
    mixed = [names for names in by_subject.values() if len(canonical_spellings(names)) > 1]
    if mixed:
        states = sorted(canonical_spellings([name for names in mixed for name in names]).values())
        reader.findings.warn(
            "states_pooled",
            f"the states {shorten(states)} are pooled within each subject, since "
            "`triplets.conditions` is not set",
            f"To analyse them apart and compare them, set `conditions: [{', '.join(states)}]`",
            reader.path,
        )
