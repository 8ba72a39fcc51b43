"""How each covariate and score was read, and what looks like a slip of the pen."""

import difflib
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations

from eeginfo.core.names import listed, name_key, natural_order
from eeginfo.core.notices import Notice
from eeginfo.errors import shorten

Cell = float | str | None

MOST_LEVELS = 12
SYNONYMS = [
    {"m", "male", "man", "men", "boy"},
    {"f", "w", "female", "woman", "women", "girl"},
    {"y", "yes", "true", "1"},
    {"n", "no", "false", "0"},
]
TYPO_LIKENESS = 0.85
CODE = re.compile(r"-1|-?(9+|77+|88+|9+[78])")
# Whole numbers from 0 or 1 up look like labels if there are so many. Two have one slope anyway.
FEW_LABELS = range(3, 7)


def reading_of(name: str, cells: Iterable[tuple[str, Cell]]) -> str:
    """`cells` are pairs of a subject and a value. The counts are of subjects."""
    distinct = set(cells)
    given = [cell for _, cell in distinct if cell is not None]
    lacking = len({subject for subject, cell in distinct if cell is None})
    if not given:
        return f"{name}: missing for everyone"
    if numbers := [cell for cell in given if not isinstance(cell, str)]:
        text = f"a number from {min(numbers):g} to {max(numbers):g}"
    else:
        counts = Counter(map(str, given))
        levels = [f"{level} ({counts[level]})" for level in sorted(counts, key=natural_order)]
        text = f"the levels {shorten(levels, MOST_LEVELS)}"
    return f"{name}: {text}" + (f", and missing for {lacking}" if lacking else "")


def slips(name: str, cells: Collection[Cell], is_covariate: bool) -> Iterator[Notice]:
    levels = sorted({cell for cell in cells if isinstance(cell, str)})
    numbers = sorted({cell for cell in cells if isinstance(cell, float)})
    pairs = combinations(levels[: 10 * MOST_LEVELS], 2)
    if alike := [f"{a} and {b}" for a, b in pairs if _look_alike(name_key(a), name_key(b))]:
        cause = f"'{name}' has levels that look like one, and are kept apart: {shorten(alike, 8)}"
        yield Notice(f"levels_alike: {name}", cause, "If they are one, spell them alike")
    if codes := _codes(numbers):
        cause = f"'{name}' holds {listed(f'{code:g}' for code in codes)}, far from its other values"
        cure = "If that is a code for missing, empty those cells"
        yield Notice(f"missing_code: {name}", cause, cure)
    counts_up = numbers in ([*range(len(numbers))], [*range(1, len(numbers) + 1)])
    if is_covariate and counts_up and len(numbers) in FEW_LABELS and name_key(name) != "order":
        cause = f"'{name}' runs from {numbers[0]:g} to {numbers[-1]:g}, and is taken as a slope"
        cure = "If its numbers are labels, list it in `contrast.categories`"
        yield Notice(f"numbered_levels: {name}", cause, cure)


def _look_alike(a: str, b: str) -> bool:
    if any({a, b} <= words for words in SYNONYMS):
        return True
    a, b = sorted((re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", text) for text in (a, b)), key=len)
    if not a or re.findall(r"\d+", a) != re.findall(r"\d+", b):
        return False
    return b.startswith(a) or difflib.SequenceMatcher(None, a, b).ratio() >= TYPO_LIKENESS


def _codes(numbers: list[float]) -> list[float]:
    """Those of the usual codes that lie far beyond the rest, or alone below zero."""
    suspects = [number for number in numbers if CODE.fullmatch(f"{number:g}")]
    rest = [number for number in numbers if number not in suspects]
    if len(rest) < 2:
        return []
    low, high = rest[0], rest[-1]
    return [
        number
        for number in suspects
        if number > 2 * high - low or number < 2 * low - high or number < 0 <= low
    ]
