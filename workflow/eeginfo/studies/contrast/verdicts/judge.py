"""The contrast's criteria for a verdict: its primary measures, rechecks and confounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from eeginfo.inference.adjusted import Mask
from eeginfo.inference.comparison import Comparison
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.doubts import Doubt, DoubtKind
from eeginfo.inference.options import Resampling
from eeginfo.inference.verdicts import Criteria, Recheck
from eeginfo.publishing.tsv import where
from eeginfo.studies.contrast.designs.datasets import FEATURE, design_of
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import VerdictSettings
from eeginfo.studies.contrast.verdicts.confounds import acquisition_dataset, confound_doubts
from eeginfo.studies.contrast.verdicts.rechecks import EQUAL_NOISE, LOW_BAND, LOW_BAND_TOP_HZ

# How a note refers to each recheck.
RECHECKS = {LOW_BAND: f"below {LOW_BAND_TOP_HZ} Hz", EQUAL_NOISE: "once the noise is made equal"}


@dataclass(frozen=True)
class Judge:
    """All that a contrast's verdicts depend on, apart from the values.

    The tables are design.tsv without the excluded subjects, recordings.tsv and epochs.tsv.
    """

    design: pd.DataFrame
    recordings: pd.DataFrame
    epochs: pd.DataFrame
    layout: Layout
    verdict_settings: VerdictSettings
    resampling: Resampling

    def criteria(self, dataset: Dataset, rechecks: pd.DataFrame) -> Criteria:
        """Return the criteria for a dataset. `rechecks` is a long table like rechecks.tsv."""
        measures = dataset.features.get_level_values("measure")
        rechecked = [_recheck(name, rechecks, dataset) for name in RECHECKS]
        return Criteria(
            primary=primary_features(dataset, self.verdict_settings.primary),
            smallest_effect=self.verdict_settings.smallest_effect,
            rechecks=dict.fromkeys(dataset.design.comparisons, rechecked),
            untested=removed_bands(dataset, self.layout),
            confounds={
                comparison: [by_measure[measure] for measure in measures]
                for comparison, by_measure in self._confounds.items()
            },
        )

    @cached_property
    def _confounds(self) -> dict[Comparison, dict[str, list[Doubt]]]:
        design = design_of(self.design, self.layout)
        acquisition = acquisition_dataset(
            self.recordings, self.epochs, design, self.verdict_settings.highpass
        )
        return {
            comparison: confound_doubts(
                acquisition, comparison, self.layout, self.verdict_settings.pools
            )
            for comparison in design.comparisons
        }


def primary_features(dataset: Dataset, primary: Sequence[str]) -> Mask | None:
    """Mark the features of the `primary` measures, if there are any."""
    if not primary:
        return None
    return dataset.features.get_level_values("measure").isin(primary)


def removed_bands(dataset: Dataset, layout: Layout) -> dict[int, str]:
    """Return the positions of the features whose variant removes their band, with that reason."""
    variants, measures = (dataset.features.get_level_values(name) for name in FEATURE)
    return {
        position: "this variant removes the measure's frequency band"
        for position, (variant, measure) in enumerate(zip(variants, measures, strict=True))
        if measure in layout.emptied.get(variant, [])
    }


def _recheck(name: str, rechecks: pd.DataFrame, original: Dataset) -> Recheck:
    dataset = Dataset.from_long(where(rechecks, analysis=name), original.design, original.features)
    return Recheck(name, dataset, RECHECKS[name], Doubt(DoubtKind.MUSCLE_OR_EQUIPMENT))
