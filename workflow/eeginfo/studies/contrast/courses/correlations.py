"""Correlate each subject's time courses with the external signals, and test across subjects."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.inference.mean_correlations import mean_correlations
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import table_of, where
from eeginfo.stats.course_correlation import pooled_rank_correlations, window_means
from eeginfo.studies.contrast.courses.external_signals import (
    MIN_WINDOWS,
    MIN_WINDOWS_IN_FILE,
    files_named,
)
from eeginfo.studies.contrast.layout import Layout

FEATURE = ["signal", "variant", "measure"]


@dataclass(frozen=True)
class Correlation:
    """A row of signal_correlations.tsv. It has no p-value, since windows are not independent."""

    subject: str
    signal: str
    variant: str
    measure: str
    rho: float = np.nan
    windows: int = 0
    files: int = 0
    rho_given_time: float = np.nan
    note: str = ""


def correlations_table(
    courses: pd.DataFrame,
    readings: pd.DataFrame,
    analysed: pd.DataFrame,
    seconds: float,
    layout: Layout,
) -> pd.DataFrame:
    """Return signal_correlations.tsv, from time_courses.tsv and a table of `ExternalValue`s.

    `analysed` has the rows of design.tsv that the study tests. `seconds` is a window's length.
    """
    signals = list(readings["name"].unique())
    by_subject = dict(list(readings.groupby("subject")))
    rows: list[Correlation] = []
    for subject, of_subject in courses.groupby("subject", sort=False):
        for signal in signals:
            given = where(by_subject.get(subject, readings[:0]), name=signal)
            rows += _correlations(str(subject), signal, of_subject, given, seconds, layout)
    table = table_of(Correlation, rows)
    group_of = analysed.drop_duplicates("subject").set_index("subject")["group"]
    table["group"] = table["subject"].map(group_of).fillna("")
    table["excluded"] = ~table["subject"].isin(group_of.index)
    return table


def effects_table(
    correlations: pd.DataFrame, layout: Layout, resampling: Resampling
) -> pd.DataFrame:
    """Return signal_effects.tsv, from signal_correlations.tsv."""
    included = where(correlations, excluded=False)
    return mean_correlations(included, FEATURE, layout.groups, resampling)


def _correlations(
    subject: str,
    signal: str,
    courses: pd.DataFrame,
    readings: pd.DataFrame,
    seconds: float,
    layout: Layout,
) -> Iterator[Correlation]:
    """Yield the correlation of one subject's signal with each variant and measure."""
    paths = list(courses["path"].unique())
    files_of = {name: files_named(name, paths) for name in readings["path"].unique()}
    note = _why_not_aligned(courses, files_of)
    files = []
    if not note:
        in_file = readings["path"].map(lambda name: next(iter(files_of[name]), ""))
        for path, given in readings.groupby(in_file):
            files.append(_aligned(where(courses, path=path), given, seconds))
    for variant in layout.variants:
        for measure in layout.measures_in(variant):
            row = Correlation(subject, signal, variant, measure, note=note)
            pairs = [file[variant, measure] for file in files if (variant, measure) in file]
            yield row if note else _correlated(row, pairs)


def _why_not_aligned(courses: pd.DataFrame, files_of: dict[str, list[str]]) -> str:
    """Return the reason why a signal's times cannot be placed in a subject's files, if any."""
    if not files_of:
        return "the subject has no value of the signal"
    if any(len(files) > 1 for files in files_of.values()):
        return "the subject has several files, and the signal's `path` does not say which is meant"
    if not any(files_of.values()):
        return "the signal's `path` names none of the subject's files"
    if courses.dropna(subset="time").duplicated(["path", "variant", "measure", "time"]).any():
        return "a file holds several recordings, so the signal's times are ambiguous"
    return ""


def _aligned(
    courses: pd.DataFrame, readings: pd.DataFrame, seconds: float
) -> dict[tuple[str, str], Floats]:
    """Return one file's windows x (measure, signal) by variant and measure, where both exist."""
    wide = courses.dropna(subset="time").pivot(
        index="time", columns=["variant", "measure"], values="value"
    )
    times, values = readings[["time", "value"]].to_numpy(float).T
    signal = window_means(times, values, wide.index.to_numpy(float), seconds)
    aligned = {}
    for feature, course in zip(wide.columns, wide.to_numpy(float).T, strict=True):
        pairs = np.column_stack([course, signal])
        aligned[feature] = pairs[np.isfinite(pairs).all(axis=1)]
    return aligned


def _correlated(row: Correlation, files: list[Floats]) -> Correlation:
    """Fill in a row from each file's windows x (measure, signal)."""
    long_enough = [pairs for pairs in files if len(pairs) >= MIN_WINDOWS_IN_FILE]
    usable = [pairs for pairs in long_enough if np.ptp(pairs, axis=0).all()]
    notes = []
    for column, name in enumerate(["measure", "signal"]):
        if count := sum(np.ptp(pairs[:, column]) == 0 for pairs in long_enough):
            share = f" in {count} of {len(files)} files" if len(files) > 1 else ""
            notes.append(f"the {name} is constant{share}")
    row = replace(row, windows=sum(map(len, usable)), files=len(usable))
    if row.windows >= MIN_WINDOWS:
        rho, partial = pooled_rank_correlations(usable)
        row = replace(row, rho=rho, rho_given_time=partial)
    elif usable or not notes:
        notes.append(
            f"under {MIN_WINDOWS} windows have both values, in files with at least "
            f"{MIN_WINDOWS_IN_FILE} such windows"
        )
    return replace(row, note="; ".join(notes))
