"""A subset of DejaVu Sans with only the common characters, to speed up text-heavy figures.

Matplotlib parses a font's 6,000 glyphs up to three times for each PDF, and its layout tables for
each piece of text.
"""

import atexit
import shutil
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import matplotlib as mpl
from fontTools import subset  # type: ignore[import-untyped]
from matplotlib.font_manager import FontEntry, fontManager

FULL_FAMILY = "DejaVu Sans"
SUBSET_FAMILY = "DejaVu Sans Common"
FILE_BY_WEIGHT = {400: "DejaVuSans.ttf", 700: "DejaVuSans-Bold.ttf"}
# Latin, Greek, Cyrillic, punctuation and superscripts. The subset has to be this wide because
# Matplotlib does not fall back on a second font in a string that contains math.
RANGES = [(0x20, 0x180), (0x370, 0x460), (0x2010, 0x2040), (0x2070, 0x20A0)]
CHARACTERS = [*(code for ends in RANGES for code in range(*ends)), *map(ord, "−≤≥√")]
# GPOS can go because the `kern` table gives these characters the same kerning.
UNUSED_TABLES = ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]


@cache
def subset_font_families() -> list[str]:
    """Register the subset and return a `font.family` list: the subset, then the full font."""
    folder = Path(tempfile.mkdtemp(prefix="eeginfo-fonts-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    options = subset.Options(legacy_kern=True, notdef_outline=True)
    for weight, name in FILE_BY_WEIGHT.items():
        with subset.load_font(Path(mpl.get_data_path(), "fonts", "ttf", name), options) as font:
            for table in UNUSED_TABLES:
                if table in font:
                    del font[table]
            subsetter = subset.Subsetter(options)
            subsetter.populate(unicodes=CHARACTERS)
            subsetter.subset(font)
            font.save(folder / name)
        entry = FontEntry(str(folder / name), name=SUBSET_FAMILY, weight=weight, size="scalable")
        fontManager.ttflist.append(entry)
    return [SUBSET_FAMILY, FULL_FAMILY]


def with_missing_glyphs(names: Iterable[str]) -> list[str]:
    """Return the names that contain a character for which the figures' font has no glyph."""
    path = Path(mpl.get_data_path(), "fonts", "ttf", FILE_BY_WEIGHT[400])
    with subset.load_font(path, subset.Options()) as font:
        glyphs = font.getBestCmap()
    return [name for name in names if any(ord(letter) not in glyphs for letter in name)]
