"""The doubt that arises when cleaning removed eye artefacts more often on one side.

The filter takes some of the brain's slow activity with it, so it can itself make a difference.
"""

import pandas as pd
from scipy.stats import binomtest, fisher_exact

from eeginfo.inference.comparison import Comparison
from eeginfo.inference.design import CELL, Design
from eeginfo.inference.doubts import Doubt, DoubtKind, comparison_side
from eeginfo.recordings.cleaning.steps.eyes import REMOVED
from eeginfo.stats.verdicts import LEVEL


def eye_removal_doubts(
    confounds: pd.DataFrame, design: Design, comparison: Comparison
) -> list[Doubt]:
    """Return a doubt if the sides differ in how many subjects had eye artefacts removed.

    Groups get Fisher's exact test. So does an interaction, since the filter changes the difference
    between conditions too. Conditions get McNemar's exact test.
    """
    if REMOVED not in confounds:
        return []
    cells = confounds.groupby(CELL)[[REMOVED]].max().reindex(design.cells)
    by_condition = design.in_conditions(cells, comparison.conditions)
    removed = pd.concat(by_condition, axis="columns").dropna() > 0
    groups = design.group_of[removed.index]
    if comparison.between_groups:
        sides = [removed[groups == name].any(axis="columns") for name in comparison.groups]
        p = fisher_exact([[side.sum(), (~side).sum()] for side in sides]).pvalue
    else:
        if comparison.groups:
            removed = removed[groups == comparison.groups[0]]
        sides = [removed.iloc[:, 0], removed.iloc[:, 1]]
        discordant = sides[0][sides[0] != sides[1]]
        p = binomtest(discordant.sum(), len(discordant)).pvalue if len(discordant) else 1
    if p > LEVEL:
        return []
    gap = sides[0].mean() - sides[1].mean()
    seen = " against ".join(
        f"{side.sum()} of {len(side)}" for side in sides[:: 1 if gap > 0 else -1]
    )
    named = comparison
    if comparison.between_groups:  # also in an interaction, it is the groups that differ
        named = Comparison(comparison.conditions[:1], comparison.groups)
    return [Doubt(DoubtKind.EYES_REMOVED, seen, comparison_side(named, gap))]
