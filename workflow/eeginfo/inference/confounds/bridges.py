"""Which recordings of a comparison have a bridge that the other side lacks.

No fixed threshold finds bridges on every cap, so a recording is compared with the other side.
"""

import numpy as np
import pandas as pd

from eeginfo.inference.comparison import GROUPS, Comparison
from eeginfo.inference.design import Design
from eeginfo.recordings.report import Cell

# In log10 units: how far a bridged recording's index lies below the other side's, and its highest
# value. Real bridges lie at -2 to -3, and recordings without one mostly at -0.7 to -1.5.
MIN_DROP, HIGHEST_BRIDGED = 0.5, -1.5
# A side's mean above this is no sign of bridges: a strong rhythm makes neighbours as alike.
HIGHEST_SUSPECT_MEAN = -1.2


def cells_of_side(design: Design, comparison: Comparison, sign: float) -> list[Cell]:
    """Return the cells that a comparison adds, for a positive `sign`, or that it subtracts."""
    weights = np.full(len(design.table), sign)
    for factor, levels in {"condition": comparison.conditions, "group": comparison.groups}.items():
        if levels:
            column = design.table[factor].to_numpy()
            weights = weights * np.select(
                [column == level for level in levels], [1, -1][: len(levels)]
            )
    return list(design.cells[weights > 0])


def bridged_cells(
    values: pd.Series, design: Design, comparison: Comparison, sign: float
) -> list[Cell]:
    """Return the bridged cells of one side. `values` has the bridge index of each cell.

    Groups are compared with the other group's lower quartile, and conditions within each subject.
    """
    if not (values <= HIGHEST_BRIDGED).any():
        return []
    side = values[values.index.isin(cells_of_side(design, comparison, sign))]
    other = values[values.index.isin(cells_of_side(design, comparison, -sign))]
    if comparison.kind == GROUPS:
        usual = other.quantile(0.25)
    else:
        usual = other.droplevel("condition").reindex(side.index.unique("subject")).to_numpy()
    return list(side.index[(side <= usual - MIN_DROP) & (side <= HIGHEST_BRIDGED)])
