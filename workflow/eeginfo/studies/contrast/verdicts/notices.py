"""Warnings about measures with a high floor, or that depend on the number of channels."""

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.core.notices import Notice
from eeginfo.publishing.report_elements import percent, strip_math
from eeginfo.recordings.tables import with_whole_core
from eeginfo.studies.contrast.layout import Layout

# A floor is a measure's value in independent channels. Above this share, it gets a warning.
NOTABLE_FLOOR = 0.1


def high_floors(floors: pd.DataFrame) -> pd.DataFrame:
    """Return the row with the largest share for each variant and measure with a notable floor."""
    high = floors[floors["share"] > NOTABLE_FLOOR]
    return high.loc[high.groupby(["variant", "measure"], sort=False)["share"].idxmax()]


def floor_warnings(floors: pd.DataFrame, layout: Layout) -> list[Notice]:
    notices = []
    for variant, rows in high_floors(floors).groupby("variant", sort=False):
        named = join_and(
            f"{row.floor:.3g} {layout.units[row.measure]}".rstrip()
            + f" for {strip_math(layout.labels[row.measure])} ({percent(row.share)} of its value)"
            for row in rows.itertuples()
        )
        scope = f"with {spaced(str(variant))}, " if len(layout.variants) > 1 else ""
        cause = (
            f"{scope}independent channels with the same spectra would give a floor of up to {named}"
        )
        fix = "That much is no sign of coupling; floors.tsv has each group and condition"
        notices.append(Notice("floor", cause, fix))
    return notices


def count_warnings(recordings: pd.DataFrame, layout: Layout) -> list[Notice]:
    """Warn if the analysed `recordings` differ in a channel count on which a measure depends."""
    recordings = recordings[with_whole_core(recordings)]
    used = recordings["core_channels"].where(
        recordings["core_channels"] != "", recordings["channels"]
    )
    counts = used.str.count(", ") + 1
    if not layout.by_count or counts.nunique() < 2:
        return []
    names = join_and(strip_math(layout.labels[name]) for name in layout.by_count)
    cause = (
        f"the recordings have {counts.min()} to {counts.max()} channels, and values of {names} "
        "from different numbers of channels are not comparable"
    )
    fix = "Name channels that everyone keeps in `core_channels`"
    return [Notice("channel_counts", cause, fix)]
