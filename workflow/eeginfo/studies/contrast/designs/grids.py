"""The design and the measures as arrays of subjects x conditions, NaN where a cell is absent."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.studies.contrast.designs.sides import CELL
from eeginfo.studies.contrast.layout import Layout


class Grid:
    """`group_of` is each subject's place in the layout's groups, or 0 where there are none."""

    def __init__(self, design: pd.DataFrame, layout: Layout):
        design = design[design["condition"].isin(layout.conditions)]
        if layout.groups:
            design = design[design["group"].isin(layout.groups)]
        people = design.drop_duplicates("subject").sort_values("subject")
        places = {group: place for place, group in enumerate(layout.groups)}
        self.group_of = np.array([places.get(group, 0) for group in people["group"]], dtype=int)
        self.shape = len(people), len(layout.conditions)
        self._layout, self._design = layout, design.set_index(CELL)
        self._cells = pd.MultiIndex.from_product([people["subject"], layout.conditions])

    def text(self, column: str) -> pd.Series:
        """A column of the design, flat."""
        return self._design[column].reindex(self._cells)

    def numbers(self, column: str) -> Floats:
        """A column of the design, with NaN for whatever is no finite number."""
        return self._shaped(pd.to_numeric(self.text(column), errors="coerce"))

    def measures(self, values: pd.DataFrame) -> Iterator[tuple[str, str, Floats]]:
        """Each variant and measure of the layout, also one without values."""
        wide = values.pivot(index=CELL, columns=["variant", "measure"], values="value")
        wide = wide.reindex(self._design.index).reindex(self._cells)
        for key in product(self._layout.variants, self._layout.measures):
            yield *key, self._shaped(wide[key]) if key in wide else np.full(self.shape, np.nan)

    def _shaped(self, column: pd.Series) -> Floats:
        numbers = column.to_numpy(dtype=float, na_value=np.nan).reshape(self.shape)
        return np.where(np.isfinite(numbers), numbers, np.nan)
