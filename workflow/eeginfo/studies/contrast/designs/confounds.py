"""Warnings about what else differs between the groups or the conditions."""

from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from eeginfo.core.names import name_key, spoken
from eeginfo.core.notices import Notice
from eeginfo.recordings.tables import is_rejected
from eeginfo.stats.groups import group_test, hedges_g
from eeginfo.studies.contrast.designs.sides import CELL
from eeginfo.studies.contrast.designs.table import is_category, trait_names
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.notices import UNEVEN_REJECTION

# A chance difference confounds too, so its size counts as well as its test.
LEVEL, LARGE_G, LARGE_SHARE = 0.05, 0.5, 0.2
ONE_ORDER = 0.75


def confound_warnings(design: pd.DataFrame, epochs: pd.DataFrame, layout: Layout) -> list[Notice]:
    """`design` holds the subjects who are compared."""
    notices = []
    for name in trait_names(design):
        if name in layout.scores and name not in layout.covariates:
            continue
        if name in layout.covariates and (fault := _useless(design, name)):
            cause = f"the covariate '{name}' {fault}; models.tsv has NA where that matters"
            notices.append(Notice("useless_covariate", cause))
        elif found := next(_imbalances(design, name, layout), ""):
            cause, cure = (
                f"'{name}' differs between the groups: {found}",
                "Add it to `contrast.covariates`",
            )
            if name in layout.covariates:
                cause, cure = f"{cause}. The verdicts adjust for it; comparisons.tsv does not", ""
            notices.append(Notice(f"imbalance: {name}", cause, cure))
        if name_key(name) == "order" and layout.paired:
            notices += _one_order(design, name, layout)
    return notices + list(_uneven_rejection(design, epochs, layout))


def _useless(design: pd.DataFrame, name: str) -> str:
    given = design.dropna(subset=name)
    if given[name].nunique() < 2:
        return "is the same for everyone" if len(given) else "is missing for everyone"
    for factor in ("group", "condition"):
        if (given.groupby(factor)[name].nunique() == 1).all():
            return f"only repeats the {factor}, so their effects cannot be told apart"
    return ""


def _imbalances(design: pd.DataFrame, name: str, layout: Layout) -> Iterator[str]:
    given = design.dropna(subset=name)
    numbers = pd.to_numeric(given[name], errors="coerce")
    is_number = not is_category(given, name, layout) and numbers.nunique() > 2
    given = given.assign(**{name: numbers}) if is_number else given
    scopes = {"": given.drop_duplicates("subject")}
    if (given.groupby("subject")[name].nunique() > 1).any():
        scopes = {f" ({spoken(c)})": own for c, own in given.groupby("condition", sort=False)}
    for scope, rows in scopes.items():
        for pair in combinations(layout.groups, 2):
            a, b = (rows.loc[rows["group"] == group, name] for group in pair)
            if min(len(a), len(b)) > 1 and (gap := _means(a, b) if is_number else _shares(a, b)):
                yield f"{gap[0]} in {spoken(pair[0])}, and {gap[1]} in {spoken(pair[1])}{scope}"


def _means(first: pd.Series, second: pd.Series) -> tuple[str, str] | None:
    a, b = first.to_numpy(), second.to_numpy()
    if abs(hedges_g(a, b)) >= LARGE_G or group_test(a, b).p <= LEVEL:
        digits = max(3, len(f"{abs(a.mean()):.0f}") + 1)
        return f"its mean is {a.mean():.{digits}g}", f"{b.mean():.{digits}g}"
    return None


def _shares(first: pd.Series, second: pd.Series) -> tuple[str, str] | None:
    for level in sorted({*first, *second}):
        a, b = (side.eq(level).to_numpy(float) for side in (first, second))
        if abs(a.mean() - b.mean()) >= LARGE_SHARE or group_test(a, b).p <= LEVEL:
            return f"it is {level} for {a.sum():.0f} of {len(a)}", f"for {b.sum():.0f} of {len(b)}"
    return None


def _one_order(design: pd.DataFrame, name: str, layout: Layout) -> Iterator[Notice]:
    places = design.assign(place=pd.to_numeric(design[name], errors="coerce"))
    places = places.pivot(index="subject", columns="condition", values="place")
    places = places.reindex(columns=layout.conditions)
    for pair in combinations(layout.conditions, 2):
        both = places[list(pair)].dropna()
        for earlier, later in (pair, pair[::-1]):
            if (count := (both[earlier] < both[later]).sum()) > ONE_ORDER * len(both):
                yield Notice(
                    "one_order",
                    f"{count} of {len(both)} subjects had {spoken(earlier)} before "
                    f"{spoken(later)}, so the difference between the two includes that of time",
                )


def _uneven_rejection(
    design: pd.DataFrame, epochs: pd.DataFrame, layout: Layout
) -> Iterator[Notice]:
    rejected = (
        epochs.assign(rejected=is_rejected(epochs)).groupby(CELL)["rejected"].mean().reset_index()
    )
    shares = design[[*CELL, "group"]].merge(rejected).groupby(["condition", "group"])["rejected"]
    for condition, own in shares.mean().groupby("condition"):
        own = own.droplevel("condition")
        if own.max() - own.min() > UNEVEN_REJECTION:
            scope = f" ({spoken(condition)})" if layout.paired else ""
            yield Notice(
                "groups_rejected",
                f"the groups differ in how many epochs were rejected{scope}: {own.max():.0%} in "
                f"{spoken(own.idxmax())} and {own.min():.0%} in {spoken(own.idxmin())}. What is "
                "left may differ in its artefacts too",
            )
