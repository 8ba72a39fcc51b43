"""predictor_effects.tsv: what goes with the differences between single recordings."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from eeginfo.inference.confounds.eye_indices import EYE_INDICES
from eeginfo.inference.confounds.indices import INDICES, UNEVEN_REJECTION
from eeginfo.inference.confounds.recording_doubts import UNEVEN_TRIALS
from eeginfo.inference.design import CELL
from eeginfo.inference.doubts import Doubt, DoubtKind
from eeginfo.inference.options import Resampling
from eeginfo.inference.predictor_model import PredictorModel
from eeginfo.inference.predictors import Acquisition, Altered, predictor_effects
from eeginfo.inference.verdicts import Criteria
from eeginfo.recordings.report import SURPLUS, Report
from eeginfo.series.welch import COARSE_EDGES
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.designs.datasets import FEATURE, features_of
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import VerdictSettings
from eeginfo.studies.contrast.values.recording_values import sheet_column
from eeginfo.studies.contrast.verdicts.judge import RECHECKS, primary_features, removed_bands
from eeginfo.studies.contrast.verdicts.rechecks import LOW_BAND, LOW_BAND_TOP_HZ

# The columns that identify a recording in recording_values.tsv.
RECORDING = [*CELL, "recording"]
# Muscle and electrode noise show in this band, which lies above the strong rhythms and below the
# mains. Its power stands in for `equal_noise`, which does not level a subject's single recordings.
NOISE_BAND_HZ = (30, 45)
# The brain changes this power too: a 1/f exponent that is lower by 0.3 raises it 1.6-fold.
NOISE_GAP = math.log10(1.8)


def predictor_effects_table(
    values: pd.DataFrame,
    low_band: pd.DataFrame,
    acquired: pd.DataFrame,
    layout: Layout,
    settings: VerdictSettings,
    resampling: Resampling,
) -> pd.DataFrame:
    """Return predictor_effects.tsv, without the subjects whom the outlier screen excludes.

    `values` is recording_values.tsv, and `low_band` is the same table for that recheck. `acquired`
    is an `acquisition_table`.
    """
    values = values[~values["excluded"]]
    if values["value"].notna().any():  # a level that only skipped recordings have gets no term
        values = values.dropna(subset="value")
    recordings = values.drop_duplicates(RECORDING).set_index(RECORDING, drop=False)
    features = features_of(layout)

    def by_feature(table: pd.DataFrame) -> pd.DataFrame:
        wide = table.pivot(index=RECORDING, columns=FEATURE, values="value")
        return wide.reindex(index=recordings.index, columns=features)

    table = recordings[CELL].assign(group=recordings["group"] if layout.groups else "")
    for name in [*layout.predictors, *layout.covariates]:
        table[name] = recordings[sheet_column(name)]
    model = PredictorModel(
        table.reset_index(drop=True), layout.predictors, layout.covariates, layout.categories
    )
    criteria = Criteria(
        primary=primary_features(features, settings.primary),
        untested=removed_bands(features, layout),
    )
    doubt = Doubt(DoubtKind.ONLY_HIGH_FREQUENCIES, f"{LOW_BAND_TOP_HZ} Hz")
    altered = Altered(by_feature(low_band).to_numpy(dtype=float), RECHECKS[LOW_BAND], doubt)
    acquired = acquired.set_index(RECORDING).reindex(recordings.index)
    acquisition = list(_acquisition(acquired, features, layout, settings.pools))
    return predictor_effects(
        model, by_feature(values), resampling, criteria, [altered], acquisition
    )


def acquisition_table(reports: Sequence[Report], numbers: Sequence[int]) -> pd.DataFrame:
    """Describe how each usable recording was acquired and cleaned, under its number."""
    rows = [
        {
            **dict(zip(RECORDING, [*report.cell, number], strict=True)),
            **report.acquisition,
            "noise_power": noise_power(report.spectrum),
            "rejected_share": np.mean([reason not in ("", SURPLUS) for reason in report.reasons]),
            "bad_channels": len({*report.interpolated, *report.dropped}),
            "log_epochs": math.log(report.trials if report.trials > 0 else report.windows),
        }
        for report, number in zip(reports, numbers, strict=True)
        if report.has_usable_epochs
    ]
    return pd.DataFrame(rows)


def noise_power(spectrum: Sequence[float]) -> float:
    """Return the mean log10 power in `NOISE_BAND_HZ`, or NaN if a `Report.spectrum` lacks it."""
    low, high = NOISE_BAND_HZ
    in_band = (low <= COARSE_EDGES[:-1]) & (high >= COARSE_EDGES[1:])
    power = np.array(spectrum)[in_band[: len(spectrum)]]
    return float(np.log10(power).mean()) if len(power) and power.min() > 0 else math.nan


def _acquisition(
    acquired: pd.DataFrame, features: pd.MultiIndex, layout: Layout, pools: bool
) -> Iterator[Acquisition]:
    """Yield what could explain a predictor's effect, each with the measures that it can bias."""
    every = layout.measures
    # A mean over epochs is only noisier for having fewer of them.
    pooled = every if pools else [*layout.always_pooled, *layout.on_average]
    nonlinear = [measure for measure in every if measure not in layout.linear]
    by_count = [measure for measure in pooled if measure in nonlinear]
    noise = "the power at {}-{} Hz".format(*NOISE_BAND_HZ)
    properties = [
        (each.name, f"the index `{each.name}`", each.min_gap, each.level, each.measures(layout))
        for each in (*INDICES, *EYE_INDICES)
    ]
    properties += [
        ("noise_power", noise, NOISE_GAP, LEVEL, nonlinear),
        (
            "rejected_share",
            "the share of rejected epochs",
            UNEVEN_REJECTION,
            LEVEL,
            layout.measures,
        ),
        ("bad_channels", "the number of bad channels", 0, LEVEL, every),
        ("log_epochs", "the number of epochs", math.log(UNEVEN_TRIALS), LEVEL, by_count),
    ]
    for column, label, min_gap, level, measures in properties:
        if column in acquired:
            concerned = features.get_level_values("measure").isin(measures)
            # As a covariate, the noise's power left 93% of the findings that white noise made.
            vetoes = column == "noise_power"
            numbers = acquired[column].to_numpy(float)
            yield Acquisition(label, numbers, min_gap, level, concerned, vetoes)
