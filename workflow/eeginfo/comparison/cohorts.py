"""Tell from the recordings' fingerprints which runs share data, and so form one cohort."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import PurePath

import pandas as pd

from eeginfo.comparison.runs import PROVENANCE, Run
from eeginfo.core.names import join_and, natural_order
from eeginfo.core.notices import Notice
from eeginfo.core.records import from_mapping
from eeginfo.errors import InputError, Problem, shorten, suggestion
from eeginfo.recordings.quality.copies import connected, find_copies
from eeginfo.recordings.report import Report

# The cohort of a run that has no fingerprints. It is never pooled.
UNKNOWN = 0
# Strangers may have equal headers, and renaming a recording edits its header. So the file beside
# it, which has the samples, stands for it.
SAMPLES_BESIDE = {
    ".vhdr": (".eeg", ".dat"),
    ".ahdr": (".eeg", ".dat"),
    ".set": (".fdt",),
    ".lay": (".dat",),
    ".hea": (".dat",),
}


def find_cohorts(
    runs: Sequence[Run], same_people: Sequence[Sequence[str]]
) -> tuple[pd.DataFrame, list[Notice]]:
    """Return the table of runs, in which those that share data have the same `cohort`.

    Runs are of one cohort if they share any recording, also through a third run, or if they are
    listed together in `same_people`.
    """
    reports = [_reports(run) for run in runs]
    partners: list[set[int]] = [set() for _ in runs]
    shared: list[set[str]] = [set() for _ in runs]
    for copies in (*_equal_files(runs), *_equal_signals(reports)):
        owners = {place for place, _ in copies}
        for place, path in copies if len(owners) > 1 else ():
            partners[place] |= owners - {place}
            shared[place].add(path)
    links = [(place, other) for place, others in enumerate(partners) for other in (place, *others)]
    members = connected([*links, *_stated_links(runs, same_people)])
    known = [places for places in members if any(_has_fingerprints(runs[at]) for at in places)]
    cohort = {place: number for number, places in enumerate(known, 1) for place in places}

    table = pd.DataFrame(
        {
            "run": run.name,
            "folder": str(run.folder),
            "version": run.provenance.get("versions", {}).get("eeginfo", ""),
            "studies": ", ".join(run.studies),
            "subjects": len(run.distinct("subject")),
            "recordings": len(run.distinct("path")),
            "cohort": cohort.get(place, UNKNOWN) if _has_fingerprints(run) else UNKNOWN,
            "shares_data_with": ", ".join(runs[other].name for other in sorted(partners[place])),
            "shared_recordings": len(shared[place]),
            "simulated": run.is_simulated,
            "note": _note(run, reports[place]),
        }
        for place, run in enumerate(runs)
    )
    return table, list(_notices(runs, table, reports))


def _has_fingerprints(run: Run) -> bool:
    """Tell whether the provenance covers every recording. It may be left from an earlier run."""
    paths = run.distinct("path")
    return bool(paths) and all(_files_with_samples(path, run) for path in paths)


def _has_signatures(reports: Sequence[Report]) -> bool:
    return any(report.signature for report in reports)


def _note(run: Run, reports: Sequence[Report]) -> str:
    if not _has_fingerprints(run):
        return "its recordings are unknown, so it is not pooled"
    return "" if _has_signatures(reports) else "a converted copy of its recordings may go unnoticed"


def _equal_files(runs: Sequence[Run]) -> list[list[tuple[int, str]]]:
    """Return the sets of recordings with equal SHA-256, each as its run's place and its path."""
    by_digests = defaultdict(list)
    for place, run in enumerate(runs):
        for path in run.distinct("path"):
            if files := _files_with_samples(path, run):
                by_digests[frozenset(run.digests[file] for file in files)].append((place, path))
    return list(by_digests.values())


def _files_with_samples(path: str, run: Run) -> list[str]:
    """Return the inputs that hold a recording's samples, and none that strangers may share."""
    if path not in run.digests:  # a folder, or a pattern of one file for each channel
        before, is_pattern, after = str(PurePath(path)).partition("*")
        if is_pattern:
            return [
                file for file in run.digests if file.startswith(before) and file.endswith(after)
            ]
        return [file for file in run.digests if PurePath(file).is_relative_to(path)]
    suffix = PurePath(path).suffix
    endings = SAMPLES_BESIDE.get(suffix.lower(), ())
    beside = [path.removesuffix(suffix) + cased for e in endings for cased in (e, e.upper())]
    return [file for file in beside if file in run.digests] or [path]


def _reports(run: Run) -> list[Report]:
    """Return what the run stored of each used recording's signal, if it still has `work/`."""
    used = run.distinct("path")
    kept = ("subject", "condition", "path", "digest", "signature")
    reports = []
    for file in sorted(run.folder.glob("work/*/reports/*.json")):
        try:
            stored = [
                {k: row[k] for k in kept if k in row} for row in json.loads(file.read_bytes())
            ]
            reports += [from_mapping(Report, {"condition": ""} | row) for row in stored]
        except (ValueError, TypeError):
            return []
    return [report for report in reports if report.path in used]


def _equal_signals(reports: Sequence[Sequence[Report]]) -> list[list[tuple[int, str]]]:
    """Return the sets of recordings that share a signal, as after converting or filtering one."""
    labelled = [replace(r, subject=str(place)) for place, own in enumerate(reports) for r in own]
    return [[(int(r.subject), r.path) for r in copies] for copies in find_copies(labelled)]


def _stated_links(
    runs: Sequence[Run], same_people: Sequence[Sequence[str]]
) -> Iterator[tuple[int, int]]:
    places = {run.name: place for place, run in enumerate(runs)}
    is_one_list = all(isinstance(names, str) for names in same_people)
    for names in [list(map(str, same_people))] if is_one_list and same_people else same_people:
        if isinstance(names, str) or len(set(names)) < 2:
            cause = f"`same_people` takes lists of two or more runs, but got {names!r}."
            raise InputError(Problem("same_people", cause))
        for name in names:
            if name not in places:
                cause = f"`same_people` names the run '{name}', but there is none."
                raise InputError(Problem("same_people", cause, suggestion(str(name), places)))
        yield from pairwise(places[name] for name in names)


def _notices(
    runs: Sequence[Run], table: pd.DataFrame, reports: Sequence[Sequence[Report]]
) -> Iterator[Notice]:
    is_known = table["cohort"] != UNKNOWN
    if not is_known.all():
        cause = (
            f"{PROVENANCE} is missing or does not list the recordings, so it is unknown whether "
            "data are shared, and nothing from here is pooled"
        )
        names = tuple(table["run"][~is_known])
        yield Notice("no_provenance", cause, "Run the study to its end", names)
    if table["simulated"].any() and not table["simulated"].all():
        cause = "the recordings are simulated, unlike those of the other runs"
        names = tuple(table["run"][table["simulated"]])
        yield Notice("simulated", cause, "Leave it out of any comparison that you report", names)
    if table["cohort"][is_known].nunique() < 2:
        return
    known = table.index[is_known]
    if unsigned := tuple(runs[at].name for at in known if not _has_signatures(reports[at])):
        cause = (
            "`work/` has no signatures of the signals, so a copy of a recording in another format "
            "may be taken for independent data"
        )
        fix = "Run the study again, or name runs of the same people in `same_people`"
        yield Notice("no_signatures", cause, fix, unsigned)
    for a, b in combinations(known, 2):
        common = sorted(
            runs[a].distinct("subject") & runs[b].distinct("subject"), key=natural_order
        )
        if common and table["cohort"][a] != table["cohort"][b]:
            cause = (
                f"{join_and([runs[a].name, runs[b].name])} share no recording and count as "
                f"independent, but both have subjects called {shorten(common, 3)}"
            )
            yield Notice(
                "same_names", cause, "If they are the same people, say so in `same_people`"
            )
