"""The rows of doubts.tsv that bear on the paper's tests of groups, which have no rechecks."""

import pandas as pd

from eeginfo.core.notices import Notice
from eeginfo.inference.comparison import GROUPS
from eeginfo.inference.doubts import SEPARATOR
from eeginfo.publishing.tsv import where

# The `method` of the relative power in doubts.tsv.
POWER = "power"


def with_doubts(table: pd.DataFrame, doubts: pd.DataFrame) -> pd.DataFrame:
    """Return separation.tsv or classification.tsv with the doubts on any two of a row's groups."""
    cells = []
    for row in table.to_dict("records"):
        compared = f" vs {row['groups']} vs "
        found = (
            doubt.doubt
            for doubt in where(doubts, kind=GROUPS, within=row["condition"]).itertuples()
            if all(f" vs {group} vs " in compared for group in (doubt.first, doubt.second))
            and (doubt.method, doubt.band)
            in [("", ""), (row.get("method", POWER), row.get("band", ""))]
        )
        cells.append(SEPARATOR.join(dict.fromkeys(map(str, found))))
    return table.assign(doubts=cells)


def doubt_warnings(doubts: pd.DataFrame) -> list[Notice]:
    """Warn if the groups differ in something that the paper's tests cannot tell from an effect."""
    found = where(doubts, kind=GROUPS)["doubt"].unique()
    if not len(found):
        return []
    cause = "PERMANOVA and the accuracies may reflect how the groups were recorded or analysed: "
    cause += found[0] + (f", and {len(found) - 1} more in doubts.tsv" if len(found) > 1 else "")
    return [Notice("network_doubts", cause, "Rely on the verdicts, which allow for that")]
