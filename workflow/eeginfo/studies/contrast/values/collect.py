"""Join the shards' records into the published tables, sorted independently of the sharding.

Throughout, `values` comes from `read_values`, and `kept` is recordings.tsv.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.core.notices import join_notes
from eeginfo.core.records import read_records
from eeginfo.measuring.call import Value
from eeginfo.measuring.regions import Region, with_regions
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.io.labels import channel_key, strip_padding
from eeginfo.recordings.tables import EPOCH_COLUMNS, RECORDING_KEY, only_kept, tabulate_epochs
from eeginfo.series.welch import COARSE_EDGES

# The columns to sort by, each with its values in the wanted order.
Order = Mapping[str, Sequence[str] | Sequence[int]]

VALUE_KEY = [*RECORDING_KEY, "variant", "measure"]
MEASURE_COLUMNS = [*VALUE_KEY, "value", "note", "exact", "standard_error", "epochs"]
REPORT_COLUMNS = ["start", "median_sd", "peak", "clipped_share"]
QUALITY_COLUMNS = [
    *(*RECORDING_KEY, "variant", "bic_order", "rank", "spectral_radius", "pc1_variance"),
    *("alpha_share", "note", *REPORT_COLUMNS),
]


def read_values(
    paths: Iterable[str | Path], regions: Sequence[Region] = (), with_parts: bool = False
) -> pd.DataFrame:
    """Read the `Value` records of the shards into one table, adding the regions' means.

    The values of single recordings are left out, unless `with_parts` is set.
    """
    values = [value for value in read_records(Value, paths) if with_parts or not value.part]
    return table_of(Value, with_regions(values, regions))


def measures_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Build measures.tsv, with a row for each subject, condition, variant and measure."""
    table = in_order(only_kept(values, kept), order)
    table["note"] = table["notes"].map(join_notes)
    return table[MEASURE_COLUMNS]


def epoch_values_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Build epoch_values.tsv. A measure that pools its epochs has no rows in it."""
    table = in_order(only_kept(values, kept), order)
    table = table.loc[table["by_epoch"].map(len) > 0, [*VALUE_KEY, "by_epoch"]].explode("by_epoch")
    table["epoch"] = table.groupby(VALUE_KEY).cumcount().to_numpy() + 1
    return table.rename(columns={"by_epoch": "value"})[[*VALUE_KEY, "epoch", "value"]]


def spread_table(measures: pd.DataFrame, epoch_values: pd.DataFrame) -> pd.DataFrame:
    """Build spread.tsv: each value with its SD and quartiles over epochs, NA if they are pooled."""
    epochs = epoch_values.astype({"value": float}).groupby(VALUE_KEY)["value"]
    quartiles = {"lower_quartile": epochs.quantile(0.25), "upper_quartile": epochs.quantile(0.75)}
    spread = pd.DataFrame({"sd": epochs.std(), **quartiles}).reset_index()
    return measures[[*VALUE_KEY, "value", "epochs"]].merge(spread, on=VALUE_KEY, how="left")


def channel_values_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Build channel_values.tsv, spelling each channel as the first recording with it does."""
    spellings: dict[str, str] = {}
    rows = []
    for record in in_order(only_kept(values, kept), order).itertuples():
        key = record.subject, record.condition, record.variant, record.measure
        for label, value in record.by_channel.items():
            channel = spellings.setdefault(channel_key(label), strip_padding(label))
            rows.append((*key, channel, value, record.channel_notes.get(label, "")))
    return pd.DataFrame(rows, columns=[*VALUE_KEY, "channel", "value", "note"])


def rechecks_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Build rechecks.tsv, with each value in each reanalysis. Only a missing one has a note."""
    table = in_order(only_kept(values, kept).sort_values("analysis", kind="stable"), order)
    table["note"] = table["notes"].map(join_notes).where(table["value"].isna(), "")
    return table[[*VALUE_KEY, "analysis", "value", "note"]]


def rechecked_channels(values: pd.DataFrame, channels: Iterable[str]) -> pd.DataFrame:
    """Return the value of each of the `channels` in each reanalysis, under the given spelling."""
    spellings = {channel_key(name): name for name in channels}
    key_columns = [*VALUE_KEY, "analysis"]
    rows = [
        (*key, spellings[channel_key(label)], value)
        for *key, by_channel in values[[*key_columns, "by_channel"]].itertuples(index=False)
        for label, value in by_channel.items()
        if channel_key(label) in spellings
    ]
    return pd.DataFrame(rows, columns=[*key_columns, "channel", "value"])


def recorded_spectra_table(reports: pd.DataFrame, design: pd.DataFrame) -> pd.DataFrame:
    """Build recorded_spectra.tsv: quartiles of the unfiltered spectra by group and condition.

    A subject's files are averaged first.
    """
    spectra = _used_files(reports)[[*RECORDING_KEY, "spectrum"]]
    bins = design[[*RECORDING_KEY, "group"]].merge(spectra).explode("spectrum")
    centres = (COARSE_EDGES[1:] + COARSE_EDGES[:-1]) / 2
    bins = bins.assign(frequency=centres[bins.groupby(level=0).cumcount()])
    bins = bins.astype({"spectrum": float})
    by_subject = bins.groupby(["group", *RECORDING_KEY, "frequency"], sort=False)["spectrum"].mean()
    cells = by_subject.groupby(["group", "condition", "frequency"], sort=False)
    quartiles = {"median": 0.5, "lower_quartile": 0.25, "upper_quartile": 0.75}
    columns = {name: cells.quantile(share) for name, share in quartiles.items()}
    return pd.DataFrame(columns | {"n": cells.size()}).reset_index()


def epochs_table(reports: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Build epochs.tsv. It lists rejected epochs too, but numbers only the kept ones."""
    table = in_order(only_kept(tabulate_epochs(reports), kept), {"condition": order["condition"]})
    table = table.reset_index(drop=True)
    table["epoch"] = table.groupby(RECORDING_KEY)["kept"].cumsum().where(table["kept"])
    return table[[*RECORDING_KEY, "epoch", *EPOCH_COLUMNS]]


def quality_table(assessed: pd.DataFrame, reports: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Build quality.tsv. REPORT_COLUMNS come from a recording's first file that gave an epoch."""
    first_files = _used_files(reports).drop_duplicates(RECORDING_KEY)
    first_files = first_files[[*RECORDING_KEY, *REPORT_COLUMNS, "notes"]]
    table = in_order(
        assessed.merge(first_files, on=RECORDING_KEY, suffixes=("", "_of_file")), order
    )
    table["note"] = (table["notes_of_file"] + table["notes"]).map(join_notes)
    return table[QUALITY_COLUMNS]


def spectra_table(assessed: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Build spectra.tsv: quartiles over all subjects of the filtered power density, in µV²/Hz."""
    parts = []
    groups = assessed.groupby(["variant", "condition"])
    for variant, condition in product(order["variant"], order["condition"]):
        group = groups.get_group((variant, condition))
        n_bins = group["power"].map(len).min()  # stored responses may differ by a sample
        power = [spectrum[:n_bins] for spectrum in group["power"]]
        lower, median, upper = np.quantile(power, [0.25, 0.5, 0.75], axis=0)
        columns = {
            "variant": variant,
            "condition": condition,
            "frequency": np.arange(len(median)) * group["frequency_step"].iloc[0],
            "median": median,
            "lower_quartile": lower,
            "upper_quartile": upper,
            "n": len(group),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts)


def in_order(table: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Sort a table by subject in natural order (s2 before s10), and then by `order`."""
    levels = {"subject": sorted(set(table["subject"]), key=natural_order), **order}
    return table.sort_values(
        list(levels), key=lambda column: pd.Index(levels[column.name]).get_indexer(column)
    )


def _used_files(reports: pd.DataFrame) -> pd.DataFrame:
    return reports[(reports["windows"] > 0) & (reports["problems"].map(len) == 0)]
