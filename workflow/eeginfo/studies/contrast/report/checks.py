"""The short sentences that open below a measure's verdict."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from eeginfo.core.names import capitalised, spoken
from eeginfo.errors import shorten
from eeginfo.publishing.report_elements import number, percent
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import CLEAR, LEVEL
from eeginfo.studies.contrast.designs.comparison import EVERYONE, Comparison
from eeginfo.studies.contrast.designs.per_comparison import rows_of
from eeginfo.studies.contrast.layout import Layout, Outline
from eeginfo.studies.contrast.report.findings import labels_of
from eeginfo.studies.contrast.report.sensitivity import steadiness

Reader = Callable[[str], pd.DataFrame]

KEPT_BY_SURROGATES = {
    "shared": "spectra and cross-spectra",
    "independent": "each channel's spectrum alone",
}
MOST_CHANNELS_NAMED = 12


def checks_of(
    row: pd.Series, comparison: Comparison, read: Reader, outline: Outline
) -> Iterator[str]:
    """For a row of verdicts.tsv. What only explains an effect is said of one that is shown."""
    layout, score = outline.layout, {"variant": row["variant"], "measure": row["measure"]}

    def own(table: str) -> pd.DataFrame:
        return where(rows_of(read(table), comparison), **score)

    if row["doubts"] and row["note"]:
        yield f"{capitalised(row['note'])}."
    for other in where(rows_of(read("verdicts"), comparison), measure=row["measure"]).itertuples():
        if other.variant != row["variant"]:
            yield f"With {spoken(other.variant)}, the verdict is “{other.verdict}”."
    if layout.may_have_maps and len(channels := own("channel_effects")):
        yield marked_channels(channels)
    if len(shares := where(read("floors"), **score)["share"].dropna()):
        yield (
            f"Independent channels with the same spectra give up to {percent(shares.max())} of the "
            "value."
        )
    if row["verdict"] in CLEAR:
        yield from leader(
            row, rows_of(read("verdicts"), comparison), rows_of(read("ranking"), comparison), layout
        )
        yield from (gain(found, layout) for _, found in own("prediction").iterrows())
        if "surrogates" in outline.checks:
            yield from surrogates(own("surrogates"))
    if "sensitivity" in outline.checks:
        n = row["n_first"] + (row["n_second"] if comparison.between_groups else 0)
        estimate = own("comparisons")["estimate"].iloc[0]
        yield steadiness(estimate, n, own("sensitivity"), own("sensitivity_flips"))
    if "reliability" in outline.checks:
        halves = where(read("reliability"), **score)
        halves = halves[halves["condition"].isin(comparison.conditions)]
        yield reliability(halves[halves["group"].isin(comparison.groups or [EVERYONE])])


def marked_channels(channels: pd.DataFrame) -> str:
    marked = channels.loc[channels["verdict"].isin(CLEAR), "channel"].tolist()
    if not marked:
        return f"None of the {len(channels)} channels is shown to differ on its own."
    return (
        f"Channels that differ, {len(marked)} of {len(channels)}: "
        f"{shorten(marked, MOST_CHANNELS_NAMED)}."
    )


def leader(
    row: pd.Series, verdicts: pd.DataFrame, ranking: pd.DataFrame, layout: Layout
) -> Iterator[str]:
    """For the largest effect. The ranking knows no covariates."""
    sizes = where(verdicts, variant=row["variant"])["estimate"].abs().dropna()
    if len(sizes) < 2 or row["adjusted_for"] or not np.isclose(abs(row["estimate"]), sizes.max()):
        return
    tests = where(ranking, variant=row["variant"], estimator="standard").dropna(subset="p_holm")
    as_a, as_b = where(tests, measure_a=row["measure"]), where(tests, measure_b=row["measure"])
    # Among the subjects that two measures share, the leader may be the one that is behind.
    beaten = [
        *as_b.loc[(as_b["p_holm"] <= LEVEL) & (as_b["difference"] < 0), "measure_a"],
        *as_a.loc[(as_a["p_holm"] <= LEVEL) & (as_a["difference"] > 0), "measure_b"],
    ]
    if beaten:
        result = f"and is shown to beat {labels_of(beaten, layout)}"
    elif len(as_a) or len(as_b):
        result = "but is not shown to beat any other measure"
    else:
        result = "but there are too few subjects to rank the measures"
    yield (
        f"It {'shares' if np.isclose(sizes, sizes.max()).sum() > 1 else 'has'} the largest effect, "
        f"{result}."
    )


def gain(row: pd.Series, layout: Layout) -> str:
    """For a row of prediction.tsv."""
    if row["measure"] in layout.from_spectrum:
        return "It is a function of the power spectrum."
    if math.isnan(row["p_holm"]):
        return "Whether it adds to five band powers could not be tested."
    before, after = number(row["auc_spectrum"]), number(row["auc_with_measure"])
    if row["p_holm"] <= LEVEL:
        return (
            f"It adds to five band powers: the cross-validated AUC rises from {before} to {after}."
        )
    if row["auc_spectrum"] == 1:
        return "Five band powers alone already tell the sides apart in every subject."
    return "It is not shown to add to five band powers."


def surrogates(rows: pd.DataFrame) -> Iterator[str]:
    for own in rows.itertuples():
        start = f"Surrogates that keep {KEPT_BY_SURROGATES[own.surrogate]}"
        if math.isnan(own.explained):
            yield f"{start} could not be computed."
        else:
            sign = ", with the opposite sign" if own.explained < 0 else ""
            yield f"{start} give {percent(abs(own.explained))} of the mean difference{sign}."


def reliability(rows: pd.DataFrame) -> str:
    if rows["icc"].isna().any() or rows.empty:
        return "The ICC between the halves of a recording could not be computed for every side."
    return f"The halves of a recording agree with an ICC of at least {number(rows['icc'].min())}."
