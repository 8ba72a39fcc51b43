"""Read a run's effects into one form, whichever release wrote them."""

import numpy as np
import pandas as pd

from eeginfo.comparison.runs import Run, damaged
from eeginfo.core.notices import Notice
from eeginfo.inference.comparison import EVERYONE, KEY, PAIRED
from eeginfo.stats.meta_analysis import error_from_interval, error_from_sizes
from eeginfo.stats.verdicts import HIGHER, LEVEL, LOWER, NOT_SHOWN, NOT_TESTED

FEATURE = ["variant", "method", "band", "measure"]
# The columns that identify an effect in any run.
EFFECT = ["study", *KEY, *FEATURE]
ESTIMATE = ["estimate", "ci_low", "ci_high"]
SIZES = ["n_first", "n_second"]
RESULT = [
    *(*ESTIMATE, "confidence", "standard_error", *SIZES),
    *("p_corrected", "verdict", "doubts", "adjusted_for", "note"),
]
NO_RECHECKS = "its release made no rechecks, raised no doubts and did not adjust for covariates"


def read_effects(run: Run) -> tuple[pd.DataFrame, list[Notice]]:
    """Return the verdicts of the contrast and the networks, with the columns EFFECT and RESULT."""
    tables, notices = [], []
    for study in ("contrast", "networks"):
        if study not in run.studies:
            continue
        table = run.table(f"{study}/verdicts", [*KEY, "measure", *ESTIMATE, *SIZES, "verdict"])
        if table is None and study == "contrast":
            table = _before_verdicts(run)
            if table is not None:
                fix = "Run it again to get them"
                notices.append(Notice("earlier_release", NO_RECHECKS, fix, (run.name,)))
        if table is None:
            cause = f"there is no {study}/verdicts.tsv, so that study is not compared"
            fix = "Run it to its end with this release"
            notices.append(Notice("no_verdicts", cause, fix, (run.name,)))
        elif len(table):
            tables.append(_in_common_form(run, study, table))
    if not tables:
        return pd.DataFrame(columns=[*EFFECT, *RESULT]), notices
    return pd.concat(tables, ignore_index=True), notices


def standard_errors(table: pd.DataFrame, confidence: float) -> pd.Series:
    """Return the standard error of each row's effect size, or NaN if it has none.

    A table with `detectable_effect` has noncentral t intervals, whose width allows for covariates,
    unequal variances and the SD's own uncertainty. Before that column, an interval was from the
    bootstrap, which is too narrow in small samples, or with covariates took the SD as known.
    """
    errors = error_from_interval(table["ci_low"], table["ci_high"], confidence)
    if "detectable_effect" not in table:
        is_paired = table["kind"] == PAIRED
        usual = error_from_sizes(table["estimate"], table["n_first"], table["n_second"], is_paired)
        is_adjusted = table["adjusted_for"] != ""
        errors = np.where(is_adjusted, np.maximum(errors, usual), usual)
    return pd.Series(errors, table.index).where(np.isfinite(errors) & (errors > 0))


def _in_common_form(run: Run, study: str, table: pd.DataFrame) -> pd.DataFrame:
    types = dict.fromkeys([*ESTIMATE, "p_corrected"], float) | dict.fromkeys(SIZES, int)
    try:
        table = table.astype(types)
    except (ValueError, KeyError):
        raise damaged(run.folder / study, "a table of effects lacks some numbers") from None
    confidence = run.settings(study).get("confidence", 1 - LEVEL)
    absent = [name for name in (*FEATURE, "doubts", "adjusted_for", "note") if name not in table]
    table = table.assign(study=study, confidence=confidence, **dict.fromkeys(absent, ""))
    table["standard_error"] = standard_errors(table, confidence)
    return table[[*EFFECT, *RESULT]]


def _before_verdicts(run: Run) -> pd.DataFrame | None:
    """Return the contrast of release 1 or 2, with the verdicts of its Holm-corrected rank tests."""
    # Later releases write these tables too, and their verdicts only after them.
    if not run.provenance or "primary" in run.provenance["config"]["contrast"]:
        return None
    table = run.table(
        "contrast/comparisons", [*KEY, *ESTIMATE, *SIZES, "p_holm", "test_verdict", "method"]
    )
    if table is None:
        return _of_release_1(run)
    verdict = table["test_verdict"].where(table["p_holm"].notna(), NOT_TESTED)
    table = table.drop(columns="method")  # that of the test, and no feature
    return table.assign(p_corrected=table["p_holm"], verdict=verdict, note=NO_RECHECKS)


def _of_release_1(run: Run) -> pd.DataFrame | None:
    """Return the only comparison of release 1, which is of two conditions."""
    feature = ["variant", "measure"]
    effects = run.table("contrast/effects", [*feature, "estimator", "n", *ESTIMATE])
    tests = run.table("contrast/wilcoxon", [*feature, "p_holm"])
    if effects is None or tests is None:
        return None
    table = effects[effects["estimator"] == "standard"].merge(tests[[*feature, "p_holm"]])
    first, second = run.settings("contrast")["conditions"]
    p = table["p_holm"]
    cases = [p.isna(), p > LEVEL, table["estimate"] > 0]
    return table.assign(
        kind=PAIRED,
        first=str(first),
        second=str(second),
        within=EVERYONE,
        n_first=table["n"],
        n_second=table["n"],
        p_corrected=p,
        verdict=np.select(cases, [NOT_TESTED, NOT_SHOWN, HIGHER], LOWER),
        note=NO_RECHECKS,
    )
