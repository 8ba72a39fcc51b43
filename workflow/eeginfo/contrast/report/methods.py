"""The contrast's methods paragraph, from the settings that a run used."""

import pandas as pd

from eeginfo.contrast.layout import Layout
from eeginfo.contrast.settings import ContrastSettings
from eeginfo.core.names import listed, spoken
from eeginfo.planning.methods import band_text, preparation_text
from eeginfo.publishing.parts import plain, span
from eeginfo.recordings.source import Variant

MOST_CHANNELS_NAMED = 20


def methods_text(
    settings: ContrastSettings, layout: Layout, recordings: pd.DataFrame, outliers: pd.DataFrame
) -> str:
    first, screening = recordings.iloc[0], settings.outliers
    channels = first["channels"].split(", ") if settings.channels == "all" else settings.channels
    names = f" ({', '.join(channels)})" if len(channels) <= MOST_CHANNELS_NAMED else ""
    variants = (
        _variant_text(name, variant, first["sfreq"])
        for name, variant in settings.variants_in_use.items()
    )
    sentences = [
        f"We compared {' with '.join(map(spoken, layout.conditions))} in {len(outliers)} subjects, "
        f"following Darmon et al. (2021), on {len(channels)} channels{names}.",
        preparation_text(settings, recordings),
        f"One segment of {settings.samples:,} samples ({settings.samples / first['sfreq']:.3g} s), "
        f"starting at {span(recordings['start'])} s, was analysed as {listed(variants)}.",
        f"The measures were {listed(map(plain, layout.labels.values()))}.",
    ]
    for name, parameters in settings.parameters.items():
        if name in layout.measures and parameters:
            values = listed(f"{key} = {value}" for key, value in parameters.items())
            sentences.append(f"{plain(layout.labels[name])} used {values}.")
    if {"psi_bic", "psi_bic_lag"} & set(layout.measures):
        sentences.append(
            "VAR models were fitted by least squares, and unless set above their order was chosen "
            f"by BIC from 1 to {settings.max_order}."
        )
    if screening.measures:
        sentences.append(
            f"A subject was excluded if more than {screening.share:.0%} of their difference "
            f"scores on {listed(screening.measures)} lay over {screening.iqr_factor:g} IQR "
            f"beyond the quartiles; this excluded {outliers['excluded'].sum()}."
        )
    sentences.append(
        f"Effect sizes of {layout.difference} are {layout.formula('standard')} and "
        f"{layout.formula('robust')}, with {layout.confidence:.0%} BCa intervals from "
        f"{settings.resamples:,} bootstrap resamples. P values are from two-sided Wilcoxon "
        "signed-rank tests, Holm-corrected over all measures and variants."
    )
    return " ".join(sentences)


def _variant_text(name: str, variant: Variant, sfreq: float) -> str:
    steps = [band_text(variant.passband, sfreq)]
    if variant.stopband:
        steps.append("{:g}–{:g} Hz removed".format(*variant.stopband))
    if variant.normal_transform:
        steps.append("transformed to normal scores")
    return f"{spoken(name)} ({', '.join(filter(None, steps)) or 'no further filter'})"
