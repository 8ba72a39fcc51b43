"""A run's tables, with the right types."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from eeginfo.core.records import read_records
from eeginfo.errors import suggestion
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.designs.table import read_design, trait_names
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.registry import STUDIES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LAYOUT, DPI = "contrast/layout.json", 300
SHOWN = [
    *(
        "first",
        "second",
        "within",
        "variant",
        "measure",
        "verdict",
        "estimate",
        "ci_low",
        "ci_high",
    ),
    *("p_corrected", "doubts", "note"),
]


class Results(Mapping[str, pd.DataFrame]):
    """Tables by their path without .tsv. Those of the first study need no folder.

    A table is read when it is asked for, as `results["measures"]` or `results.measures`. In a
    notebook, the results show as the table of verdicts.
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
        self._folder, self._first_study = folder, studies[0].name

    @property
    def figures(self) -> list[str]:
        """The names that `figure` takes."""
        from eeginfo.api.figures import SOURCE_TABLES  # Matplotlib is slow to import

        can_draw = (self._folder / LAYOUT).is_file()
        drawn = [
            name for name, table in SOURCE_TABLES.items() if can_draw and len(self.get(table, []))
        ]
        return drawn + list(self._pictures())

    def figure(self, name: str | None = None) -> "Figure":
        """One of `figures`, by default the first. Those with a file's name are pictures of it."""
        from matplotlib.figure import Figure
        from matplotlib.image import imread

        from eeginfo.api.figures import draw, with_notebook_display

        names = self.figures
        if (name := name or next(iter(names), "")) not in names:
            raise ValueError(f"name is {name!r}. The choices are: {', '.join(names)}.")
        if picture := self._pictures().get(name):
            pixels = imread(picture)
            figure = Figure(figsize=(pixels.shape[1] / DPI, pixels.shape[0] / DPI))
            figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[]).imshow(pixels)
            return with_notebook_display(figure)
        (layout,) = read_records(Layout, [self._folder / LAYOUT])
        return draw(name, self, read_design(self._folder / "contrast/design.tsv"), layout)

    def _pictures(self) -> dict[str, Path]:
        files = (
            file for own in STUDIES for file in sorted(self._folder.glob(f"{own}/figures/*.png"))
        )
        return {f"{file.parents[1].name}/{file.stem}": file for file in files}

    def _repr_html_(self) -> str:
        tables = f"<p>Tables: {escape(', '.join(self._files))}.</p>"
        if (verdicts := self.get("contrast/verdicts")) is None or verdicts.empty:
            return tables
        columns = [name for name in SHOWN if verdicts[name].ne("").any()]
        table = verdicts[columns].to_html(index=False, float_format="{:.3g}".format, na_rep="NA")
        return f"{table}<details><summary>Tables</summary>{tables}</details>"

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
    """Every table and figure of a run.

    Parameters
    ----------
    results
        The run's output folder.

    Returns
    -------
    Results
        A mapping of tables, which also gives them as attributes, and figures by `figure(name)`.
        Names stay text, so the subjects 01 and NA are what they were.

    Examples
    --------
    >>> import tempfile
    >>> (folder := Path(tempfile.mkdtemp(), "contrast")).mkdir()
    >>> _ = (folder / "measures.tsv").write_text("subject\\tvalue\\n01\\t0.5\\n")
    >>> load(folder.parent).measures.to_dict("records")
    [{'subject': '01', 'value': 0.5}]
    """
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
