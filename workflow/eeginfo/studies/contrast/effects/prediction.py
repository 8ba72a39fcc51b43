"""prediction.tsv: whether a measure tells the sides apart better than the band powers alone."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.inference.comparison import KEY, PAIRED, Comparison
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL, Design
from eeginfo.publishing.tsv import where
from eeginfo.stats.multicomp import holm
from eeginfo.stats.prediction import Gain, Predictors, group_gain, paired_gain
from eeginfo.stats.prediction_information import nonlinear_terms
from eeginfo.studies.contrast.designs.datasets import FEATURE, measures_dataset
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.values.band_powers import BANDS

COLUMNS = [
    *(*KEY, *FEATURE, "auc_spectrum", "auc_with_measure", "p", "p_holm"),
    *("n_first", "n_second", "note"),
]


def prediction_table(
    values: pd.DataFrame, powers: pd.DataFrame, design: pd.DataFrame, layout: Layout, seed: int
) -> pd.DataFrame:
    """Return each measure's gain in cross-validated AUC, from measures.tsv and band_powers.tsv.

    Holm's correction runs over all rows of one kind of comparison.
    """
    # Subjects are assigned to folds by position, which must not depend on the order of the sheet.
    dataset = measures_dataset(values, design.sort_values(CELL), layout)
    band_powers = {
        variant: Dataset.from_long(
            where(powers, variant=variant).sort_values("band"), dataset.design, ["band"]
        )
        for variant in layout.variants
    }
    rows = []
    for comparison in dataset.design.comparisons:
        samples = dataset.samples(comparison)
        for variant in layout.variants:
            sides = [samples.first[variant].to_numpy(), samples.second[variant].to_numpy()]
            gains = _gains(sides, band_powers[variant], comparison, seed)
            for measure, (gain, (n_first, n_second)) in zip(layout.measures, gains, strict=True):
                key = comparison.key | {"variant": variant, "measure": measure}
                rows.append(key | vars(gain) | {"n_first": n_first, "n_second": n_second})
    table = pd.DataFrame(rows, columns=COLUMNS)
    table["p_holm"] = table.groupby("kind")["p"].transform(holm)
    return table


def _gains(
    measures: list[Floats], band_powers: Dataset, comparison: Comparison, seed: int
) -> Iterator[tuple[Gain, list[int]]]:
    """Yield each measure's gain and sample sizes, from each side's subjects x `measures`."""
    measure_count = measures[0].shape[1]
    is_usable = _usable_bands(band_powers, comparison)
    if not is_usable.any():
        yield from [(Gain(note="there are no band powers"), [0, 0])] * measure_count
        return
    band_names = band_powers.features.get_level_values("band")[is_usable]
    log_powers = band_powers.values[:, is_usable]
    bands = _sides(log_powers, band_powers.design, comparison)
    nonlinear = _sides(nonlinear_terms(log_powers), band_powers.design, comparison)
    has_bands = [~np.isnan(side).any(axis=1) for side in bands]

    for column in range(measure_count):
        measured = [~np.isnan(side[:, column]) for side in measures]
        complete = [a & b for a, b in zip(measured, has_bands, strict=True)]
        if comparison.kind == PAIRED:
            measured = [measured[0] & measured[1]] * 2
            complete = [complete[0] & complete[1]] * 2
        first, second = (
            Predictors(measures[side][rows, column], bands[side][rows], nonlinear[side][rows])
            for side, rows in enumerate(complete)
        )
        gain = _gain(first, second, comparison, seed)
        notes = [gain.note] if gain.note else []
        if len(band_names) < len(BANDS):
            notes.append(f"the spectrum has only {', '.join(band_names)}")
        if not all(map(np.array_equal, measured, complete)):
            notes.append("subjects who lack a band power are left out")
        yield replace(gain, note="; ".join(notes)), [int(rows.sum()) for rows in complete]


def _usable_bands(band_powers: Dataset, comparison: Comparison) -> NDArray[np.bool_]:
    """Mark the bands that both sides have. Any other would leave no subject with complete data."""
    is_usable = np.count_nonzero(~np.isnan(band_powers.values), axis=0) > 0
    for side in _sides(band_powers.values, band_powers.design, comparison):
        # A side without any power rules out no band. Its size of zero explains the result.
        if not np.isnan(side).all():
            is_usable &= ~np.isnan(side).all(axis=0)
    return is_usable


def _sides(values: Floats, design: Design, comparison: Comparison) -> list[Floats]:
    """Split an array of cells x columns into the two sides of a comparison."""
    columns = pd.MultiIndex.from_arrays([range(values.shape[1])])
    samples = Dataset(design, columns, values).samples(comparison)
    return [samples.first.to_numpy(), samples.second.to_numpy()]


def _gain(first: Predictors, second: Predictors, comparison: Comparison, seed: int) -> Gain:
    # The streams do not name the measure, so that measures of the same subjects share their folds.
    stream = partial(random_stream, seed, "prediction")
    if comparison.kind == PAIRED:
        return paired_gain(first, second, stream())
    return group_gain(first, second, *map(stream, comparison.groups))
