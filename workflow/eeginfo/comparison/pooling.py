"""Pool each effect over the independent cohorts that have it, and give the result its verdicts."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from eeginfo.comparison.cohorts import UNKNOWN
from eeginfo.comparison.effects import EFFECT, NO_RECHECKS
from eeginfo.core.names import join_and
from eeginfo.core.notices import Notice
from eeginfo.inference.comparison import PAIRED
from eeginfo.inference.doubts import SEPARATOR
from eeginfo.stats.meta_analysis import PooledEffect, pool_effects
from eeginfo.stats.multicomp import holm
from eeginfo.stats.verdicts import DOUBTFUL, HIGHER, LEVEL, LOWER, NOT_SHOWN, NOT_TESTED

LABELS = [*EFFECT, "comparison", "effect_size"]
ANSWER = ["estimate", "ci_low", "ci_high", "p", "p_corrected", "verdict"]
POOLED_COLUMNS = [
    *(*LABELS, "runs", "cohorts", "subjects", *ANSWER, *(f"fixed_{name}" for name in ANSWER)),
    *("tau_squared", "i_squared", "q", "p_heterogeneity", "doubts", "note"),
]
OPPOSITE_COHORTS = "the cohorts differ, and their effects point in opposite directions"


def pool_cohorts(effects: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the effects with the columns `pooled` and `weight`, and the table of pooled effects.

    Of each cohort, an effect takes the first run that could test it. The choice never looks at
    the result, and so does not bias it.
    """
    is_usable = effects[["estimate", "standard_error"]].notna().all(axis=1)
    is_usable &= (effects["cohort"] != UNKNOWN) & (effects["verdict"] != NOT_TESTED)
    chosen = effects[is_usable].drop_duplicates([*EFFECT, "cohort"])
    weights = pd.Series(np.nan, effects.index)
    rows = []
    for _, cohorts in chosen.groupby(EFFECT, sort=False):
        if len(cohorts) > 1:
            fit = pool_effects(cohorts["estimate"].to_numpy(), cohorts["standard_error"].to_numpy())
            weights[cohorts.index] = fit.weights
            rows.append(_row(cohorts, fit))
    pooled = pd.DataFrame(rows).reindex(columns=POOLED_COLUMNS)
    for model in ("", "fixed_"):
        p = pooled[f"{model}p_corrected"] = holm(pooled[f"{model}p"])
        cases = [p > LEVEL, pooled["doubts"] != "", pooled[f"{model}estimate"] > 0]
        pooled[f"{model}verdict"] = np.select(cases, [NOT_SHOWN, DOUBTFUL, HIGHER], LOWER)
    return effects.assign(pooled=weights.notna(), weight=weights), pooled


def _row(cohorts: pd.DataFrame, fit: PooledEffect) -> dict[str, Any]:
    doubts = [f"{row.run}: {row.doubts}" for row in cohorts.itertuples() if row.doubts]
    notes = []
    if fit.p_heterogeneity <= LEVEL:
        if cohorts["estimate"].min() < 0 < cohorts["estimate"].max():
            doubts.append(OPPOSITE_COHORTS)
        else:
            notes.append("the effect's size differs between the cohorts")
    # A run rechecks only its own findings.
    is_unchecked = ~(cohorts["p_corrected"] <= LEVEL) | (cohorts["note"] == NO_RECHECKS)
    if fit.fixed_p <= LEVEL and is_unchecked.any():
        notes.append(f"it was not rechecked in {join_and(cohorts['run'][is_unchecked])}")
    subjects = cohorts["n_first"] + cohorts["n_second"].where(cohorts["kind"] != PAIRED, 0)
    return {
        **cohorts.iloc[0][LABELS],
        **{field.name: getattr(fit, field.name) for field in fields(fit)},
        "runs": ", ".join(cohorts["run"]),
        "cohorts": len(cohorts),
        "subjects": int(subjects.sum()),
        "doubts": SEPARATOR.join(doubts),
        "note": SEPARATOR.join(notes),
    }


def shared_data_notices(runs: pd.DataFrame, effects: pd.DataFrame) -> Iterator[Notice]:
    """Say of each cohort with several runs why they are not pooled, and which stands for it."""
    counts = effects[effects["pooled"]]["run"].value_counts()
    for _, members in runs[runs["cohort"] != UNKNOWN].groupby("cohort"):
        if len(members) < 2:
            continue
        if (members["shared_recordings"] == members["recordings"]).all():
            how = "share their recordings"
        elif members["shared_recordings"].all():
            shares = (
                f"{m.shared_recordings} of {m.recordings} in {m.run}" for m in members.itertuples()
            )
            how = f"share some recordings ({', '.join(shares)})"
        else:
            how = "are of the same people"
        cause = f"{join_and(members['run'])} {how}, so they are shown side by side and never pooled"
        fix = ""
        if used := [run for run in members["run"] if run in counts]:
            parts = (
                f"{run} in {counts[run]} effect{'s' if counts[run] > 1 else ''}" for run in used
            )
            cause += f" with each other. The other cohorts are pooled with {join_and(parts)}"
            fix = "To pool another of them, name it first"
        yield Notice("shared_data", cause, fix)
