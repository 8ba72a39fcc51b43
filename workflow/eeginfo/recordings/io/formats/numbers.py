"""Parse the cells of a text recording as numbers, and refuse those that are ambiguous."""

import math
import re
from collections.abc import Sequence

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
# Digits with any number of points and commas, which may be a valid number or not.
NUMBER_LIKE = re.compile(r"[+−-]?\d*([.,]\d+)+([eE][+-]?\d+)?")
GROUPED_DIGITS = re.compile(r"[+-]?[1-9]\d{0,2}([ \xa0\u202f,.'\u2019]\d{3})+([.,]\d+)?")
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
MISSING = {"", "na", "n/a", "nan", "-nan", "null", "none"}
NO_THOUSANDS = "Save the numbers without thousands separators."


def looks_numeric(cell: str) -> bool:
    """Return whether a cell holds a number, perhaps with thousands separators."""
    return bool(NUMBER.fullmatch(cell) or GROUPED_DIGITS.fullmatch(cell))


def parse_numbers(cells: Sequence[str], line_numbers: Sequence[int]) -> Floats:
    """Parse cells as floats, allowing decimal commas and missing values."""
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        pass  # decimal commas, empty cells or a fault
    with_comma = [cell for cell in cells if "," in cell and NUMBER_LIKE.fullmatch(cell)]
    with_point = next((cell for cell in cells if "." in cell and NUMBER_LIKE.fullmatch(cell)), "")
    if with_comma and with_point:
        comma = next((cell for cell in with_comma if "." in cell), with_comma[0])
        fix = "Save all numbers with the same decimal mark."
        if GROUPED_DIGITS.fullmatch(comma):
            fix = NO_THOUSANDS
        other = "" if "." in comma else f", and others have points, as in '{with_point}'"
        cause = f"line {line_numbers[cells.index(comma)]} has a comma in '{comma}'{other}."
        raise InputError(Problem("mixed_decimal_marks", cause, fix))
    only_some = 0 < len(with_comma) < 0.9 * sum(map(bool, cells))
    if only_some and all(map(THOUSANDS.fullmatch, with_comma)):
        raise InputError(
            Problem(
                "ambiguous_comma",
                f"'{with_comma[0]}' could hold a decimal comma or a thousands separator.",
                "Save the numbers with decimal points and without separators.",
            )
        )
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        try:
            plain = cell.replace(",", ".").replace("−", "-")
            values[index] = math.nan if cell.lower() in MISSING else float(plain)
        except ValueError as error:
            cause = f"line {line_numbers[index]} has '{cell}' among the numbers."
            fix = NO_THOUSANDS if GROUPED_DIGITS.fullmatch(cell) else "Repair that cell."
            raise InputError(Problem("text_among_numbers", cause, fix)) from error
    return values
