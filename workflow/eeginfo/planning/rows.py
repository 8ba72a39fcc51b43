"""What the sheets of all studies share: from rows to sources."""

import difflib
import os
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.names import name_key, natural_order, respelled
from eeginfo.core.notices import Notice
from eeginfo.core.sheet import Row, Sheet, parse_number, read_sheet
from eeginfo.core.text import absence
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.planning.bids import BidsDesign, bids_sheet
from eeginfo.planning.participants import declared_levels
from eeginfo.planning.settings import RunSettings, StudySettings
from eeginfo.recordings.io.channel_files import channel_files
from eeginfo.recordings.io.companions import missing_companions
from eeginfo.recordings.source import Source, microvolts_per

OPTIONAL_COLUMNS = ["start", "sfreq", "annotation", "unit", "variable", "events"]


@dataclass(frozen=True)
class SheetReader:
    """Reads one study's sheet, or the BIDS folder in its place, and reports to `findings`."""

    section: str
    settings: StudySettings
    run: RunSettings
    design: BidsDesign
    findings: Findings

    @property
    def path(self) -> Path:
        return Path(str(self.settings.recordings)).expanduser()

    @cached_property
    def levels(self) -> dict[str, dict[str, str]]:
        """Those that a BIDS data set declares, by column and value."""
        try:
            return declared_levels(self.path) if self.path.is_dir() else {}
        except InputError as error:
            self.findings.problems += error.details
            return {}

    def rows(self, required: Sequence[str], optional: Sequence[str] = ()) -> list[Row]:
        if not self.path.is_dir():
            return self.rows_of(self.path, required, [*OPTIONAL_COLUMNS, *optional])
        try:
            sheet = bids_sheet(
                self.path, self.section, self.settings.bids, self.design, self.run.sheet_encoding
            )
        except InputError as error:
            self.findings.problems += error.details
            return []
        self.findings.problems += sheet.problems
        self.findings.warnings += sheet.warnings
        return sheet.rows

    def rows_of(self, path: Path, required: Sequence[str], optional: Sequence[str]) -> list[Row]:
        try:
            sheet = read_sheet(path, required, self.run.sheet_encoding)
        except InputError as error:
            self.findings.problems += error.details
            return []
        self.findings.problems += sheet.problems
        self.findings.warnings += sheet.warnings + _misspelt_column_warnings(
            path, sheet, required, optional
        )
        if not sheet.rows:
            self.findings.problems.append(
                Problem("no_rows", "the sheet has no row below its header.", place=str(path))
            )
        for row in sheet.rows:
            row.cells["subject"] = unicodedata.normalize("NFC", row.cells["subject"])
        return self.filled(path, sheet.rows, required)

    def filled(self, path: Path, rows: Sequence[Row], required: Sequence[str]) -> list[Row]:
        """Return the rows that have the required cells, and report the others."""
        for row in rows:
            faults = [
                Problem(f"empty_cell: {name}", f"the cell under '{name}' is empty.")
                for name in required
                if not row.cells[name]
            ]
            faults += [
                Problem(
                    f"control_character: {name}",
                    f"the cell under '{name}' holds a line break or another control character.",
                )
                for name in required
                if any(unicodedata.category(letter) == "Cc" for letter in row.cells[name])
            ]
            self.findings.problems += [fault.at(f"{path}, {row.place}") for fault in faults]
        return [row for row in rows if all(row.cells[name] for name in required)]

    def report(self, row: Row, problem: Problem) -> None:
        """Record a problem of this row of the sheet."""
        self.findings.problems.append(problem.at(f"{self.path}, {row.place}"))

    def number(self, row: Row, column: str) -> float | None:
        cell = row.cells.get(column, "")
        try:
            number = parse_number(cell)
        except ValueError as reason:
            self.report(row, Problem(f"bad_number: {column}", f"{column} '{cell}' {reason}."))
            return None
        if number is not None and (number < 0 or (number == 0 and column == "sfreq")):
            self.report(row, Problem(f"out_of_range: {column}", f"{column} cannot be {cell}."))
        return number

    def source(self, row: Row, condition: str, annotation: str | None) -> Source:
        is_bids = self.path.is_dir()
        file = _locate(row.cells["path"], self.path if is_bids else self.path.parent)
        if not self.settings.skips(self.run):
            if is_bids and (fault := absence(file)):
                self.report(row, fault)
            elif absence(file) and not channel_files(file):
                cause = f"the file {file} does not exist."
                self.report(row, Problem("file_missing", cause, "Paths are relative to the sheet."))
            for problem in missing_companions(Path(file)):
                self.report(row, problem.at(file))
        unit = row.cells.get("unit") or None
        if unit and not microvolts_per(unit):
            self.report(row, Problem("unknown_unit", f"unit '{unit}' is none of V, mV, uV and nV."))
        events = row.cells.get("events") and _locate(row.cells["events"], self.path.parent)
        if events and not os.path.exists(events) and not self.settings.skips(self.run):  # noqa: PTH110
            self.report(row, Problem("events_missing", f"the events file {events} does not exist."))
        start = self.number(row, "start")
        return Source(
            subject=row.cells["subject"],
            condition=condition,
            path=file,
            start=float(self.settings.start if start is None else start),
            sfreq=self.number(row, "sfreq"),
            annotation=row.cells.get("annotation") or annotation,
            unit=unit,
            variable=row.cells.get("variable") or None,
            bids=is_bids,
            events=events or None,
            code_page=self.run.sheet_encoding,
        )

    def as_spelt(self, key: str, name: str, cells: Collection[str]) -> str:
        """A name from the setting `key` as the sheet spells it, where YAML took it for a number."""
        first, *others = respelled(name, cells)
        if others:
            self.findings.problems.append(
                f"{self.section}.{key}: YAML reads {name} as a number, which could be "
                f"{' or '.join([first, *others])} in {self.path}. Put quotes around it."
            )
        return first

    def check_shared_files(
        self, rows: Mapping[Source, Row], within_subject: str, fix: str = ""
    ) -> None:
        """Report rows that name the same stretch of one file.

        Between subjects that is a warning. Within one it is a problem, whose sentence ends with
        `within_subject`.
        """
        users = defaultdict(list)
        for source in rows:
            users[_stretch_key(source)].append(source)
        for sources in [sources for sources in users.values() if len(sources) > 1]:
            places = shorten([rows[source].place for source in sources])
            place = f"{self.path}, {places}"
            stretch = f"the same stretch of {sources[0].path}"
            if len({source.subject for source in sources}) < len(sources):
                problem = Problem("stretch_twice", f"{stretch} {within_subject}", fix, place)
                self.findings.problems.append(problem)
            else:
                self.findings.warn("shared_stretch", f"{place}: {stretch} serves several subjects")


def bounded(sources: list[Source], every: list[Source]) -> list[Source]:
    """Where rows share a file, each ends where the subject's next one begins."""

    def file_of(source: Source) -> tuple[str, str, str | None]:
        return source.subject, _real_path(source), source.variable

    neighbours: dict[tuple[str, str, str | None], list[Source]] = {}
    for source in every:
        neighbours.setdefault(file_of(source), []).append(source)

    def bound(source: Source) -> Source:
        others = neighbours[file_of(source)]
        later = [
            o.start for o in others if o.annotation == source.annotation and o.start > source.start
        ]
        names = {o.annotation for o in others if o.annotation and o.annotation != source.annotation}
        return replace(
            source, stop=min(later, default=None), other_annotations=tuple(sorted(names))
        )

    return list(map(bound, sources))


def _real_path(source: Source) -> str:
    exists = os.path.exists(source.path)  # noqa: PTH110 - the others raise on an impossible name
    return os.path.realpath(source.path) if exists else source.path


def _stretch_key(source: Source) -> tuple[str, str | None, str | None, float]:
    return _real_path(source), source.variable, source.annotation, source.start


def file_order(source: Source) -> tuple[object, ...]:
    """An order of a subject's rows that does not depend on the sheet's."""
    return natural_order(source.path), source.variable or "", source.annotation or "", source.start


def first_spellings(names: Sequence[str]) -> dict[str, str]:
    """One spelling for the names that differ only in case and spacing, whatever their order."""
    return {name_key(name): name for name in sorted(names)}


def _locate(cell: str, folder: Path) -> str:
    """A sheet written on Windows has backslashes; macOS stores accents apart from letters."""
    spellings = [cell, cell.replace("\\", "/"), os.path.expandvars(cell)]
    spellings += [unicodedata.normalize(form, s) for s in spellings for form in ("NFC", "NFD")]
    files = [str(folder / os.path.expanduser(s)) for s in dict.fromkeys(spellings)]  # noqa: PTH111
    return next(filter(os.path.exists, files), files[0])


def _misspelt_column_warnings(
    path: Path, sheet: Sheet, required: Sequence[str], optional: Sequence[str]
) -> list[Notice]:
    aliases = {"gender": "sex", "fs": "sfreq", "srate": "sfreq", "sampling_rate": "sfreq"}
    return [
        Notice(
            "column_ignored",
            f"the column '{column}' is ignored",
            f"Did you mean '{near}'?",
            (str(path),),
        )
        for column in sheet.columns
        if column not in [*required, *optional]
        for near in optional
        if near not in sheet.columns
        and (
            near in (aliases.get(column), column.split("_")[0])
            or difflib.get_close_matches(column, [near], cutoff=0.75)
        )
    ]
