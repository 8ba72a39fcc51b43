"""Warnings where a study's files state different things about how they were recorded."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePath

from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.report import Report

MOST_SHOWN = 4


def differences(reports: Sequence[Report]) -> Iterator[Notice]:
    if found := _variety(reports, _filters):
        cause = f"the files state different filters ({found}), and the measures depend on them"
        yield Notice("filters_differ", cause, "Keep `passband` inside all of them")
    as_recorded = [report for report in reports if not report.reference]
    if found := _variety(as_recorded, lambda report: report.stated_reference.lower() or "none"):
        cause = f"the files state different references ({found}), and the measures depend on it"
        yield Notice("references_differ", cause, "Set one `reference` for all")


def _filters(report: Report) -> str:
    edges = {"high-pass": report.highpass, "low-pass": report.lowpass}
    stated = [f"{name} {edge:.3g} Hz" for name, edge in edges.items() if not math.isnan(edge)]
    return " and ".join(stated) or "none"


def _variety(reports: Sequence[Report], stated: Callable[[Report], str]) -> str:
    files: dict[str, dict[str, None]] = defaultdict(dict)
    for report in reports:
        files[stated(report)][PurePath(report.path).name] = None
    kinds = [f"{text} in {shorten(list(names), 2)}" for text, names in files.items()]
    return "; ".join(kinds[:MOST_SHOWN]) if kinds[1:] else ""
