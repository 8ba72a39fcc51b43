"""Join the shards' records into the published tables, in an order of their own."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.core.notices import joined
from eeginfo.core.records import read_records
from eeginfo.measuring.call import Value
from eeginfo.measuring.regions import Region, with_regions
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.io.labels import channel_key, trimmed
from eeginfo.recordings.tables import RECORDING, epochs_of, of_kept
from eeginfo.series.welch import COARSE_EDGES

# The levels of each column to sort by.
Order = Mapping[str, Sequence[str]]

MEASURE_COLUMNS = [
    *RECORDING,
    "variant",
    "measure",
    "value",
    "note",
    "exact",
    "standard_error",
    "epochs",
]
FROM_REPORT = ["start", "median_sd", "peak", "clipped_share"]
QUALITY_COLUMNS = [
    *(*RECORDING, "variant", "bic_order", "rank", "spectral_radius", "pc1_variance"),
    *("alpha_share", "note", *FROM_REPORT),
]


def read_values(paths: Iterable[str | Path], regions: Sequence[Region] = ()) -> pd.DataFrame:
    return table_of(Value, with_regions(read_records(Value, paths), regions))


def measures_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    table = in_order(of_kept(values, kept), order)
    table["note"] = table["notes"].map(joined)
    return table[MEASURE_COLUMNS]


def epoch_values_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    """A measure that pools its epochs has no rows."""
    key = [*RECORDING, "variant", "measure"]
    table = in_order(of_kept(values, kept), order)
    table = table.loc[table["by_epoch"].map(len) > 0, [*key, "by_epoch"]].explode("by_epoch")
    table["epoch"] = table.groupby(key).cumcount().to_numpy() + 1
    return table.rename(columns={"by_epoch": "value"})[[*key, "epoch", "value"]]


def spread_table(measures: pd.DataFrame, epoch_values: pd.DataFrame) -> pd.DataFrame:
    """Each value with its spread over the epochs, which a measure that pools them lacks."""
    key = [*RECORDING, "variant", "measure"]
    epochs = epoch_values.astype({"value": float}).groupby(key)["value"]
    quartiles = {"lower_quartile": epochs.quantile(0.25), "upper_quartile": epochs.quantile(0.75)}
    spread = pd.DataFrame({"sd": epochs.std(), **quartiles}).reset_index()
    return measures[[*key, "value", "epochs"]].merge(spread, on=key, how="left")


def channel_values_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Every recording spells a channel as the first one does."""
    spellings: dict[str, str] = {}
    rows = []
    for own in in_order(of_kept(values, kept), order).itertuples():
        for label, number in own.by_channel.items():
            channel = spellings.setdefault(channel_key(label), trimmed(label))
            key = own.subject, own.condition, own.variant, own.measure, channel
            rows.append((*key, number, own.channel_notes.get(label, "")))
    return pd.DataFrame(
        rows, columns=[*RECORDING, "variant", "measure", "channel", "value", "note"]
    )


def rechecks_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    table = in_order(of_kept(values, kept).sort_values("analysis", kind="stable"), order)
    table["note"] = table["notes"].map(joined).where(table["value"].isna(), "")
    return table[[*RECORDING, "variant", "measure", "analysis", "value", "note"]]


def rechecked_channels(values: pd.DataFrame, channels: Iterable[str]) -> pd.DataFrame:
    """Each channel's value in each analysis, spelt as in `channels`."""
    spellings = {channel_key(name): name for name in channels}
    key = [*RECORDING, "variant", "measure", "analysis"]
    rows = [
        (*own, spellings[channel_key(label)], number)
        for *own, by_channel in values[[*key, "by_channel"]].itertuples(index=False)
        for label, number in by_channel.items()
        if channel_key(label) in spellings
    ]
    return pd.DataFrame(rows, columns=[*key, "channel", "value"])


def recorded_spectra_table(reports: pd.DataFrame, design: pd.DataFrame) -> pd.DataFrame:
    """Quartiles over the subjects of a group in a condition, from before the filters."""
    used = reports[(reports["windows"] > 0) & (reports["problems"].map(len) == 0)]
    files = design[[*RECORDING, "group"]].merge(used[[*RECORDING, "spectrum"]]).explode("spectrum")
    centres = (COARSE_EDGES[1:] + COARSE_EDGES[:-1]) / 2
    files = files.assign(frequency=centres[files.groupby(level=0).cumcount()]).astype(
        {"spectrum": float}
    )
    people = files.groupby(["group", *RECORDING, "frequency"], sort=False)["spectrum"].mean()
    cells = people.groupby(["group", "condition", "frequency"], sort=False)
    quartiles = {"median": 0.5, "lower_quartile": 0.25, "upper_quartile": 0.75}
    columns = {name: cells.quantile(share) for name, share in quartiles.items()}
    return pd.DataFrame(columns | {"n": cells.size()}).reset_index()


def epochs_table(reports: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    table = in_order(of_kept(epochs_of(reports), kept), {"condition": order["condition"]})
    table = table.reset_index(drop=True)
    table["epoch"] = table.groupby(RECORDING)["kept"].cumsum().where(table["kept"])
    return table[[*RECORDING, "epoch", "path", "start", "kept", "reason"]]


def quality_table(assessed: pd.DataFrame, reports: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Of several files, the first that gave an epoch stands for all."""
    used = reports[(reports["windows"] > 0) & (reports["problems"].map(len) == 0)]
    found = used.drop_duplicates(RECORDING)[[*RECORDING, *FROM_REPORT, "notes"]]
    table = in_order(assessed.merge(found, on=RECORDING, suffixes=("", "_of_file")), order)
    table["note"] = (table["notes_of_file"] + table["notes"]).map(joined)
    return table[QUALITY_COLUMNS]


def spectra_table(assessed: pd.DataFrame, order: Order) -> pd.DataFrame:
    """Quartiles over all subjects of the power density, in µV²/Hz."""
    parts = []
    groups = assessed.groupby(["variant", "condition"])
    for variant, condition in product(order["variant"], order["condition"]):
        group = groups.get_group((variant, condition))
        bins = group["power"].map(len).min()  # stored responses may differ by a sample
        power = [own[:bins] for own in group["power"]]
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
    levels = {"subject": sorted(set(table["subject"]), key=natural_order), **order}
    return table.sort_values(
        list(levels), key=lambda column: pd.Index(levels[column.name]).get_indexer(column)
    )
