"""The contrast's criteria for a verdict: its primary measures, rechecks and confounds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import pandas as pd

from eeginfo.inference.adjusted import Mask
from eeginfo.inference.comparison import Comparison
from eeginfo.inference.confounds.flagged_rechecks import flagged_rechecks
from eeginfo.inference.confounds.flags import IndexTest, flags_by_comparison
from eeginfo.inference.confounds.recording_doubts import recording_doubts
from eeginfo.inference.confounds.unequal_treatment import Treatment
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.doubts import Doubt, DoubtKind, comparison_side
from eeginfo.inference.options import Resampling
from eeginfo.inference.verdicts import Criteria, Recheck
from eeginfo.publishing.tsv import where
from eeginfo.recordings.io.labels import channel_key, list_channels
from eeginfo.studies.contrast.designs.datasets import FEATURE, design_of
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import VerdictSettings
from eeginfo.studies.contrast.verdicts.noise_levels import EQUAL_NOISE
from eeginfo.studies.contrast.verdicts.noisier_side import noise_gap
from eeginfo.studies.contrast.verdicts.rechecks import (
    LOW_BAND,
    LOW_BAND_TOP_HZ,
    analysis_for,
)

# How a note refers to the rechecks that every study has.
RECHECKS = {LOW_BAND: f"below {LOW_BAND_TOP_HZ} Hz", EQUAL_NOISE: "once the noise is made equal"}


@dataclass(frozen=True)
class Judge:
    """All that a contrast's verdicts depend on, apart from the values.

    The tables are design.tsv without the excluded subjects, recordings.tsv, epochs.tsv,
    confounds.tsv, a `channel_noise_table` and decided.tsv.
    """

    design: pd.DataFrame
    recordings: pd.DataFrame
    epochs: pd.DataFrame
    layout: Layout
    verdict_settings: VerdictSettings
    resampling: Resampling
    confounds: pd.DataFrame = field(default_factory=pd.DataFrame)
    noise: pd.DataFrame = field(default_factory=pd.DataFrame)
    decided: pd.DataFrame = field(default_factory=pd.DataFrame)

    def criteria(self, dataset: Dataset, rechecks: pd.DataFrame) -> Criteria:
        """Return the criteria for a dataset. `rechecks` is a long table like rechecks.tsv."""
        computed = set(rechecks["analysis"].unique())

        @cache
        def values_in(analysis: str) -> Dataset:
            rows = where(rechecks, analysis=analysis)
            return Dataset.from_long(rows, dataset.design, dataset.features)

        def rechecks_of(comparison: Comparison) -> list[Recheck]:
            tests = self._flagged[comparison]
            names = [*RECHECKS, *(name for test in tests for name in test.analyses)]
            altered = {name: values_in(analysis_for(comparison, name, computed)) for name in names}
            doubts = {
                LOW_BAND: Doubt(DoubtKind.ONLY_HIGH_FREQUENCIES, f"{LOW_BAND_TOP_HZ} Hz"),
                EQUAL_NOISE: self._noise_doubt(comparison),
            }
            return [
                *flagged_rechecks(tests, self.confounds, dataset, altered, self.layout),
                *(Recheck(name, altered[name], RECHECKS[name], doubts[name]) for name in RECHECKS),
            ]

        return Criteria(
            primary=primary_features(dataset.features, self.verdict_settings.primary),
            smallest_effect=self.verdict_settings.smallest_effect,
            rechecks={each: rechecks_of(each) for each in dataset.design.comparisons},
            untested=removed_bands(dataset.features, self.layout),
            confounds={each: self._feature_doubts(dataset, each) for each in self._confounds},
        )

    def _feature_doubts(self, dataset: Dataset, comparison: Comparison) -> list[list[Doubt]]:
        features, by_measure = dataset.features, self._confounds[comparison]
        doubts = [by_measure[measure] for measure in features.get_level_values("measure")]
        if "channel" not in features.names:
            return doubts
        # A map compares each channel with itself, so the loss of another one does not touch it.
        uneven = self._treatment.uneven_channels(comparison)
        for index, feature in enumerate(dataset.feature_keys()):
            is_touched = channel_key(str(feature["channel"])) in uneven
            if not (is_touched or feature["measure"] in self.layout.joining):
                doubts[index] = [d for d in doubts[index] if d.kind != DoubtKind.OTHER_CHANNELS]
        return doubts

    @cached_property
    def _treatment(self) -> Treatment:
        return Treatment(self._design, self.recordings, self.epochs, self.decided)

    @cached_property
    def _design(self) -> Design:
        return design_of(self.design, self.layout)

    @cached_property
    def _flagged(self) -> dict[Comparison, list[IndexTest]]:
        return flags_by_comparison(self.confounds, self._design)

    @cached_property
    def recording_doubts(self) -> dict[Comparison, dict[str, list[Doubt]]]:
        """The doubts on each measure that come from how the sides were recorded and treated."""
        settings = self.verdict_settings
        band = settings.highpass, LOW_BAND_TOP_HZ
        return recording_doubts(self._treatment, self.confounds, self.layout, band, settings.pools)

    @cached_property
    def _confounds(self) -> dict[Comparison, dict[str, list[Doubt]]]:
        """The doubts on each measure that hold whatever its values are."""
        doubts = {}
        for comparison, tests in self._flagged.items():
            recorded = self.recording_doubts[comparison]
            by_measure = {measure: list(found) for measure, found in recorded.items()}
            for test in tests:
                if test.doubt and test.index.vetoes:
                    for measure in test.index.measures(self.layout):
                        by_measure[measure].append(test.doubt)
            doubts[comparison] = by_measure
        return doubts

    def _noise_doubt(self, comparison: Comparison) -> Doubt:
        """Return the doubt of a finding that `equal_noise` takes away."""
        gap = noise_gap(self.noise, self._design, comparison)
        if gap is None:
            return Doubt(DoubtKind.LOST_IN_EQUAL_NOISE)
        seen = f"{gap.ratio:.1f} times the power at {gap.low:.3g}-{gap.high:.3g} Hz"
        if gap.channels:
            seen += f" in {list_channels(gap.channels, 3)}"
        side = comparison_side(comparison, 1 if gap.first_is_noisier else -1)
        return Doubt(DoubtKind.NOISE, seen, side)


def primary_features(features: pd.MultiIndex, primary: Sequence[str]) -> Mask | None:
    """Mark the features of the `primary` measures, if there are any."""
    if not primary:
        return None
    return features.get_level_values("measure").isin(primary)


def removed_bands(features: pd.MultiIndex, layout: Layout) -> dict[int, str]:
    """Return the positions of the features whose variant removes their band, with that reason."""
    variants, measures = (features.get_level_values(name) for name in FEATURE)
    return {
        position: "this variant removes the measure's frequency band"
        for position, (variant, measure) in enumerate(zip(variants, measures, strict=True))
        if measure in layout.emptied.get(variant, [])
    }
