"""Generalise messages that arrive without a kind: those of libraries and of measure files.

Only here is the wording of a message inspected. Our own faults have a kind, in a `Problem` or a
`Notice`.
"""

import re

# Parentheses with a quoted name in them stay, since the name tells one fault from another.
PARENTHESES_OR_NUMBER = re.compile(r"\([^)']*\)|(?<![\w'])\d+(?:[.,]\d+)*")
PARENTHESES_WITH_DIGIT = re.compile(r" ?\([^)]*\d[^)]*\)")


def grouping_key(message: str) -> str:
    """Return a key shared by messages that differ only in numbers and in parentheses."""
    return PARENTHESES_OR_NUMBER.sub("", message)


def without_numeric_details(message: str) -> str:
    """Remove the parentheses that hold a number, such as "(spectral radius 1.02)"."""
    return PARENTHESES_WITH_DIGIT.sub("", message)
