"""confounds.tsv, which has the acquisition indices of each file."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import RECORDING_KEY

# The columns that confounds.tsv has even if no file allows them.
ACQUISITION_INDICES = ["roll_off", "drift", "bridge", "core_bridge", "common_mode", "balance"]
GAIN_PREFIX = "gain_"
# The column that names the two channels to which an index of bridges refers.
CLOSEST = {"bridge": "closest_channels", "core_bridge": "closest_core_channels"}


def kept_confounds(reports: Sequence[Report], kept: pd.DataFrame) -> pd.DataFrame:
    """Return the `confounds_table` of the usable files in recordings.tsv, in its order."""
    recordings = kept[RECORDING_KEY].drop_duplicates()
    cells = set(recordings.itertuples(index=False, name=None))
    usable = [report for report in reports if report.has_usable_epochs and report.cell in cells]
    return recordings.merge(confounds_table(usable))


def confounds_table(reports: Sequence[Report]) -> pd.DataFrame:
    """Return confounds.tsv: a row of acquisition indices for each kept file.

    A channel's gain has a column if over half of the files have that channel.
    """
    indices = pd.DataFrame([report.acquisition for report in reports], dtype=float)
    indices = indices.reindex(columns=list(dict.fromkeys([*ACQUISITION_INDICES, *indices])))
    labels = [label for report in reports for label in report.channel_gains]
    counts = Counter(map(channel_key, labels))
    columns = {channel_key(label): GAIN_PREFIX + label for label in sorted(set(labels))}
    shared = {key: columns[key] for key, count in counts.items() if count > len(reports) / 2}
    by_key = [
        {channel_key(label): gain for label, gain in report.channel_gains.items()}
        for report in reports
    ]
    gains = pd.DataFrame(by_key, columns=list(shared), dtype=float).rename(columns=shared)
    files = table_of(Report, reports)[[*RECORDING_KEY, "path"]]
    pairs = {
        column: [" and ".join(report.closest_channels.get(index, ())) for report in reports]
        for index, column in CLOSEST.items()
    }
    return pd.concat([files, indices, gains], axis="columns").assign(**pairs)
