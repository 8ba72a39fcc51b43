"""Doubts that arise when the two sides were recorded or cleaned differently."""

import numpy as np
import pandas as pd

from eeginfo.inference.comparison import Comparison
from eeginfo.inference.confounds.eye_removal import eye_removal_doubts
from eeginfo.inference.confounds.indices import UNEVEN_COUNTS, UNEVEN_REJECTION, MeasureKinds
from eeginfo.inference.confounds.unequal_treatment import Treatment
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL, Design
from eeginfo.inference.doubts import Doubt, DoubtKind, comparison_side
from eeginfo.inference.unadjusted import conventional_test
from eeginfo.recordings.report import AVERAGES
from eeginfo.recordings.tables import is_rejected, with_all_channels, with_whole_core
from eeginfo.stats.verdicts import LEVEL

# This ratio of trial counts changes the noise of an average by 5%.
UNEVEN_TRIALS = 1.1


def recording_doubts(
    treatment: Treatment,
    confounds: pd.DataFrame,
    kinds: MeasureKinds,
    band: tuple[float | None, float],
    pools: bool = False,
) -> dict[Comparison, dict[str, list[Doubt]]]:
    """Return the doubts on each measure that come from how the sides were recorded and treated.

    `band` has the edges in Hz of the frequencies on which a finding can rest. `pools` says that all
    measures pool epochs.
    """
    design, recordings = treatment.design, treatment.recordings
    acquisition = _acquisition(recordings, treatment.epochs, design, band)
    with_core = treatment.of_files(with_whole_core(recordings))
    complete = treatment.of_files(with_all_channels(recordings))
    doubts = {}
    for comparison in design.comparisons:
        by_measure = _uneven_recordings(acquisition, comparison, kinds, pools)
        on_all = eye_removal_doubts(confounds, design, comparison)
        on_all += treatment.decision_doubts(comparison)
        of_single = list(treatment.channel_doubts(comparison))
        of_pairs = list(complete.channel_doubts(comparison))
        of_core = list(with_core.channel_doubts(comparison, only_core=True))
        of_joint = dict.fromkeys(kinds.joining, of_pairs)
        of_joint |= dict.fromkeys(kinds.on_core, of_core)
        for name, found in by_measure.items():
            if not any(doubt.kind == DoubtKind.BAD_CHANNELS for doubt in found):
                found += of_joint.get(name, of_single)
        doubts[comparison] = {name: found + on_all for name, found in by_measure.items()}
    return doubts


def _acquisition(
    recordings: pd.DataFrame, epochs: pd.DataFrame, design: Design, band: tuple[float | None, float]
) -> Dataset:
    """Describe how each cell was recorded and cleaned, from recordings.tsv and epochs.tsv."""
    channels, core, interpolated, dropped = (
        [set(filter(None, cell.split(", "))) for cell in recordings[column]]
        for column in ("channels", "core_channels", "interpolated", "dropped")
    )
    core = [named or every for named, every in zip(core, channels, strict=True)]
    largest_core = max(map(len, core))
    # A filter matters only near the analysed band. The passband or the recheck removes the rest.
    lowest_highpass = (band[0] or 0) / 2
    highest_lowpass = 1.5 * band[1]
    files = recordings[CELL].assign(
        core_channels=np.where(with_whole_core(recordings), list(map(len, core)), np.nan),
        bad_channels=[len(a | b) for a, b in zip(interpolated, dropped, strict=True)],
        bad_core_channels=[
            len(repaired & used) + largest_core - len(used)
            for repaired, used in zip(interpolated, core, strict=True)
        ],
        is_average=recordings["stored"] == AVERAGES,
        highpass=recordings["highpass"].fillna(0).clip(lower=lowest_highpass),
        lowpass=recordings["lowpass"].fillna(highest_lowpass).clip(upper=highest_lowpass),
    )
    epochs_by_cell = epochs.assign(rejected=is_rejected(epochs)).groupby(CELL)
    cells = files.groupby(CELL).mean()
    cells["rejected_share"] = epochs_by_cell["rejected"].mean()
    cells["epochs"] = epochs_by_cell["kept"].sum()
    cells["log_trials"] = np.log(recordings.groupby(CELL)["trials"].sum(min_count=1))
    indices = pd.MultiIndex.from_arrays([cells.columns], names=["index"])
    return Dataset(design, indices, cells.reindex(design.cells).to_numpy(dtype=float))


def _uneven_recordings(
    acquisition: Dataset, comparison: Comparison, kinds: MeasureKinds, pools: bool
) -> dict[str, list[Doubt]]:
    """Return each measure's doubts in a comparison."""
    names = acquisition.features.get_level_values("index")
    cells = pd.DataFrame(acquisition.values, columns=names)
    samples = acquisition.samples(comparison)
    first, second = (side.set_axis(names, axis=1) for side in (samples.first, samples.second))
    gaps = first.mean() - second.mean()
    values = dict(zip(names, samples.by_feature(), strict=True))

    def doubt_if_uneven(
        index: str, kind: DoubtKind, by: float = 0, sign: int = 1, about: str = ""
    ) -> list[Doubt]:
        """Return the doubt if the sides differ. It names the higher side, times `sign`."""
        if abs(gaps[index]) > by and conventional_test(values[index]).p <= LEVEL:
            return [Doubt(kind, about, comparison_side(comparison, sign * gaps[index]))]
        return []

    if comparison.between_groups:
        takes_part = acquisition.design.table["subject"].isin([*first.index, *second.index])
        counts_vary = cells.loc[takes_part.to_numpy(), "core_channels"].nunique() > 1
    else:
        counts_vary = (first["core_channels"] - second["core_channels"]).dropna().any()
    bad_channels = doubt_if_uneven("bad_channels", DoubtKind.BAD_CHANNELS)
    bad_core_channels = doubt_if_uneven("bad_core_channels", DoubtKind.BAD_CHANNELS)
    uneven_epochs = (UNEVEN_COUNTS - 1) * cells["epochs"].median()
    epochs = doubt_if_uneven("epochs", DoubtKind.POOLED_EPOCHS, uneven_epochs)
    trials = doubt_if_uneven("log_trials", DoubtKind.TRIAL_COUNTS, np.log(UNEVEN_TRIALS), sign=-1)
    on_every_measure = [
        *doubt_if_uneven("rejected_share", DoubtKind.REJECTED_EPOCHS, UNEVEN_REJECTION),
        *doubt_if_uneven("highpass", DoubtKind.FILTERS, about="higher high-pass edge"),
        *doubt_if_uneven("lowpass", DoubtKind.FILTERS, sign=-1, about="lower low-pass edge"),
    ]
    has_stored_averages = cells["is_average"].any()

    def doubts_on(measure: str) -> list[Doubt]:
        doubts = list(bad_core_channels if measure in kinds.on_core else bad_channels)
        if not doubts and counts_vary and measure in kinds.by_count:
            doubts.append(Doubt(DoubtKind.CHANNEL_COUNTS))
        if pools or measure in kinds.always_pooled:
            doubts += epochs
        takes_average = has_stored_averages or measure in kinds.on_average
        if takes_average and measure not in kinds.linear:
            doubts += trials
        return doubts + on_every_measure

    return {measure: doubts_on(measure) for measure in kinds.measures}
