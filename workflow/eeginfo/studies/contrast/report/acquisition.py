"""The acquisition indices by side, as a trial shows its baseline characteristics."""

import math
from typing import Any

import pandas as pd

from eeginfo.core.names import capitalised, join_and, spaced
from eeginfo.inference.comparison import INTERACTION, Comparison
from eeginfo.inference.confounds.eye_indices import EYE_INDICES
from eeginfo.inference.confounds.indices import BRIDGE, CORE_BRIDGE, INDICES, SCOPES, Index
from eeginfo.publishing.report_elements import Acquisition, AcquisitionRow, number
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.labels import listed_measures

INDEX_NAMED = {index.name: index for index in (*INDICES, *EYE_INDICES)}


def acquisition_table(
    tests: pd.DataFrame, comparison: Comparison, layout: Layout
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
        rows=[_row(test, sizes, layout) for test in tests.to_dict("records")],
    )


def adjusted_scope(index: Index) -> str:
    """Return the words for the recheck in which an index is a covariate."""
    left_out = ", and without any bridged recordings" if index in (BRIDGE, CORE_BRIDGE) else ""
    return f"with the index as a covariate{left_out}"


def _row(test: dict[Any, Any], sizes: list[int], layout: Layout) -> AcquisitionRow:
    index = INDEX_NAMED[test["index"]]
    cells = []
    for side, size in zip(("first", "second"), sizes, strict=True):
        mean, sd, n = (test[f"{column}_{side}"] for column in ("mean", "sd", "n"))
        cell = number(mean) if math.isnan(sd) else f"{number(mean)} ({number(sd)})"
        cells.append(cell if n == size else f"{cell}, n = {n}")
    flag = ""
    if test["flagged"]:
        flag = f"{capitalised(test['finding'])}. {_consequence(index, test['analyses'], layout)}"
    return AcquisitionRow(
        label=f"{index.label} at {test['channel']}" if test["channel"] else index.label,
        meaning=index.meaning,
        cells=cells,
        p=test["p"],
        flag=flag,
    )


def _consequence(index: Index, analyses: str, layout: Layout) -> str:
    """Say what a flag asks of a finding. `analyses` is the cell of confound_tests.tsv."""
    measures = index.measures(layout)
    if not measures:
        return "That bears on none of this study's measures."
    finding = "A finding"
    if len(measures) < len(layout.measures):
        finding += f" for {listed_measures(measures, layout)}"
    if index.vetoes:
        return f"{finding} is therefore doubtful."
    scopes = [SCOPES[name] for name in analyses.split(", ") if name]
    if index.adjusts:
        scopes.append(adjusted_scope(index))
    return f"{finding} must also hold {join_and(scopes)}."
