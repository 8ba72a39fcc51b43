"""What a section of the report is made of. All text is plain; the template escapes it."""

import base64
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from eeginfo.core.files import folder_name
from eeginfo.core.names import spoken
from eeginfo.core.notices import Notice
from eeginfo.publishing.tsv import table_text

PNG_WIDTH = slice(16, 20)
WIDE_PIXELS = 1500
MAX_ROWS, MOST_CELLS_SAVED = 300, 20_000
MAX_SUBJECT_PICTURES = 120
HEADINGS = {"ci": "interval", "holm": "Holm", "auc": "AUC", "icc": "ICC", "sd": "SD", "bic": "BIC"}
GREEK = {"Phi": "Φ", "phi": "φ", "psi": "ψ", "alpha": "α", "tau": "τ"}


@dataclass(frozen=True)
class Cell:
    text: str
    number: float | None = None


@dataclass(frozen=True)
class Estimate:
    """A value with its interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        if math.isnan(self.value):
            return "NA"
        if math.isnan(self.low):
            return f"{number(self.value)} (no interval)"
        return f"{number(self.value)} ({number(self.low)} to {number(self.high)})"


@dataclass(frozen=True)
class Table:
    """`download` is a data URL. It lacks the `omitted` rows too, unless it `is_whole`."""

    caption: str
    source: str
    header: list[str]
    rows: list[list[Cell]]
    omitted: int = 0
    download: str = ""
    is_whole: bool = True

    @property
    def file_name(self) -> str:
        return Path(self.source).with_suffix(".tsv").name


@dataclass(frozen=True)
class Picture:
    caption: str
    source: str
    content: bytes
    wide: bool


@dataclass(frozen=True)
class Gallery:
    """A folded figure for each subject. `omitted` more lie in the same folder."""

    caption: str
    source: str
    pictures: list[Picture]
    omitted: int


@dataclass(frozen=True)
class Verdict:
    """One measure's row on the first screen, and what opens below it.

    `leaning` is higher, lower or empty. `reason` has the doubts, or why there is no test.
    `sketches` are SVG.
    """

    measure: str
    meaning: str
    role: str
    answer: str
    reason: str
    leaning: str
    size: Estimate
    is_narrow: bool
    p: float
    checks: list[str]
    sketches: list[str]


@dataclass(frozen=True)
class Answer:
    """One comparison in one variant. `sketch` is SVG, and `download` the rows as a data URL."""

    question: str
    variant: str
    kept: list[list[str]]
    finding: str
    sketch: str
    verdicts: list[Verdict]
    download: str


@dataclass
class Section:
    """The page opens with the `answers`, or else with the `headline`. `brief` is the terminal's.

    `lead` is a picture for the opening, and `people` a table for it. `variants` explains them.
    `labels` has what to show for an internal name, and may hold math between dollar signs.
    """

    title: str
    simulated: bool
    brief: list[str] = field(default_factory=list)
    kept: list[list[str]] = field(default_factory=list)
    headline: str = ""
    lead: Picture | None = None
    people: Table | None = None
    meanings: dict[str, str] = field(default_factory=dict)
    answers: list[Answer] = field(default_factory=list)
    variants: str = ""
    labels: dict[str, str] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    galleries: list[Gallery] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    quality: list[Table] = field(default_factory=list)
    methods: str = ""


def plain(label: str) -> str:
    """A label without its math markup."""
    return re.sub(r"[${}]", "", re.sub(r"\\([A-Za-z]+)", lambda m: GREEK.get(m[1], m[1]), label))


def number(value: float, decimals: int = 2) -> str:
    return "NA" if math.isnan(value) else f"{value:z.{decimals}f}".replace("-", "−")


def p_decimals(p: float) -> int:
    """Three, or as many as show that a p just above 0.05 is above it."""
    return next((count for count in range(3, 17) if not p > 0.05 >= round(p, count)), 17)


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, p_decimals(p))}"


def percent(share: float) -> str:
    """A measured share. It reads 0% or 100% only if it is that."""
    if math.isnan(share):
        return "NA"
    value, ends = 100 * share, (0, 100)
    decimals = next((n for n in range(3) if round(value, n) not in ends), 0 if value in ends else 2)
    return f"{number(value, decimals)}%"


def exact_percent(share: float) -> str:
    """A setting, which must not be rounded."""
    return f"{100 * share:.12g}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    low, high = ordered[0], ordered[-1]
    return f"{low:g} to {high:g}" if high > low else f"{low:g}"


def make_table(caption: str, source: str, table: pd.DataFrame) -> Table:
    """Columns without any text are left out."""
    columns = [column for column in table.columns if table[column].ne("").any()]
    shown = table[columns].head(MAX_ROWS).itertuples(index=False)
    cells = [list(map(_cell, row)) for row in shown]
    is_whole = len(table) <= MAX_ROWS or table.size <= MOST_CELLS_SAVED
    saved = as_download(table if is_whole else table.head(MAX_ROWS))
    return Table(
        caption,
        source,
        list(map(_heading, columns)),
        cells,
        len(table) - len(cells),
        saved,
        is_whole,
    )


def as_download(table: pd.DataFrame) -> str:
    text = base64.b64encode(table_text(table).encode()).decode()
    return f"data:text/tab-separated-values;charset=utf-8;base64,{text}"


def _heading(column: str) -> str:
    return " ".join(HEADINGS.get(word, word) for word in spoken(column).split())


def _cell(value: Estimate | str | float) -> Cell:
    if isinstance(value, Estimate):
        return Cell(str(value), None if math.isnan(value.value) else value.value)
    if isinstance(value, str):
        return Cell(value)
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    if math.isnan(value):
        return Cell("NA")
    is_whole = abs(value) >= 100 or value == round(value)
    digits = f"{abs(value):.0f}" if is_whole else f"{abs(value):.3g}"
    return Cell(f"−{digits}" if value < 0 else digits, value)


def make_picture(caption: str, results: Path, source: str) -> Picture:
    content = (results / source).read_bytes()
    wide = int.from_bytes(content[PNG_WIDTH]) > WIDE_PIXELS
    return Picture(caption, source, content, wide)


def make_gallery(caption: str, results: Path, folder: str, subjects: Iterable[str]) -> Gallery:
    names = list(dict.fromkeys(subjects))
    pictures = [
        make_picture(subject, results, f"{folder}/{folder_name(subject)}.png")
        for subject in names[:MAX_SUBJECT_PICTURES]
    ]
    return Gallery(caption, folder, pictures, len(names) - len(pictures))
