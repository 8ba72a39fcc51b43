"""time_courses.tsv, with a row for every window, also for those without a value."""

import numpy as np
import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.recordings.tables import epochs_of
from eeginfo.studies.contrast.layout import Layout

FILE = ["subject", "path"]
COLUMNS = [*FILE, "variant", "measure", "time", "value", "note"]
REJECTED = "rejected: "


def course_table(
    moments: pd.DataFrame, reports: pd.DataFrame, seconds: float, layout: Layout
) -> pd.DataFrame:
    """A file that gives no window has one row for each score, with the reason."""
    windows = epochs_of(reports)
    windows["why"] = REJECTED + windows["reason"]
    failed = reports[reports["problems"].map(len) > 0]
    failed = failed.assign(start=np.nan, why=failed["problems"].map(" ".join))
    windows = pd.concat([part[[*FILE, "start", "why"]] for part in (windows, failed)])

    scores = pd.MultiIndex.from_product([layout.variants, layout.measures], names=COLUMNS[2:4])
    table = windows.merge(scores.to_frame(index=False).reset_index(names="score"), how="cross")
    table = table.merge(moments.astype({"start": float}), how="left")
    table["note"] = table["note"].fillna(table["why"])
    table["time"] = table["start"] + seconds / 2

    files = sorted(
        set(windows[FILE].itertuples(index=False)), key=lambda f: [*map(natural_order, f)]
    )
    table = table.merge(pd.DataFrame(files, columns=FILE).reset_index(names="file"))
    return table.sort_values(["file", "score", "time"])[COLUMNS]
