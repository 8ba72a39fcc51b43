"""Build time_courses.tsv, which has rows for every window, including the rejected ones."""

from itertools import product

import numpy as np
import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.recordings.tables import drop_reason, tabulate_epochs
from eeginfo.studies.contrast.layout import Layout

FILE = ["subject", "path"]
COLUMNS = [*FILE, "variant", "measure", "time", "value", "note"]
# The note of a rejected window starts with this. No other column tells it from a measure's NA.
REJECTED = "rejected: "


def course_table(
    window_values: pd.DataFrame, reports: pd.DataFrame, seconds: float, layout: Layout
) -> pd.DataFrame:
    """Join the measured values to all windows in the files' `reports`.

    `time` is the centre of a window of this many `seconds`. A file that gave no window gets one
    row for each variant and measure, with the reason as its note.
    """
    windows = tabulate_epochs(reports)
    windows["why_missing"] = REJECTED + windows["reason"]
    failed = reports[reports["problems"].map(len) > 0]
    failed = failed.assign(start=np.nan, why_missing=failed["problems"].map(drop_reason))
    windows = pd.concat([part[[*FILE, "start", "why_missing"]] for part in (windows, failed)])

    curves = pd.DataFrame(product(layout.variants, layout.measures), columns=["variant", "measure"])
    table = windows.merge(curves.reset_index(names="curve_order"), how="cross")
    table = table.merge(window_values.astype({"start": float}), how="left")
    table["note"] = table["note"].fillna(table["why_missing"])
    table["time"] = table["start"] + seconds / 2

    files = sorted(
        set(windows[FILE].itertuples(index=False)),
        key=lambda file: (natural_order(file.subject), natural_order(file.path)),
    )
    table = table.merge(pd.DataFrame(files, columns=FILE).reset_index(names="file_order"))
    return table.sort_values(["file_order", "curve_order", "time"])[COLUMNS]
