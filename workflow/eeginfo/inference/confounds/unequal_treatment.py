"""Doubts that arise when manual decisions, or the loss of a channel, fall on one side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from eeginfo.inference.comparison import INTERACTION, Comparison
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL, Design
from eeginfo.inference.doubts import Doubt, DoubtKind, comparison_side
from eeginfo.inference.unadjusted import conventional_test
from eeginfo.publishing.tsv import where
from eeginfo.recordings.decisions import DROP, KEEP
from eeginfo.recordings.io.labels import channel_key, list_channels, strip_padding
from eeginfo.recordings.quality.decided import PARTNER, lost_recordings
from eeginfo.stats.verdicts import LEVEL

# Mean shares that are this far apart count if the test is significant. It is half of what
# automatic rejection may differ by, since a person can choose by the result.
MIN_GAP = 0.05
# A gap this large counts without the test, which has little power for a few marks, provided that
# one side has this many more subjects with a mark.
LARGE_GAP, MIN_MORE_SUBJECTS = 0.2, 3


@dataclass(frozen=True, eq=False)
class Treatment:
    """How each cell was treated. The tables are recordings.tsv, epochs.tsv and decided.tsv."""

    design: Design
    recordings: pd.DataFrame
    epochs: pd.DataFrame
    decided: pd.DataFrame

    def decision_doubts(self, comparison: Comparison) -> Iterator[Doubt]:
        """Yield a doubt for each kind of decision that one side has more of."""
        if self.decided.empty:
            return
        comparisons = [comparison]
        if comparison.kind == INTERACTION:
            # Whom a group lost or kept changes its difference between the conditions too.
            comparisons += [
                Comparison((name,), comparison.groups) for name in comparison.conditions
            ]
        for kind, dataset in self._of_recordings.items():
            doubts = (
                Doubt(kind, side=comparison_side(each, gap))
                for each in comparisons
                for gap in _uneven(dataset, each).values()
            )
            if doubt := next(doubts, None):
                yield doubt
        for kind, dataset in self._within_recordings.items():
            for gap in _uneven(dataset, comparison).values():
                yield Doubt(kind, side=comparison_side(comparison, gap))

    def of_files(self, is_used: pd.Series) -> "Treatment":
        """Return the treatment of the flagged rows of recordings.tsv alone."""
        if is_used.all():
            return self
        used, decided = self.recordings[is_used], self.decided
        if len(decided):
            decided = decided.merge(used[[*CELL, "path"]].drop_duplicates())
        return replace(self, recordings=used, decided=decided)

    def uneven_channels(self, comparison: Comparison) -> dict[str, float]:
        """Return, by their keys, the channels that one side lost more often, each with the gap.

        Equal numbers of bad channels hide this, if they are not the same channels.
        """
        if self.recordings.empty:
            return {}
        datasets = [self._marked_channels]
        if len(comparison.conditions) > 1:
            datasets.append(self._absent_channels)
        return {key: gap for each in datasets for key, gap in _uneven(each, comparison).items()}

    def channel_doubts(self, comparison: Comparison, only_core: bool = False) -> Iterator[Doubt]:
        """Yield a doubt for each side that lost certain channels more often than the other."""
        gaps = self.uneven_channels(comparison)
        core = _keys(self.recordings["core_channels"]) if only_core else {}
        for sign in (1, -1):
            keys = [key for key in gaps if sign * gaps[key] > 0 and (not core or key in core)]
            if keys:
                names = list_channels([self._channels[key] for key in keys], 3)
                yield Doubt(DoubtKind.OTHER_CHANNELS, names, comparison_side(comparison, sign))

    @cached_property
    def _of_recordings(self) -> dict[DoubtKind, Dataset]:
        """The shares of whole recordings, in a design that has the dropped subjects too."""
        decided, design = self.decided, self.design
        lost, partners = lost_recordings(decided), where(decided, kind=PARTNER)
        columns = [*CELL, "group"]
        cells = pd.concat([design.table[columns], lost[columns], partners[columns]])
        everyone = Design(cells.drop_duplicates(CELL), design.conditions, design.groups)
        files = _sizes(pd.concat([self.recordings[CELL], lost[CELL], partners[CELL]]))
        kept = where(decided, action=KEEP)
        kept = kept[kept["kind"].isin(["subject", "recording"])].drop_duplicates([*CELL, "path"])
        return {
            DoubtKind.RECORDINGS_DROPPED: _dataset(_sizes(lost) / files, everyone),
            DoubtKind.RECORDINGS_KEPT: _dataset(_sizes(kept) / _sizes(self.recordings), design),
        }

    @cached_property
    def _within_recordings(self) -> dict[DoubtKind, Dataset]:
        dropped, kept = where(self.decided, action=DROP), where(self.decided, action=KEEP)
        epochs = _sizes(self.epochs)
        shares = {
            DoubtKind.EPOCHS_DROPPED: dropped.groupby(CELL)["epochs"].sum() / epochs,
            DoubtKind.EPOCHS_SPARED: kept.groupby(CELL)["overruled"].sum() / epochs,
            DoubtKind.SEGMENTS_MOVED: self._share_of_files(dropped[dropped["avoided"]]),
            DoubtKind.CHANNELS_KEPT: self._share_of_files(where(kept, kind="channel")),
            DoubtKind.COMPONENTS_DROPPED: self._share_of_files(where(dropped, kind="component")),
            DoubtKind.COMPONENTS_KEPT: self._share_of_files(where(kept, kind="component")),
        }
        return {kind: _dataset(share, self.design) for kind, share in shares.items()}

    @cached_property
    def _channels(self) -> dict[str, str]:
        """The names of the analysed channels, by their keys."""
        return _keys(self.recordings["channels"])

    @cached_property
    def _marked_channels(self) -> Dataset:
        """For each analysed channel, the share of a cell's files in which a decision drops it."""
        shares = {}
        if len(self.decided):
            rows = where(self.decided, kind="channel", action=DROP)
            for key, marked in rows.groupby(rows["about"].map(channel_key)):
                if key in self._channels:
                    shares[key] = self._share_of_files(marked)
        return _dataset(pd.DataFrame(shares), self.design)

    @cached_property
    def _absent_channels(self) -> Dataset:
        """For each channel, 1 in the cells that lack it while the subject's others do not."""
        present = self.recordings.groupby(CELL)["channels"].agg(lambda lists: set(_keys(lists)))
        in_any = present.groupby("subject").agg(lambda sets: set().union(*sets))
        absent = [dict.fromkeys(in_any[cell[0]] - keys, 1) for cell, keys in present.items()]
        return _dataset(pd.DataFrame(absent, present.index).sort_index(axis=1), self.design)

    def _share_of_files(self, rows: pd.DataFrame) -> pd.Series:
        return _sizes(rows.drop_duplicates([*CELL, "path"])) / _sizes(self.recordings)


def _sizes(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby(CELL).size()


def _keys(lists: pd.Series) -> dict[str, str]:
    names = (name for cell in lists.unique() for name in cell.split(", ") if name)
    return {channel_key(name): strip_padding(name) for name in names}


def _dataset(shares: pd.Series | pd.DataFrame, design: Design) -> Dataset:
    """Return shares by cell as a dataset. A cell that is not listed has 0."""
    table = pd.DataFrame(shares).reindex(design.cells).astype(float).fillna(0)
    features = pd.MultiIndex.from_arrays([table.columns], names=["share"])
    return Dataset(design, features, table.to_numpy())


def _uneven(dataset: Dataset, comparison: Comparison) -> dict[str, float]:
    """Return the first side's mean less the second's, for the shares in which they differ."""
    if not dataset.values.any():
        return {}
    gaps = {}
    for (name,), values in zip(
        dataset.features, dataset.samples(comparison).by_feature(), strict=True
    ):
        if not all(map(len, values)):
            continue
        # Paired differences are a single sample, which is compared with zero.
        first, second = values if len(values) == 2 else (values[0], np.zeros(1))
        gap = first.mean() - second.mean()
        more = np.sign(first).sum() - np.sign(second).sum()
        is_large = round(abs(gap), 9) >= LARGE_GAP and more * np.sign(gap) >= MIN_MORE_SUBJECTS
        if is_large or (abs(gap) > MIN_GAP and conventional_test(values).p <= LEVEL):
            gaps[name] = gap
    return gaps
