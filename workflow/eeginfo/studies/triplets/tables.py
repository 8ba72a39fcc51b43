"""One patient's published tables, from the arrays of each band."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.npz import Arrays
from eeginfo.publishing.tsv import table_of
from eeginfo.studies.triplets import electrodes
from eeginfo.studies.triplets.grid import Electrode, Patient, triplet_members
from eeginfo.studies.triplets.settings import Analysis

KEY = ["band", "estimator"]
COLUMNS = {
    "ii": [
        *KEY,
        *("x", "y", "z", "ii", "p", "significant", "sd", "p_corrected", "note"),
        "p_corrected_blocks",
    ],
    "electrodes": [
        *KEY,
        *("channel", "redundancy", "synergy", "entropy", "lsi", "degree", "betweenness"),
        *("clustering", "row", "column", "resected", "note"),
        *("redundancy_by_position", "lsi_by_position"),
        *("group", "position_x", "position_y", "position_z", "mean_ii"),
        *("redundant_triplets", "synergetic_triplets", "redundancy_on_grid"),
    ],
    "pairs": [*KEY, "x", "y", "mi"],
    "significance": [
        *KEY,
        *("null_model", "used", "windows", "triplets", "significant", "redundant", "synergetic"),
        *("surrogates", "draws"),
    ],
    "maps": [*KEY, "criterion", "fixed", "x", "y", "ii", "significant"],
}


@dataclass(frozen=True)
class Case:
    """One band and estimator. Indexing picks the estimator's arrays from those of the band."""

    band: str
    estimator: str
    arrays: Arrays

    def __getitem__(self, name: str) -> Floats:
        return self.arrays[f"{self.estimator}.{name}"]

    def has_test(self, null_model: str) -> bool:
        return f"{self.estimator}.{null_model}.p" in self.arrays

    def table(self, **columns: object) -> pd.DataFrame:
        return pd.DataFrame({"band": self.band, "estimator": self.estimator, **columns})


@dataclass(frozen=True)
class PatientTables:
    """Builds the tables. Each public method yields the table of its name in parts.

    `bands` maps each band to the arrays of `analyse_band`. Their `contacts`, if present, are the
    indices of the patient's electrodes that were analysed.
    """

    patient: Patient
    bands: Mapping[str, Arrays]
    analysis: Analysis
    fixed: Sequence[str]

    def ii(self) -> Iterator[pd.DataFrame]:
        null_model = self.analysis.null_model
        x, y, z = self._channels[triplet_members(len(self._channels))].T
        for case in self._cases:
            table = case.table(
                x=x,
                y=y,
                z=z,
                ii=case["ii"],
                p=case[f"{null_model}.p"],
                significant=self._significant(case),
                sd=case["sd"],
                p_corrected=case[f"{null_model}.p_corrected"],
                note="",
                p_corrected_blocks=case["blocks.p_corrected"],
            )
            table.loc[table["ii"].isna(), "note"] = "one of the three follows from the other two"
            yield table

    def electrodes(self) -> Iterator[pd.DataFrame]:
        grid = table_of(Electrode, self._analysed.electrodes)
        for case, values in zip(self._cases, self._per_electrode, strict=True):
            table = case.table(**grid, **values, note="")
            table.loc[table["lsi"].isna(), "note"] = "no neighbour on the grid, so no LSI"
            table.loc[table["row"].isna(), "note"] = "not on a grid, so no LSI"
            yield table

    def pairs(self) -> Iterator[pd.DataFrame]:
        x, y = np.triu_indices(len(self._channels), 1)
        for case in self._cases:
            yield case.table(x=self._channels[x], y=self._channels[y], mi=case["mi"][x, y])

    def significance(self) -> Iterator[pd.DataFrame]:
        surrogate_tests = product(self._cases, ("shuffle", "shift"))
        for case, null_model in [*surrogate_tests, *product(self._cases, ["blocks"])]:
            if case.has_test(null_model):
                ii, significant = case["ii"], self._significant(case, null_model)
                yield case.table(
                    null_model=[null_model],
                    used=null_model == self.analysis.null_model,
                    windows=int(case.arrays["windows"]),
                    triplets=len(ii),
                    significant=significant.sum(),
                    redundant=(significant & (ii > 0)).sum(),
                    synergetic=(significant & (ii < 0)).sum(),
                    surrogates=int(case[f"{null_model}.surrogates"]),
                    draws=int(case[f"{null_model}.draws"]),
                )

    def maps(self) -> Iterator[pd.DataFrame]:
        """Yield the maps of II. The first band and estimator chooses the fixed electrodes."""
        if not self._cases:
            return
        grid = self._analysed.electrodes
        chosen = electrodes.fixed_electrodes(self.fixed, self._per_electrode[0], grid)
        x, y = np.indices((len(grid), len(grid))).reshape(2, -1)
        for case in self._cases:
            arrays = case["ii"], self._significant(case), case["mi"]
            for fixed in dict.fromkeys(chosen.values()):
                values, significant = electrodes.ii_map(*arrays, fixed)
                is_triplet = (x != y) & (x != fixed) & (y != fixed)
                yield case.table(
                    criterion=", ".join(name for name, index in chosen.items() if index == fixed),
                    fixed=self._channels[fixed],
                    x=self._channels[x],
                    y=self._channels[y],
                    ii=values.ravel(),
                    significant=pd.Series(significant.ravel(), dtype=object).where(is_triplet),
                )

    @cached_property
    def _analysed(self) -> Patient:
        """The patient without the contacts that cleaning dropped."""
        arrays = next(iter(self.bands.values()))
        if "contacts" not in arrays:
            return self.patient
        return self.patient.with_contacts(map(int, arrays["contacts"]))

    @cached_property
    def _channels(self) -> NDArray[np.object_]:
        return np.array([each.channel for each in self._analysed.electrodes], dtype=object)

    @cached_property
    def _cases(self) -> list[Case]:
        return [
            Case(band, estimator, arrays)
            for (band, arrays), estimator in product(self.bands.items(), self.analysis.estimators)
            if arrays["windows"]
        ]

    @cached_property
    def _per_electrode(self) -> list[dict[str, Floats]]:
        grid = self._analysed.grid
        return [
            {
                **electrodes.electrode_sums(case["ii"], self._significant(case), len(grid)),
                **electrodes.triplet_counts(
                    case["ii"], self._significant(case, "blocks"), len(grid)
                ),
                "mean_ii": electrodes.mean_ii(case["ii"], len(grid)),
                "entropy": np.diag(case["mi"]),
                "lsi": case.arrays["lsi"],
                "lsi_by_position": case.arrays["lsi_by_position"],
                "redundancy_on_grid": electrodes.redundancy_on_grid(
                    case["ii"], self._significant(case), grid
                ),
                "redundancy_by_position": electrodes.redundancy_by_position(
                    case["ii"], self._significant(case), grid
                ),
                **electrodes.centralities(case["mi"]),
            }
            for case in self._cases
        ]

    def _significant(self, case: Case, null_model: str = "") -> NDArray[np.bool_]:
        """Return which triplets pass a test; by default, that of the configured null model."""
        null_model = null_model or self.analysis.null_model
        return case[f"{null_model}.p_corrected"] <= self.analysis.alpha
