"""One linear model for each feature, with condition, group, their interaction and covariates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Covariate, Design
from eeginfo.stats.coding import Term, factor_terms
from eeginfo.stats.linear_model import FTest, term_tests
from eeginfo.stats.multicomp import holm

# The memory that a term's test needs grows with the fourth power of its levels.
MAX_CATEGORIES = 30
COLUMNS = ["term", "statistic", "p", "p_holm", "df_num", "df_den", "n", "note"]


def fit_models(dataset: Dataset) -> pd.DataFrame:
    """Return an F test for each feature and term, with Holm's correction over a term's features."""
    design = dataset.design
    factors = factor_terms(len(design.conditions), design.group_codes, len(design.groups))
    covariates = [design.covariate(name, inf_is_text=True) for name in design.covariates]
    names = [term.name for term in factors] + design.covariates
    rows = []
    for feature, values in zip(dataset.feature_keys(), dataset.values.T, strict=True):
        complete = values.copy()
        for covariate in covariates:
            complete[np.isnan(covariate.values)] = np.nan
        n = design.table["subject"][np.isfinite(complete)].nunique()
        covariate_notes = list(_covariate_notes(values, covariates))
        for name, test in zip(
            names, _test_terms(complete, factors, covariates, design), strict=True
        ):
            note = "; ".join(filter(None, [test.note, *covariate_notes]))
            rows.append(feature | vars(test) | {"term": name, "n": n, "note": note})
    table = pd.DataFrame(rows, columns=[*dataset.features.names, *COLUMNS])
    table["p_holm"] = table.groupby("term")["p"].transform(holm)
    return table


def _test_terms(
    values: Floats, factors: list[Term], covariates: list[Covariate], design: Design
) -> list[FTest]:
    """Test each factor and covariate. `values` has one entry for each cell of the design."""
    used = np.isfinite(values)
    count = len(factors) + len(covariates)
    if not used.any():
        return [FTest(note="no subject has all that the model needs")] * count
    terms = list(factors)
    for covariate in covariates:
        if covariate.is_categorical and len(np.unique(covariate.values[used])) > MAX_CATEGORIES:
            return [FTest(note=f"{covariate.name} has over {MAX_CATEGORIES} categories")] * count
        terms.append(Term(covariate.name, design.by_subject(covariate.regressors("centred", used))))

    by_subject = design.by_subject(values)
    tests = term_tests(by_subject, terms, design.group_codes)
    # The fit can only name a symptom, such as collinearity. Name the cause instead.
    if cause := _too_small_group(by_subject, design):
        for index, test in enumerate(tests[: len(factors)]):
            if test.note:
                tests[index] = replace(test, note=cause)
    return tests


def _too_small_group(by_subject: Floats, design: Design) -> str:
    """Describe the first group that has under two values in some condition, if there is one."""
    for code, group in enumerate(design.groups or [""]):
        counts = np.isfinite(by_subject[design.group_codes == code]).sum(axis=0)
        if counts.min() < 2:
            who = "only one subject" if counts.min() else "no subject"
            of = f" of {group}" if group else ""
            where = f" in {design.conditions[counts.argmin()]}" if len(counts) > 1 else ""
            return f"{who}{of} has a value{where}"
    return ""


def _covariate_notes(values: Floats, covariates: list[Covariate]) -> Iterator[str]:
    present = np.isfinite(values)
    for covariate in covariates:
        lost = present & np.isnan(covariate.values)
        if np.isnan(covariate.values).all():
            yield f"{covariate.name} is missing for everyone"
        elif lost.any():
            share = f"{lost.sum()} of {present.sum()} values"
            yield f"{share} are left out because {covariate.name} is missing"
        if covariate.is_mixed:
            yield f"{covariate.name} mixes numbers and text, so it is read as categories"
