"""One model for each measure, with condition, group, their interaction and the covariates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.holm import holm
from eeginfo.stats.linear_model import Term, factor_terms, sum_coded, term_tests
from eeginfo.stats.sandwich import FTest
from eeginfo.studies.contrast.designs.grids import Grid
from eeginfo.studies.contrast.layout import Layout

# A test's memory grows with the fourth power of this.
MAX_CATEGORIES = 30


@dataclass(frozen=True)
class Row:
    variant: str
    measure: str
    term: str
    statistic: float
    p: float
    p_holm: float
    df_num: float
    df_den: float
    n: int
    note: str


@dataclass(frozen=True)
class Covariate:
    """`values` holds numbers, or the codes of categories. `mixed` has both numbers and text."""

    name: str
    values: Floats
    categorical: bool = False
    mixed: bool = False


def models_table(values: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """An F test of each term. Holm's family is one term over all measures and variants."""
    grid = Grid(design, layout)
    factors = factor_terms(len(layout.conditions), grid.group_of, len(layout.groups))
    covariates = [_covariate(name, grid, name in layout.categories) for name in layout.covariates]
    names = [*(term.name for term in factors), *layout.covariates]
    rows = []
    for variant, measure, own in grid.measures(values):
        used = own.copy()
        for covariate in covariates:
            used[np.isnan(covariate.values)] = np.nan
        n = int(np.isfinite(used).any(axis=1).sum())
        tests = _tests(used, factors, covariates, grid, layout)
        remarks = list(_remarks(own, covariates))
        for name, test in zip(names, tests, strict=True):
            note = "; ".join(filter(None, [test.note, *remarks]))
            numbers = test.statistic, test.p, np.nan, test.df_num, test.df_den
            rows.append(Row(variant, measure, name, *numbers, n, note))
    table = table_of(Row, rows)
    table["p_holm"] = table.groupby("term")["p"].transform(holm)
    return table


def _covariate(name: str, grid: Grid, is_category: bool) -> Covariate:
    text, numbers = grid.text(name), grid.numbers(name)
    parsed = np.isfinite(numbers).sum()
    if parsed == text.notna().sum() and not is_category:
        return Covariate(name, numbers)
    codes = pd.factorize(text, sort=True)[0].reshape(grid.shape)
    return Covariate(
        name, np.where(codes < 0, np.nan, codes), True, bool(parsed) and not is_category
    )


def _tests(
    values: Floats, factors: list[Term], covariates: list[Covariate], grid: Grid, layout: Layout
) -> list[FTest]:
    count = len(factors) + len(covariates)
    if np.isnan(values).all():
        return [FTest(note="no subject has all that the model needs")] * count
    for covariate in covariates:
        levels = len(np.unique(covariate.values[np.isfinite(values)]))
        if covariate.categorical and levels > MAX_CATEGORIES:
            return [FTest(note=f"{covariate.name} has over {MAX_CATEGORIES} categories")] * count
    terms = [*factors, *(_term(covariate, values) for covariate in covariates)]
    tests = term_tests(values, terms, grid.group_of)
    # A cell that is empty or holds one subject is the cause behind what the fit reports.
    if cause := _thin_cell(values, grid, layout):
        for index, test in enumerate(tests[: len(factors)]):
            if test.note:
                tests[index] = replace(test, note=cause)
    return tests


def _term(covariate: Covariate, values: Floats) -> Term:
    """Coded for the cells that have values, so that a category without any is no column."""
    used = np.isfinite(values)
    own = covariate.values[used]
    levels, codes = np.unique(own, return_inverse=True)
    if covariate.categorical or len(levels) == 1:
        coded = sum_coded(codes, len(levels))
    else:
        coded = ((own - own.mean()) / own.std())[:, None]
    columns = np.zeros((*values.shape, coded.shape[1]))
    columns[used] = coded
    return Term(covariate.name, columns)


def _thin_cell(values: Floats, grid: Grid, layout: Layout) -> str:
    for place, group in enumerate(layout.groups or [""]):
        counts = np.isfinite(values[grid.group_of == place]).sum(axis=0)
        if counts.min() < 2:
            who = "only one subject" if counts.min() else "no subject"
            of = f" of {group}" if group else ""
            where = f" in {layout.conditions[counts.argmin()]}" if layout.paired else ""
            return f"{who}{of} has a value{where}"
    return ""


def _remarks(values: Floats, covariates: list[Covariate]) -> Iterator[str]:
    present = np.isfinite(values)
    for covariate in covariates:
        lost = present & np.isnan(covariate.values)
        if np.isnan(covariate.values).all():
            yield f"{covariate.name} is missing for everyone"
        elif lost.any():
            share = f"{lost.sum()} of {present.sum()} values"
            yield f"{share} are left out because {covariate.name} is missing"
        if covariate.mixed:
            yield f"{covariate.name} mixes numbers and text, so it is read as categories"
