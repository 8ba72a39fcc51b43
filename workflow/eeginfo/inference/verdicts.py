"""The verdict on each comparison and feature, from its test, its rechecks and its confounds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from eeginfo.inference.adjusted import Family, Mask
from eeginfo.inference.comparison import Comparison, is_underpowered
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.doubts import Doubt, DoubtKind, doubts_text
from eeginfo.stats.verdicts import (
    DOUBTFUL,
    EQUIVALENT,
    EXPLORATORY,
    HIGHER,
    LEVEL,
    LOWER,
    NOT_SHOWN,
    NOT_TESTED,
    PRIMARY,
    UNDERPOWERED_NOTE,
)


@dataclass(frozen=True)
class Recheck:
    """The same features measured in another way, in which a finding must be significant too.

    Its corrected p-values go in the column p_<name>. If a finding fails, it gets the `doubt`, and
    its note ends with `scope`, as in "it is not shown below 20 Hz".
    """

    name: str
    dataset: Dataset
    scope: str
    doubt: Doubt


@dataclass(frozen=True, eq=False)
class Criteria:
    """What a study asks of a finding, beyond a significant test.

    `primary` marks the features that were chosen in advance. `smallest_effect` is the bound of the
    equivalence test, in SDs. `confounds` gives, for a comparison, the doubts on each feature that
    hold whatever its values are.
    """

    primary: Mask | None = None
    smallest_effect: float | None = None
    rechecks: Sequence[Recheck] = ()
    confounds: Mapping[Comparison, Sequence[Sequence[Doubt]]] = field(default_factory=dict)


def add_verdicts(tests: pd.DataFrame, family: Family, criteria: Criteria) -> pd.DataFrame:
    """Add the rechecks and the verdicts to a table of the `family`'s effects and tests."""
    table = tests.assign(role="", p_unadjusted=tests["p_corrected"])
    if criteria.primary is not None:
        table["role"] = np.where(family.is_primary, PRIMARY, EXPLORATORY)
    if family.has_covariates:
        table["p_unadjusted"] = family.without_covariates().tests().p_corrected

    # Only the significant rows are rechecked, so only they count in a recheck's correction.
    is_significant = table["p_corrected"].to_numpy() <= LEVEL
    recheck_p = np.full((len(table), len(criteria.rechecks)), np.nan)
    for p, recheck in zip(recheck_p.T, criteria.rechecks, strict=True):
        if is_significant.any():
            repeated = family.with_values(recheck.dataset).tests(among=is_significant)
            p[:] = np.where(repeated.statistic * table["sign"] < 0, 1, repeated.p_corrected)
        table[f"p_{recheck.name}"] = p

    confounds: list[Sequence[Doubt]] = []
    for samples in family.comparisons:
        none: list[Sequence[Doubt]] = [()] * len(samples.first.columns)
        confounds += criteria.confounds.get(samples.comparison, none)

    rows = []
    for row, p, confounded in zip(table.itertuples(), recheck_p, confounds, strict=True):
        verdict, doubts, notes = _decide(row, zip(criteria.rechecks, p, strict=True), confounded)
        kinds = tuple(doubt.kind for doubt in doubts)
        rows.append((verdict, doubts_text(doubts), kinds, "; ".join(notes)))
    return table.join(pd.DataFrame(rows, columns=["verdict", "doubts", "doubt_kinds", "note"]))


def _decide(
    row: Any, rechecks: Iterable[tuple[Recheck, float]], confounds: Sequence[Doubt]
) -> tuple[str, list[Doubt], list[str]]:
    """Return a row's verdict, doubts and notes. Confounds are listed whatever the verdict."""
    doubts = list(confounds)
    if row.p_corrected <= LEVEL:
        return _decide_significant(row, rechecks, confounds)
    if row.p_unadjusted <= LEVEL:
        kind = DoubtKind.EXPLAINED_BY_COVARIATES
        if np.isnan(row.p_corrected):
            kind = DoubtKind.COLLINEAR_WITH_COVARIATES
        return DOUBTFUL, [Doubt(kind, row.adjusted_for), *doubts], []
    if row.p_equivalent <= LEVEL:
        return DOUBTFUL if doubts else EQUIVALENT, doubts, []
    if np.isnan(row.p_corrected):
        return NOT_TESTED, doubts, [_why_untested(row)]
    if is_underpowered(row.kind, row.n_first_adjusted, row.n_second_adjusted):
        return NOT_SHOWN, doubts, [UNDERPOWERED_NOTE]
    return NOT_SHOWN, doubts, []


def _decide_significant(
    row: Any, rechecks: Iterable[tuple[Recheck, float]], confounds: Sequence[Doubt]
) -> tuple[str, list[Doubt], list[str]]:
    doubts, notes = [], []
    for recheck, p in rechecks:
        if p <= LEVEL:
            continue
        failure = "has no value" if np.isnan(p) else "is not shown"
        notes.append(f"it {failure} {recheck.scope}")
        if recheck.doubt not in doubts:
            doubts.append(recheck.doubt)
    doubts += confounds
    if row.estimate * row.sign < 0:
        doubts.append(Doubt(DoubtKind.OPPOSITE_DIRECTIONS))
    if row.p_equivalent <= LEVEL:
        notes.append("it is smaller than `smallest_effect`")
    if doubts:
        return DOUBTFUL, doubts, notes
    return HIGHER if row.sign > 0 else LOWER, doubts, notes


def _why_untested(row: Any) -> str:
    if min(row.n_first_adjusted, row.n_second_adjusted) < 2:
        needed = f"a value and {row.adjusted_for}" if row.adjusted_for else "a value"
        return f"under 2 subjects on a side have {needed}"
    if not np.isnan(row.p_unadjusted):
        return f"nothing is left to test after adjusting for {row.adjusted_for}"
    return "the values do not vary"
