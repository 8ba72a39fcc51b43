"""The regressors that stand for factors in a linear model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats


@dataclass(frozen=True)
class Term:
    """A named term of a model. `columns` broadcasts to subjects x conditions x regressors."""

    name: str
    columns: Floats


def sum_coded(codes: ArrayLike, levels: int) -> Floats:
    """Return the sum-to-zero coding of a factor, with its regressors along a new last axis."""
    coding = np.vstack([np.eye(levels - 1), -np.ones(levels - 1)])
    return np.take(coding, np.asarray(codes), axis=0)


def factor_terms(conditions: int, group_codes: ArrayLike, groups: int) -> list[Term]:
    """Return the terms condition, group and condition:group, as far as the design has them."""
    terms = []
    if conditions > 1:
        terms.append(Term("condition", sum_coded([range(conditions)], conditions)))
    if groups:
        terms.append(Term("group", sum_coded(group_codes, groups)[:, None]))
    if len(terms) == 2:
        condition, group = terms
        products = condition.columns[..., None] * group.columns[:, :, None]
        columns = products.reshape(len(products), conditions, (conditions - 1) * (groups - 1))
        terms.append(Term("condition:group", columns))
    return terms
