"""Warnings about confounds: covariates, order and rejection rates that differ between sides."""

from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from eeginfo.core.names import name_key, spaced
from eeginfo.core.notices import Notice
from eeginfo.inference.confounds.indices import UNEVEN_REJECTION
from eeginfo.inference.design import CELL, Design
from eeginfo.inference.design_table import sheet_columns
from eeginfo.recordings.tables import is_rejected
from eeginfo.stats.groups import group_test, hedges_g
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.designs.datasets import design_of
from eeginfo.studies.contrast.layout import Layout

# An imbalance that arose by chance confounds too, so a large one counts even if not significant.
LARGE_G = 0.5
LARGE_SHARE = 0.2
# Conditions are not counterbalanced if more than this share of subjects had them in one order.
SAME_ORDER_SHARE = 0.75


def confound_warnings(table: pd.DataFrame, epochs: pd.DataFrame, layout: Layout) -> list[Notice]:
    """Warn of confounds, given design.tsv without the excluded subjects, and epochs.tsv."""
    design = design_of(table, layout)
    notices = []
    for name in sheet_columns(table):
        is_covariate = name in layout.covariates
        if name in layout.scores and not is_covariate:
            continue
        if is_covariate and (fault := _why_useless(table, name)):
            cause = f"the covariate '{name}' {fault}; models.tsv has NA where that matters"
            notices.append(Notice("useless_covariate", cause))
        elif imbalance := next(_imbalances(design, name), ""):
            cause = f"'{name}' differs between the groups: {imbalance}"
            if is_covariate:
                cause += ". The verdicts adjust for it; comparisons.tsv does not"
            fix = "" if is_covariate else "Add it to `contrast.covariates`"
            notices.append(Notice(f"imbalance: {name}", cause, fix))
        if name_key(name) == "order" and layout.paired:
            notices += _order_warnings(table, name, layout)
    return notices + list(_rejection_warnings(table, epochs, layout))


def _why_useless(design: pd.DataFrame, name: str) -> str:
    """Say why a covariate cannot be adjusted for, or return "" if it can."""
    given = design.dropna(subset=name)
    if given[name].nunique() < 2:
        return "is the same for everyone" if len(given) else "is missing for everyone"
    for factor in ("group", "condition"):
        if (given.groupby(factor)[name].nunique() == 1).all():
            return f"only repeats the {factor}, so their effects cannot be told apart"
    return ""


def _imbalances(design: Design, name: str) -> Iterator[str]:
    """Describe imbalances between groups, by condition if the column varies within subjects."""
    covariate = design.covariate(name)
    as_numbers = design.table.assign(**{name: covariate.values})
    # A number with only two values, such as 0 and 1, is easier to read as counts.
    is_continuous = not covariate.is_categorical and as_numbers[name].nunique() > 2
    given = (as_numbers if is_continuous else design.table).dropna(subset=name)
    describe = _differing_means if is_continuous else _differing_shares

    scopes = {"": given.drop_duplicates("subject")}
    if (given.groupby("subject")[name].nunique() > 1).any():
        by_condition = given.groupby("condition", sort=False)
        scopes = {f" ({spaced(condition)})": rows for condition, rows in by_condition}
    for scope, rows in scopes.items():
        for pair in combinations(design.groups, 2):
            a, b = (rows.loc[rows["group"] == group, name] for group in pair)
            if min(len(a), len(b)) > 1 and (texts := describe(a, b)):
                yield f"{texts[0]} in {spaced(pair[0])}, and {texts[1]} in {spaced(pair[1])}{scope}"


def _differing_means(first: pd.Series, second: pd.Series) -> tuple[str, str] | None:
    a, b = first.to_numpy(), second.to_numpy()
    if abs(hedges_g(a, b)) >= LARGE_G or group_test(a, b).p <= LEVEL:
        digits = max(3, len(f"{abs(a.mean()):.0f}") + 1)
        return f"its mean is {a.mean():.{digits}g}", f"{b.mean():.{digits}g}"
    return None


def _differing_shares(first: pd.Series, second: pd.Series) -> tuple[str, str] | None:
    for level in sorted({*first, *second}):
        a, b = (side.eq(level).to_numpy(float) for side in (first, second))
        if abs(a.mean() - b.mean()) >= LARGE_SHARE or group_test(a, b).p <= LEVEL:
            return f"it is {level} for {a.sum():.0f} of {len(a)}", f"for {b.sum():.0f} of {len(b)}"
    return None


def _order_warnings(design: pd.DataFrame, name: str, layout: Layout) -> Iterator[Notice]:
    places = design.assign(place=pd.to_numeric(design[name], errors="coerce"))
    places = places.pivot(index="subject", columns="condition", values="place")
    places = places.reindex(columns=layout.conditions)
    for pair in combinations(layout.conditions, 2):
        both = places[list(pair)].dropna()
        for earlier, later in (pair, pair[::-1]):
            count = (both[earlier] < both[later]).sum()
            if count > SAME_ORDER_SHARE * len(both):
                yield Notice(
                    "one_order",
                    f"{count} of {len(both)} subjects had {spaced(earlier)} before "
                    f"{spaced(later)}, so the difference between the two includes that of time",
                )


def _rejection_warnings(
    design: pd.DataFrame, epochs: pd.DataFrame, layout: Layout
) -> Iterator[Notice]:
    rejected = (
        epochs.assign(rejected=is_rejected(epochs)).groupby(CELL)["rejected"].mean().reset_index()
    )
    shares = design[[*CELL, "group"]].merge(rejected).groupby(["condition", "group"])["rejected"]
    for condition, rows in shares.mean().groupby("condition"):
        by_group = rows.droplevel("condition")
        if by_group.max() - by_group.min() > UNEVEN_REJECTION:
            scope = f" ({spaced(condition)})" if layout.paired else ""
            yield Notice(
                "groups_rejected",
                f"the groups differ in how many epochs were rejected{scope}: "
                f"{by_group.max():.0%} in {spaced(by_group.idxmax())} and "
                f"{by_group.min():.0%} in {spaced(by_group.idxmin())}. "
                "What is left may differ in its artefacts too",
            )
