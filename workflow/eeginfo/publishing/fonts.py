"""DejaVu Sans cut down to its common characters, which makes figures with much text quicker.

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

WHOLE, SLIM = "DejaVu Sans", "DejaVu Sans Common"
FILES = {400: "DejaVuSans.ttf", 700: "DejaVuSans-Bold.ttf"}
# Latin, Greek, Cyrillic, punctuation and superscripts: beside math, no other font steps in.
RANGES = [(0x20, 0x180), (0x370, 0x460), (0x2010, 0x2040), (0x2070, 0x20A0)]
CHARACTERS = [*(code for ends in RANGES for code in range(*ends)), *map(ord, "−≤≥√")]
# The table `kern` stays, and spaces these characters as GPOS would.
UNUSED_TABLES = ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]


@cache
def quick_families() -> list[str]:
    """For `font.family`. Any other character comes from the whole font."""
    folder = Path(tempfile.mkdtemp(prefix="eeginfo-fonts-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    options = subset.Options(legacy_kern=True, notdef_outline=True)
    for weight, name in FILES.items():
        with subset.load_font(Path(mpl.get_data_path(), "fonts", "ttf", name), options) as font:
            for table in UNUSED_TABLES:
                if table in font:
                    del font[table]
            cutter = subset.Subsetter(options)
            cutter.populate(unicodes=CHARACTERS)
            cutter.subset(font)
            font.save(folder / name)
        entry = FontEntry(str(folder / name), name=SLIM, weight=weight, size="scalable")
        fontManager.ttflist.append(entry)
    return [SLIM, WHOLE]


def undrawable(names: Iterable[str]) -> list[str]:
    """Those with a character that the font lacks."""
    whole = Path(mpl.get_data_path(), "fonts", "ttf", FILES[400])
    with subset.load_font(whole, subset.Options()) as font:
        known = font.getBestCmap()
    return [name for name in names if any(ord(letter) not in known for letter in name)]
