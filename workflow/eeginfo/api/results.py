"""Load a run's tables and figures."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from eeginfo.core.records import read_records
from eeginfo.errors import suggestion
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.designs.table import read_design, sheet_columns
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.registry import STUDIES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LAYOUT = "contrast/layout.json"
PNG_DPI = 300
DISPLAYED_COLUMNS = [
    "first",
    "second",
    "within",
    "variant",
    "measure",
    "verdict",
    "estimate",
    "ci_low",
    "ci_high",
    "p_corrected",
    "doubts",
    "note",
]


class Results(Mapping[str, pd.DataFrame]):
    """A run's tables, keyed by their path without `.tsv`, such as "contrast/measures".

    The first study's folder may be left out, as in `results["measures"]` or `results.measures`.
    A table is read on each access. A notebook displays the results as the table of verdicts.
    """

    def __init__(self, folder: Path) -> None:
        studies = [folder / name for name in STUDIES if (folder / name).is_dir()]
        if not studies:
            raise FileNotFoundError(
                f"{folder} holds no results: it has none of {', '.join(STUDIES)}."
            )
        files = list(folder.glob("*.tsv"))
        for study in studies:
            files += sorted(study.rglob("*.tsv"))
        self._files = {
            file.relative_to(folder).with_suffix("").as_posix(): file
            for file in files
            if not file.name.startswith(".")
        }
        self._folder = folder
        self._first_study = studies[0].name

    @property
    def figures(self) -> list[str]:
        """The names that `figure` takes."""
        from eeginfo.api.figures import SOURCE_TABLES  # Matplotlib is slow to import

        can_draw = (self._folder / LAYOUT).is_file()
        drawn = [
            name for name, table in SOURCE_TABLES.items() if can_draw and len(self.get(table, []))
        ]
        return drawn + list(self._png_files())

    def figure(self, name: str | None = None) -> "Figure":
        """Return one of `figures`, by default the first.

        A name such as "values" is redrawn from the tables. One such as "contrast/figure_spectra"
        shows the PNG file that the run wrote.
        """
        from matplotlib.figure import Figure
        from matplotlib.image import imread

        from eeginfo.api.figures import draw, with_notebook_display

        names = self.figures
        name = name or next(iter(names), "")
        if name not in names:
            raise ValueError(f"name is {name!r}. The choices are: {', '.join(names)}.")
        if file := self._png_files().get(name):
            pixels = imread(file)
            figure = Figure(figsize=(pixels.shape[1] / PNG_DPI, pixels.shape[0] / PNG_DPI))
            figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[]).imshow(pixels)
            return with_notebook_display(figure)
        (layout,) = read_records(Layout, [self._folder / LAYOUT])
        return draw(name, self, read_design(self._folder / "contrast/design.tsv"), layout)

    def _png_files(self) -> dict[str, Path]:
        files = (
            file
            for study in STUDIES
            for file in sorted(self._folder.glob(f"{study}/figures/*.png"))
        )
        return {f"{file.parents[1].name}/{file.stem}": file for file in files}

    def _repr_html_(self) -> str:
        tables = f"<p>Tables: {escape(', '.join(self._files))}.</p>"
        verdicts = self.get("contrast/verdicts")
        if verdicts is None or verdicts.empty:
            return tables
        columns = [name for name in DISPLAYED_COLUMNS if verdicts[name].ne("").any()]
        table = verdicts[columns].to_html(index=False, float_format="{:.3g}".format, na_rep="NA")
        return f"{table}<details><summary>Tables</summary>{tables}</details>"

    def __getitem__(self, name: str) -> pd.DataFrame:
        for key in (name, f"{self._first_study}/{name}"):
            if key in self._files:
                return _read_typed(self._files[key])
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
    """Load the tables and figures of a finished run.

    Parameters
    ----------
    results
        The run's output folder.

    Returns
    -------
    Results
        A mapping of tables, which also gives them as attributes, and figures by `figure(name)`.
        Names are read as text, so subjects called 01 or NA keep those names.

    Examples
    --------
    >>> import tempfile
    >>> folder = Path(tempfile.mkdtemp(), "contrast")
    >>> folder.mkdir()
    >>> _ = (folder / "measures.tsv").write_text("subject\\tvalue\\n01\\t0.5\\n")
    >>> load(folder.parent).measures.to_dict("records")
    [{'subject': '01', 'value': 0.5}]
    """
    return Results(Path(results).expanduser())


def _read_typed(file: Path) -> pd.DataFrame:
    """Read a table, with numeric covariates as numbers and incomplete flags as booleans."""
    if file.name == "design.tsv":
        design = read_design(file)
        for name in sheet_columns(design):
            with suppress(ValueError):  # a categorical covariate
                design[name] = pd.to_numeric(design[name])
        return design
    table = read_table(file, exact=True)
    for name, column in table.items():
        if column.dtype == object and pd.api.types.infer_dtype(column) == "boolean":
            table[name] = column.astype("boolean")
    return table
