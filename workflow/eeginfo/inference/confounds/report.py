"""The acquisition indices by side, as a trial shows its baseline characteristics."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from eeginfo.core.names import capitalised, join_and, spaced
from eeginfo.inference.comparison import INTERACTION, Comparison
from eeginfo.inference.confounds.eye_indices import EYE_INDICES
from eeginfo.inference.confounds.indices import BRIDGE, CORE_BRIDGE, INDICES, SCOPES, Index
from eeginfo.publishing.report_elements import Acquisition, AcquisitionRow, number

INDEX_NAMED = {index.name: index for index in (*INDICES, *EYE_INDICES)}
# Says what a flag asks of a finding, given its index and the cell `analyses` of its test.
Consequence = Callable[[Index, str], str]


def acquisition_table(
    tests: pd.DataFrame, comparison: Comparison, consequence: Consequence
) -> Acquisition | None:
    """Turn one comparison's rows of confound_tests.tsv into a table, if there are any."""
    if tests.empty:
        return None
    sizes = [tests["n_first"].max(), tests["n_second"].max()]
    caption = "Each side's mean (SD)"
    if comparison.kind == INTERACTION:
        caption += f" of the difference {' minus '.join(map(spaced, comparison.conditions))}"
    caption += ". An index is flagged if the sides differ both clearly and by enough to matter."
    if comparison.kind == INTERACTION:
        caption += " A flag of the groups' reference or gain in either condition applies here too."
    elif not tests["flagged"].any():
        caption += " None is flagged, which does not show that the sides were recorded alike."
    return Acquisition(
        caption=caption,
        sides=[f"{name} (n = {n})" for name, n in zip(comparison.side_names, sizes, strict=True)],
        rows=[_row(test, sizes, consequence) for test in tests.to_dict("records")],
    )


def adjusted_scope(index: Index) -> str:
    """Return the words for the recheck in which an index is a covariate."""
    left_out = ", and without any bridged recordings" if index in (BRIDGE, CORE_BRIDGE) else ""
    return f"with the index as a covariate{left_out}"


def _row(test: dict[Any, Any], sizes: list[int], consequence: Consequence) -> AcquisitionRow:
    index = INDEX_NAMED[test["index"]]
    cells = []
    for side, size in zip(("first", "second"), sizes, strict=True):
        mean, sd, n = (test[f"{column}_{side}"] for column in ("mean", "sd", "n"))
        cell = number(mean) if math.isnan(sd) else f"{number(mean)} ({number(sd)})"
        cells.append(cell if n == size else f"{cell}, n = {n}")
    flag = ""
    if test["flagged"]:
        flag = f"{capitalised(test['finding'])}. {consequence(index, test['analyses'])}"
    return AcquisitionRow(
        label=f"{index.label} at {test['channel']}" if test["channel"] else index.label,
        meaning=index.meaning,
        cells=cells,
        p=test["p"],
        flag=flag,
    )


def recheck_scopes(index: Index, analyses: str) -> str:
    """Return the rechecks that a flag calls for, as in "under the average reference"."""
    scopes = [SCOPES[name] for name in analyses.split(", ") if name]
    if index.adjusts:
        scopes.append(adjusted_scope(index))
    return join_and(scopes)
