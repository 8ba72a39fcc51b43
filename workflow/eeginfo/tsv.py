"""The published tables: UTF-8, tab-separated, full precision, NA where there is no value."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eeginfo.files import atomically

if TYPE_CHECKING:
    import pandas as pd

MISSING = "NA"
TEXT_COLUMNS = {
    *("subject", "condition", "variant", "measure", "measure_a", "measure_b"),
    *("estimator", "interval", "scale", "method", "note", "path", "channels"),
    *("band", "channel", "x", "y", "z", "fixed", "criterion", "outcome", "null_model", "map"),
    *("group", "groups", "sex", "filter", "subset", "metric", "classifier", "protocol", "positive"),
    *(
        "features_per_band",
        "kind",
        "reason",
        "half",
        "surrogate",
        "reference",
        "choice",
        "order",
        "level",
        "resample",
        "length",
        "position",
        "filter_order",
        "normal_transform",
        "distribution",
    ),
}
# A spreadsheet would run such text as a formula. An apostrophe before it keeps it text.
FORMULA = re.compile(r"'*[=+@-]")
LITERALS = {MISSING: math.nan, "True": True, "False": False}


def write_tsv(
    path: str | Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None
) -> None:
    """Without `columns`, those of the first row."""
    if columns is None:
        rows = list(rows)
        columns = list(rows[0])
    with atomically(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_format(row[column]) for column in columns] for row in rows)


def read_tsv(path: str | Path) -> list[dict[str, Any]]:
    """Names stay text, so that the subjects 01 and NA come back as they were written."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        return [
            {column: _parse(cell, column) for column, cell in row.items()}
            for row in csv.DictReader(file, delimiter="\t")
        ]


def read_frame(path: str | Path) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and absent from some rules' environments

    return pd.DataFrame(read_tsv(path))


def natural_order(name: str) -> tuple[list[int | str], str]:
    """A sort key that puts s2 before s10."""
    parts = re.split(r"([0-9]+)", name)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def _format(value: object) -> str:
    if isinstance(value, float):
        return MISSING if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, str) and FORMULA.match(value):
        return f"'{value}"
    return MISSING if value is None else str(value)


def _parse(cell: str, column: str) -> float | str:
    if column in TEXT_COLUMNS:
        return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell
    return LITERALS[cell] if cell in LITERALS else float(cell)
