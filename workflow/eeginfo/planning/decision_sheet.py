"""Match the rows of `decisions` to a study's recordings."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import chain
from pathlib import Path, PurePath

from eeginfo.core.findings import Findings
from eeginfo.core.sheet import Row
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.planning.decision_cells import EMPTY, read_decisions
from eeginfo.planning.decision_precedence import contradictions
from eeginfo.planning.paths import file_identity, locate, path_key
from eeginfo.planning.settings import RunSettings, StudySettings
from eeginfo.recordings.decisions import Decision, DecisionRow, dropping, with_lines
from eeginfo.recordings.source import Source

# A subject, and the path of one of their files.
Listed = tuple[str, str]
# After so many names that match nothing, the sheet is likely another study's, or has been moved.
MAX_SUGGESTIONS = 10


@dataclass
class DecisionSheet:
    """One study's view of the sheet `decisions`. It decides nothing until `match` is called."""

    settings: StudySettings
    run: RunSettings
    findings: Findings
    rows: list[DecisionRow] = field(default_factory=list)
    _by_scope: dict[Listed, set[Decision]] = field(default_factory=lambda: defaultdict(set))

    def match(self, listed: Iterable[Listed], prefix: str = "") -> None:
        """Read the sheet, and match its rows to all recordings, whether analysed or not.

        A subject may be written with `prefix`. A row that matches nothing gets a `mismatch`, which
        is a problem only if it matches in no other study either.
        """
        if not self.settings.decisions:
            return
        path = Path(self.settings.decisions).expanduser()
        written = read_decisions(path, self.run.sheet_encoding, self.findings)
        recordings = _Recordings(listed, path.parent, prefix)
        for each in written:
            row = DecisionRow(str(path), each.row.place, each.row.cells)
            try:
                # Without any recording, the study's own sheet has a problem that says why.
                decisions = recordings.match(each.decision) if recordings.subjects else ()
                for decision in decisions:
                    self._check(decision, each.row, recordings)
            except InputError as error:
                self.rows.append(replace(row, mismatch=error.details[0]))
                continue
            self.rows.append(replace(row, decisions=decisions))
            for decision in decisions:
                self._by_scope[decision.subject, decision.path].add(decision)
        self.findings.problems += contradictions(self.rows, self.settings.rename)

    def _check(self, decision: Decision, row: Row, recordings: "_Recordings") -> None:
        """Raise an InputError if this study cannot do what the row says."""
        if decision.kind == "component" and not self.settings.has_ica:
            cause = "the row is about a component, but the study runs no ICA."
            fix = "Set `cleaning: {auto: true, ica: true}`, or delete the row."
            raise InputError(Problem("component_without_ica", cause, fix))
        is_shared = recordings.rows[decision.subject, decision.path] > 1
        if decision.kind == "recording" and is_shared and row.cells.get("condition"):
            cause = "the column 'condition' is not read, and the file serves several rows."
            fix = "Empty the cell to decide on all of them, or give a span."
            raise InputError(Problem("column_not_read: condition", cause, fix))

    def about(self, subject: str, path: str) -> tuple[Decision, ...]:
        """Return the decisions on a recording and its subject, whatever the order of the rows."""
        found = (self._by_scope.get(scope, ()) for scope in [(subject, ""), (subject, path)])
        return tuple(sorted((decision for each in found for decision in each), key=repr))

    def drops(self, subject: str, path: str) -> bool:
        return bool(dropping(self.about(subject, path)))

    def attach(self, sources: Sequence[Source], unused: Iterable[Listed] = ()) -> list[Source]:
        """Return a built-in cohort's sources with their decisions. `unused` ones match too."""
        self.match(chain(((source.subject, source.path) for source in sources), unused))
        return [replace(each, decisions=self.about(each.subject, each.path)) for each in sources]

    def rows_for(self, sources: Sequence[Source]) -> list[DecisionRow]:
        """Return all rows, each with only those of its decisions that reach one of `sources`."""
        attached = {decision for source in sources for decision in source.decisions}
        rows = [
            replace(row, decisions=tuple(each for each in row.decisions if each in attached))
            for row in self.rows
        ]
        faults = _ambiguous_components(rows, sources, self.settings.clean_by)
        self.findings.problems += with_lines(faults)
        return rows


def mismatches(rows: Iterable[DecisionRow]) -> list[Problem]:
    """Return a problem for each row that matches in no study. `rows` are those of all studies."""
    by_line = defaultdict(list)
    for row in rows:
        by_line[row.key].append(row)
    faults = []
    for same in by_line.values():
        problems = [row.mismatch for row in same if row.mismatch]
        if len(problems) == len(same):
            # The study that comes nearest to the row says best what is wrong with it.
            nearest = min(problems, key=lambda problem: problem.kind.startswith("not_listed"))
            faults.append((same[0].sheet, same[0].line, nearest))
    return with_lines(faults)


class _Recordings:
    """A study's recordings, looked up by the cells of a sheet that lies in `folder`."""

    def __init__(self, listed: Iterable[Listed], folder: Path, prefix: str) -> None:
        self._folder = folder
        self._prefix = prefix
        self._problems: dict[tuple[str, str], Problem] = {}
        self._by_file: dict[object, list[Listed]] = defaultdict(list)
        self.rows = Counter(listed)
        self.subjects = {subject for subject, _ in self.rows}
        for subject, path in self.rows:
            for key in filter(None, [path_key(path), file_identity(path)]):
                self._by_file[key].append((subject, path))

    def match(self, written: Decision) -> tuple[Decision, ...]:
        """Return the decision for each subject whom it concerns, or raise an InputError."""
        subject = written.subject
        if subject not in self.subjects:
            is_empty = written.path and subject.casefold() in EMPTY
            subject = "" if is_empty else subject.removeprefix(self._prefix)
            if subject not in self.subjects and not is_empty:
                raise InputError(self._not_listed("subject", written.subject))
        if not written.path:
            return (replace(written, subject=subject),)
        file = locate(written.path, self._folder)
        listed = self._by_file.get(path_key(file)) or self._by_file.get(file_identity(file))
        if not listed:
            raise InputError(self._not_listed("path", written.path))
        owners = list(dict.fromkeys(owner for owner, _ in listed))
        if subject and subject not in owners:
            cause = f"{written.path} is a recording of {shorten(owners)}, not of {subject}."
            fix = "Correct one of the two, or leave the subject empty."
            raise InputError(Problem(f"subject_and_path: {written.path}", cause, fix))
        return tuple(
            replace(written, subject=owner, path=path)
            for owner, path in listed
            if subject in ("", owner)
        )

    def _not_listed(self, column: str, cell: str) -> Problem:
        if (column, cell) in self._problems:
            return self._problems[column, cell]
        if len(self._problems) >= MAX_SUGGESTIONS:
            return Problem(f"not_listed: {column}", f"no recording has this {column} either.")
        if column == "subject":
            near = _nearest(cell, {subject: subject for subject in self.subjects})
            fix = f"The subjects are: {shorten(sorted(self.subjects), 8)}."
        else:
            paths = (os.path.relpath(path, self._folder) for _, path in self.rows)
            near = _nearest_path(cell, sorted(paths))
            fix = "Paths are relative to this sheet."
        if near:
            fix = f"Did you mean '{near}'?" + (f" {fix}" if column == "path" else "")
        cause = f"no recording has the {column} '{cell}'."
        problem = Problem(f"not_listed: {column} {cell}", cause, fix)
        return self._problems.setdefault((column, cell), problem)


def _nearest(text: str, by_spelling: dict[str, str]) -> str | None:
    """Return the value whose key is most like `text`, apart from case and leading zeros."""
    by_key = {key.casefold().lstrip("0"): by_spelling[key] for key in sorted(by_spelling)}
    close = get_close_matches(text.casefold().lstrip("0"), by_key, n=1)
    return by_key[close[0]] if close else None


def _nearest_path(cell: str, paths: Sequence[str]) -> str | None:
    """Return the path whose end is most like the cell, since its folders may have been left off."""
    parts = PurePath(cell.replace("\\", "/")).parts
    namesakes = [path for path in paths if parts[-1:] == PurePath(path).parts[-1:]]
    if len(namesakes) == 1:
        return namesakes[0]
    ends = {"/".join(PurePath(path).parts[-len(parts) :]): path for path in namesakes or paths}
    return _nearest("/".join(parts), ends)


def _ambiguous_components(
    rows: Sequence[DecisionRow], sources: Sequence[Source], clean_by: str
) -> Iterator[tuple[str, str, Problem]]:
    """Yield the lines that name a component for a subject who has several ICAs."""
    if clean_by == "subject":
        return
    fits = defaultdict(set)
    for source in sources:
        fits[source.subject].add(source.session if clean_by == "session" else source.path)
    problem = Problem(
        "component_of_several",
        f"each {clean_by} of the subject has an ICA of its own, and so other components.",
        "Fill in 'path'.",
    )
    for row in rows:
        for each in row.decisions:
            if each.kind == "component" and not each.path and len(fits[each.subject]) > 1:
                yield row.sheet, row.line, problem
