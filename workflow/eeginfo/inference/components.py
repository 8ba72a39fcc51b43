"""The verdict on each component of the network-based statistic."""

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.inference.adjusted import Family
from eeginfo.inference.doubts import doubts_text
from eeginfo.inference.verdicts import Criteria, failed_rechecks, rechecked_family
from eeginfo.stats.components import NO_COMPONENT, Indices
from eeginfo.stats.permutation import PermutationTests
from eeginfo.stats.verdicts import DOUBTFUL, HIGHER, LEVEL, LOWER, NOT_SHOWN

COLUMNS = [
    *("component", "component_p_family", "component_p_corrected"),
    *("component_verdict", "component_doubts", "component_note"),
]


def component_verdicts(tests: PermutationTests, family: Family, criteria: Criteria) -> pd.DataFrame:
    """Return the COLUMNS, which repeat a component's results in the row of each of its edges.

    A component has the confounds of its edges, and must pass the rechecks that apply to any.
    """
    p_corrected = family.over_study(tests.p_component)
    rechecked = {name: _recheck(name, tests, family, criteria) for name in criteria.recheck_names}
    words = np.full((len(p_corrected), 3), "", dtype=object)
    features_per_comparison = len(p_corrected) // len(family.comparisons)
    for rows in _members(tests.component):
        places, features = np.divmod(rows, features_per_comparison)
        comparison = family.comparisons[places[0]].comparison
        confounds = []
        if by_feature := criteria.confounds.get(comparison):
            confounds = [doubt for feature in features for doubt in by_feature[feature]]
        verdict, doubts = NOT_SHOWN, confounds
        notes: list[str] = []
        if p_corrected[rows[0]] <= LEVEL:
            failed, notes = failed_rechecks(
                (recheck, np.fmin.reduce(rechecked[recheck.name][rows]))
                for recheck in criteria.rechecks.get(comparison, ())
                if recheck.applies_to is None or recheck.applies_to[features].any()
            )
            doubts = [*failed, *confounds]
            direction = HIGHER if tests.statistic[rows[0]] > 0 else LOWER
            verdict = DOUBTFUL if doubts else direction
        words[rows] = verdict, doubts_text(dict.fromkeys(doubts)), "; ".join(notes)
    columns = [tests.component, tests.p_component, p_corrected, *words.T]
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))


def _members(component: Indices) -> list[Indices]:
    """Return the rows of each component."""
    rows = np.flatnonzero(component != NO_COMPONENT)
    return [rows[places] for places in pd.Series(rows).groupby(component[rows]).indices.values()]


def _recheck(name: str, tests: PermutationTests, family: Family, criteria: Criteria) -> Floats:
    """Return the corrected p-value of each edge's component in a recheck.

    It is 1 for an edge that is in no component there, or has the other sign. Only graphs with a
    significant component are rechecked, but in all their edges: chosen edges would join by chance.
    """
    assert family.edges is not None
    family_of_recheck, applies = rechecked_family(name, family, criteria)
    is_significant = family.over_study(tests.p_component) <= LEVEL
    rows = np.isin(family.edges.graph, family.edges.graph[applies & is_significant])
    if not rows.any():
        return np.full(len(rows), np.nan)
    repeated = family_of_recheck.tests(among=rows)
    agrees = (repeated.component != NO_COMPONENT) & (repeated.statistic * tests.statistic > 0)
    p = np.where(agrees, family.over_study(repeated.p_component), 1)
    return np.where(np.isnan(repeated.statistic), np.nan, p)
