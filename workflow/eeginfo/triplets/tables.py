"""One patient's published tables, from the arrays of each band."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.triplets import electrodes
from eeginfo.triplets.grid import Patient

Row = dict[str, Any]

KEY = ["band", "estimator"]
COLUMNS = {
    "ii": [*KEY, "x", "y", "z", "ii", "p", "significant", "sd", "p_corrected", "note"],
    "electrodes": [
        *KEY,
        *("channel", "redundancy", "synergy", "entropy", "lsi", "degree", "betweenness"),
        *("clustering", "row", "column", "resected", "note"),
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
class PatientTables:
    """Each method yields the rows of the table of its name."""

    patient: Patient
    bands: Mapping[str, Mapping[str, Any]]
    settings: dict[str, Any]

    def ii(self) -> Iterator[Row]:
        null = self.settings["null_model"]
        for key, band, name in self._cases():
            arrays = [
                band[f"{name}.{part}"] for part in ("ii", "sd", f"{null}.p", f"{null}.p_corrected")
            ]
            values = (array.tolist() for array in [*arrays, self._significant(band, name)])
            for (x, y, z), ii, sd, p, corrected, significant in zip(
                combinations(self._channels, 3), *values, strict=True
            ):
                note = "one of the three follows from the other two" if ii != ii else ""
                yield {
                    **key,
                    **{"x": x, "y": y, "z": z, "ii": ii, "p": p, "significant": significant},
                    **{"sd": sd, "p_corrected": corrected, "note": note},
                }

    def electrodes(self) -> Iterator[Row]:
        for key, _, _ in self._cases():
            values = self._per_electrode[key["band"], key["estimator"]]
            for index, electrode in enumerate(self.patient.electrodes):
                row = {name: column[index] for name, column in values.items()}
                note = "no neighbour on the grid, so no LSI" if np.isnan(row["lsi"]) else ""
                yield key | vars(electrode) | row | {"note": note}

    def pairs(self) -> Iterator[Row]:
        for key, band, name in self._cases():
            information = band[f"{name}.mi"]
            for (i, x), (j, y) in combinations(enumerate(self._channels), 2):
                yield key | {"x": x, "y": y, "mi": information[i, j]}

    def significance(self) -> Iterator[Row]:
        for (key, band, name), null in product(self._cases(), ("shuffle", "shift")):
            if f"{name}.{null}.p" in band:
                ii, significant = band[f"{name}.ii"], self._significant(band, name, null)
                yield key | {
                    "null_model": null,
                    "used": null == self.settings["null_model"],
                    "windows": int(band["windows"]),
                    "triplets": len(ii),
                    "significant": int(significant.sum()),
                    "redundant": int((significant & (ii > 0)).sum()),
                    "synergetic": int((significant & (ii < 0)).sum()),
                    "surrogates": int(band[f"{name}.{null}.surrogates"]),
                    "draws": int(band[f"{name}.{null}.draws"]),
                }

    def maps(self) -> Iterator[Row]:
        """The electrodes are chosen in the first band and estimator, and kept for all others."""
        for key, band, name in self._cases():
            first = next(iter(self._per_electrode.values()))
            chosen = electrodes.fixed_electrodes(
                self.settings["fixed"], first, self.patient.electrodes
            )
            arrays = band[f"{name}.ii"], self._significant(band, name), band[f"{name}.mi"]
            for fixed in dict.fromkeys(chosen.values()):
                values, flags = electrodes.ii_map(*arrays, fixed)
                criteria = ", ".join(name for name, index in chosen.items() if index == fixed)
                shared = key | {"criterion": criteria, "fixed": self._channels[fixed]}
                for (i, x), (j, y) in product(enumerate(self._channels), repeat=2):
                    tested = bool(flags[i, j]) if len({i, j, fixed}) == 3 else None
                    yield shared | {"x": x, "y": y, "ii": values[i, j], "significant": tested}

    @cached_property
    def _channels(self) -> list[str]:
        return [electrode.channel for electrode in self.patient.electrodes]

    @cached_property
    def _per_electrode(self) -> dict[tuple[str, str], dict[str, Floats]]:
        return {
            (key["band"], name): {
                **electrodes.individual_sums(
                    band[f"{name}.ii"], self._significant(band, name), len(self._channels)
                ),
                "entropy": np.diag(band[f"{name}.mi"]),
                "lsi": band["lsi"],
                **electrodes.centralities(band[f"{name}.mi"]),
            }
            for key, band, name in self._cases()
        }

    def _cases(self) -> Iterator[tuple[Row, Mapping[str, Any], str]]:
        for (band, arrays), name in product(self.bands.items(), self.settings["estimators"]):
            if arrays["windows"]:
                yield {"band": band, "estimator": name}, arrays, name

    def _significant(self, band: Mapping[str, Any], name: str, null: str = "") -> NDArray[np.bool_]:
        corrected = band[f"{name}.{null or self.settings['null_model']}.p_corrected"]
        return corrected <= self.settings["alpha"]
