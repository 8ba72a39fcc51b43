# Only for figures/subjects.py, until it uses `measures_dataset(...).by_subject()`.

from collections.abc import Iterator

import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.studies.contrast.designs.datasets import design_of, measures_dataset
from eeginfo.studies.contrast.layout import Layout


class Grid:
    def __init__(self, design: pd.DataFrame, layout: Layout):
        self._design, self._layout = design_of(design, layout), layout
        self.group_of = self._design.group_codes
        self.shape = len(self.group_of), len(layout.conditions)

    def numbers(self, column: str) -> Floats:
        return self._design.by_subject(self._design.numbers(column))

    def measures(self, values: pd.DataFrame) -> Iterator[tuple[str, str, Floats]]:
        dataset = measures_dataset(values, self._design.table, self._layout)
        for (variant, measure), array in zip(dataset.features, dataset.by_subject(), strict=True):
            yield variant, measure, array
