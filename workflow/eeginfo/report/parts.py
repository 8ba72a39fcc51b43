"""What a section of the report is made of. All text is plain; the template escapes it."""

import base64
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Row = Mapping[str, Any]

PNG_WIDTH = slice(16, 20)
WIDE_PIXELS = 1500
MAX_ROWS = 400
GREEK = {"Phi": "Φ", "phi": "φ", "psi": "ψ", "alpha": "α", "tau": "τ"}


@dataclass(frozen=True)
class Cell:
    text: str
    number: float | None = None


@dataclass(frozen=True)
class Table:
    caption: str
    source: str
    header: list[str]
    rows: list[list[Cell]]
    omitted: int = 0


@dataclass(frozen=True)
class Picture:
    caption: str
    source: str
    data: str
    wide: bool


@dataclass
class Section:
    title: str
    simulated: bool
    findings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    methods: str = ""


def plain(label: str) -> str:
    """A label without its math markup."""
    return re.sub(r"[${}]", "", re.sub(r"\\([A-Za-z]+)", lambda m: GREEK.get(m[1], m[1]), label))


def number(value: float, decimals: int = 2) -> str:
    return "NA" if math.isnan(value) else f"{value:z.{decimals}f}".replace("-", "−")


def with_interval(estimate: float, low: float, high: float) -> str:
    return "NA" if math.isnan(estimate) else f"{number(estimate)} ({number(low)} to {number(high)})"


def effect_text(row: Row, key: str = "estimate") -> str:
    return with_interval(row[key], row["ci_low"], row["ci_high"])


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 3)}"


def listed(words: Iterable[str]) -> str:
    *most, last = list(words) or ["none"]
    return f"{', '.join(most)} and {last}" if most else last


def make_table(
    caption: str, source: str, rows: Sequence[Row], columns: Sequence[str] = ()
) -> Table:
    columns = [c for c in columns or (rows[0] if rows else []) if any(row[c] != "" for row in rows)]
    cells = [[_cell(row[column]) for column in columns] for row in rows[:MAX_ROWS]]
    return Table(
        caption, source, [c.replace("_", " ") for c in columns], cells, len(rows) - len(cells)
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, Cell):
        return value
    if isinstance(value, bool):
        return Cell("yes" if value else "no")
    if isinstance(value, str) or math.isnan(value):
        return Cell(value if isinstance(value, str) else "NA")
    digits = f"{value:.0f}" if value == round(value) or abs(value) >= 100 else f"{value:.3g}"
    return Cell(digits.replace("-", "−", value < 0), value)


def make_picture(caption: str, results: Path, source: str) -> Picture:
    content = (results / source).read_bytes()
    wide = int.from_bytes(content[PNG_WIDTH]) > WIDE_PIXELS
    return Picture(caption, source, base64.b64encode(content).decode(), wide)
