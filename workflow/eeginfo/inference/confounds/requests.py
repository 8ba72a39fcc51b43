"""Which recordings to measure again, in the analyses that an acquisition index can call for."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from eeginfo.inference.comparison import Comparison
from eeginfo.inference.confounds.alterations import Request
from eeginfo.inference.confounds.flags import (
    IndexTest,
    called_for,
    highpass_cutoffs,
    index_tests,
)
from eeginfo.inference.confounds.indices import EQUAL_HIGHPASS, Index
from eeginfo.inference.design import Design
from eeginfo.recordings.report import Cell


def flagged_requests(
    confounds: pd.DataFrame, design: Design, levels: Mapping[Index, float] | None = None
) -> list[Request]:
    """Return what the flagged indices call for, in the recordings of their comparisons."""
    tests = index_tests(confounds, design, levels)
    requests = [
        request
        for comparison, analyses in called_for(tests).items()
        for analysis in sorted(analyses)
        for request in _requests(analysis, comparison, design, tests)
    ]
    return list(dict.fromkeys(requests))


def _requests(
    analysis: str, comparison: Comparison, design: Design, tests: Sequence[IndexTest]
) -> Iterator[Request]:
    cutoffs: dict[Cell, float] = {}
    only_for = ""
    if analysis == EQUAL_HIGHPASS:
        cutoffs = highpass_cutoffs(tests, design, comparison)
        only_for = comparison.title if len(design.comparisons) > 1 else ""
    for subject, condition in design.cells:
        is_in_groups = not comparison.groups or design.group_of[subject] in comparison.groups
        if is_in_groups and condition in comparison.conditions:
            cutoff = float(cutoffs.get((subject, condition), 0))
            yield Request(subject, condition, analysis, cutoff, only_for)
