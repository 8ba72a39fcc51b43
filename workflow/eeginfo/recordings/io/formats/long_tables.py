"""Recognise a long table, whose one column of values holds all the channels."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.formats.column_roles import MARKER_NAME
from eeginfo.recordings.io.formats.columns import Columns
from eeginfo.recordings.io.labels import is_scalp_site, list_channels, site_names

# A column that names each row's channel. pandas' and R's `melt` call it "variable".
CHANNEL_COLUMN = re.compile(
    r"(ch|chan|channel|electrode|sensor|site|lead)[\W_]?(name|label|position|id)?|variable", re.I
)
NUMBERED_CHANNEL = re.compile(r"(ch|chan|channel|electrode|eeg)[\W_]?\d+", re.I)
MIN_ROWS_PER_CHANNEL = 10
# The share of the rows that must name a channel, since the last channel may be cut short.
MIN_SHARE = 0.8


def refuse_long_table(columns: Columns) -> None:
    """Raise if a column names each row's channel, since its values would pass for one signal."""
    for index in range(columns.data.shape[1]):
        name = columns.names[index] if columns.names else ""
        is_stated = bool(CHANNEL_COLUMN.fullmatch(name))
        if index in columns.words:
            counts = Counter(columns.words[index])
        elif is_stated and columns.data.shape[1] > 1:
            counts = Counter(f"{code:g}" for code in np.asarray(columns.data[:, index]).tolist())
        else:
            continue
        # Every channel has about as many rows, unlike the values of a signal or of a marker.
        least = max(MIN_ROWS_PER_CHANNEL, max(counts.values(), default=0) / 2)
        channels = [value for value, count in counts.items() if value and count >= least]
        if (
            len(channels) < 2
            or sum(counts[value] for value in channels) < MIN_SHARE * counts.total()
        ):
            continue
        if is_stated or (not MARKER_NAME.search(name) and _are_channels(channels)):
            column = f"'{name}'" if name else index + 1
            raise InputError(
                Problem(
                    "long_table",
                    f"it is a long table: column {column} names the channel of each row "
                    f"({list_channels(channels, 3)}).",
                    "Save it with a column for each channel and a row for each sample, as "
                    "pandas' `pivot` or tidyr's `pivot_wider` gives.",
                )
            )


def _are_channels(names: Sequence[str]) -> bool:
    """Return whether most names are numbered channels, or sites other than just C1, C2, ..."""
    if 2 * sum(bool(NUMBERED_CHANNEL.fullmatch(name)) for name in names) > len(names):
        return True
    sites = [name.casefold() for name in site_names(names) if is_scalp_site(name)]
    counted = {f"{site[0]}{number}" for site in sites for number in range(1, len(sites) + 1)}
    counts_up = set(sites) == counted or not any(site[1:] for site in sites)
    return 2 * len(sites) > len(names) and not counts_up
