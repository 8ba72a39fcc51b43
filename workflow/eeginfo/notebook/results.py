"""A run's tables, with the right types."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd

from eeginfo.contrast.designs.table import read_design, trait_names
from eeginfo.errors import suggestion
from eeginfo.publishing.tsv import read_table

STUDIES = ("contrast", "triplets", "networks")


class Results(Mapping[str, pd.DataFrame]):
    """Tables by their path without .tsv. Those of the first study need no folder.

    A table is read when it is asked for, as `results["measures"]` or `results.measures`.
    """

    def __init__(self, folder: Path) -> None:
        studies = [folder / name for name in STUDIES if (folder / name).is_dir()]
        if not studies:
            raise FileNotFoundError(
                f"{folder} holds no results: it has none of {', '.join(STUDIES)}."
            )
        files = [*folder.glob("*.tsv"), *(f for own in studies for f in sorted(own.rglob("*.tsv")))]
        self._files = {
            file.relative_to(folder).with_suffix("").as_posix(): file
            for file in files
            if not file.name.startswith(".")
        }
        self._first_study = studies[0].name

    def __getitem__(self, name: str) -> pd.DataFrame:
        for key in (name, f"{self._first_study}/{name}"):
            if key in self._files:
                return _typed(self._files[key])
        raise KeyError(f"there is no table '{name}'. {suggestion(name, self._files)}")

    def __getattr__(self, name: str) -> pd.DataFrame:
        if not name.startswith("_"):
            with suppress(KeyError):
                return self[name]
        raise AttributeError(f"there is no table '{name}'")

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)

    def __repr__(self) -> str:
        return f"Results({', '.join(self._files)})"


def load(results: str | Path = "results") -> Results:
    """Every table of a run. Names stay text, so the subjects 01 and NA are what they were."""
    return Results(Path(results).expanduser())


def _typed(file: Path) -> pd.DataFrame:
    if file.name == "design.tsv":
        design = read_design(file)
        for name in trait_names(design):
            with suppress(ValueError):  # a category
                design[name] = pd.to_numeric(design[name])
        return design
    table = read_table(file, exact=True)
    for name, column in table.items():
        if column.dtype == object and pd.api.types.infer_dtype(column) == "boolean":
            table[name] = column.astype("boolean")
    return table
