"""Compare the results of several runs, and pool those of independent cohorts."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from eeginfo.api.results import Results, load
from eeginfo.comparison.matching import Match
from eeginfo.comparison.output import check_folder, write_comparison
from eeginfo.comparison.runs import Run, find_runs
from eeginfo.comparison.settings import SETTING
from eeginfo.comparison.tables import ComparedRuns, compare_runs
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, MeasureWarning, collected_notes

Folder = str | Path | Results


def compare(
    *results: Folder | Iterable[Folder] | Mapping[str, Folder],
    out: str | Path | None = None,
    match: Match | None = None,
    same_people: Sequence[Sequence[str]] | None = None,
    quiet: bool = False,
) -> ComparedRuns:
    """Set the effects of two or more runs side by side, and pool those of independent cohorts.

    Parameters
    ----------
    *results
        Results folders, study folders or loaded results: one by one, as a list, or as a mapping
        from names of your choice. Of runs that share data, the first is pooled with other cohorts.
    out
        A folder to write the tables, the forest plots and `report.html` to. By default, nothing is
        written.
    match
        New names for conditions or groups that the runs call differently, such as
        `{"R01": "open"}`. For one run alone, put them under its name.
    same_people
        Lists of runs that have subjects in common although they share no recording, such as
        `[["day1", "day2"]]`. They are not pooled with each other.
    quiet
        Raise no warnings. They are still in `notices`.

    Returns
    -------
    ComparedRuns
        The DataFrames `runs`, `effects`, `pooled` and `settings`, and the `notices`.

    Raises
    ------
    InputError
        If a folder holds no results or is named twice, or if the runs share no effect.

    Warns
    -----
    MeasureWarning
        If runs share data, or differ in a setting that changes what is measured.

    Examples
    --------
    >>> compared = compare("london", "paris", match={"R01": "open"})  # doctest: +SKIP
    >>> compared.pooled[["measure", "estimate", "fixed_estimate", "i_squared"]]  # doctest: +SKIP
    """
    if not isinstance(match, Mapping | None):
        raise InputError(f"match is {match!r}. It must be a mapping, such as {{'R01': 'open'}}.")
    runs = _runs(results)
    folder = None if out is None else check_folder(out)
    compared = compare_runs(runs, match or {}, same_people or [])
    outdated = [notice for run in runs for notice in _outdated(run)]
    compared = replace(compared, notices=[*outdated, *compared.notices])
    if folder:
        write_comparison(compared, folder)
    for notice in [] if quiet else compared.notices:
        warnings.warn(notice.line(), MeasureWarning, stacklevel=2)
    return compared


def _runs(given: Sequence[Any]) -> list[Run]:
    names = None
    if len(given) == 1 and isinstance(given[0], Iterable) and not isinstance(given[0], Folder):
        (given,) = given
        if isinstance(given, Mapping):
            names, given = list(map(str, given)), list(given.values())
    folders = [item.folder if isinstance(item, Results) else item for item in given]
    for folder in folders:
        if not isinstance(folder, str | os.PathLike):
            raise InputError(
                f"a run must be a folder or loaded results, but one is a {type(folder).__name__}. "
                "Give the runs one by one or as a single list, and the output folder as `out=`."
            )
    runs = find_runs(folders, names)
    # These name the other columns of the table of settings.
    return [replace(run, name=f"{run.name}/") if run.name in SETTING else run for run in runs]


def _outdated(run: Run) -> list[Notice]:
    with collected_notes() as texts:
        load(run.folder)
    return [Notice("outdated", text, about=(run.name,)) for text in texts]
