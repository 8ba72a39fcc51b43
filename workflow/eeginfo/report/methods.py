"""Methods paragraphs, from the settings that a run used."""

from collections.abc import Sequence
from typing import Any

from eeginfo.contrast.layout import Layout, spoken
from eeginfo.report.parts import Row, listed, plain

Settings = dict[str, Any]


def _span(values: Sequence[float]) -> str:
    return f"{min(values):g}" + (f" to {max(values):g}" if max(values) > min(values) else "")


def _band(edges: Sequence[float | None], sfreq: float) -> str:
    """As applied: an upper edge at or above the Nyquist frequency is left open."""
    low, high = edges[0], edges[1] if edges[1] and edges[1] < sfreq / 2 else None
    if low and high:
        return f"band-passed at {low:g}–{high:g} Hz"
    return f"high-passed at {low:g} Hz" if low else f"low-passed at {high:g} Hz" if high else ""


def preparation(settings: Settings, recordings: Sequence[Row]) -> str:
    sfreq, recorded = recordings[0]["sfreq"], [row["recorded_sfreq"] for row in recordings]
    reference, notch = settings["reference"], settings["notch"]
    steps = []
    if reference:
        target = "the average of all good channels" if reference == "average" else listed(reference)
        steps.append(f"re-referenced to {target}")
    if notch:
        frequencies = notch if isinstance(notch, list) else [notch]
        steps.append(f"notch-filtered at {listed(f'{f:g}' for f in frequencies)} Hz")
    if set(recorded) != {sfreq}:
        steps.append(f"resampled to {sfreq:g} Hz with an anti-aliasing filter")
    steps += filter(None, [_band(settings["passband"], sfreq)])
    text = f"Signals were recorded at {_span(recorded)} Hz" + (
        f", then {listed(steps)}" if steps else ""
    )
    text += (
        f". Band filters were zero-phase Butterworth filters of order {settings['filter_order']}."
    )
    if limit := settings["max_amplitude"]:
        text += f" Stretches that passed ±{limit:g} µV were avoided."
    return text


def _variant(name: str, bands: Settings, sfreq: float) -> str:
    steps = [_band(bands.get("passband", [None, None]), sfreq)]
    steps += ["{:g}–{:g} Hz removed".format(*bands["stopband"])] if "stopband" in bands else []
    steps += ["transformed to normal scores"] if bands.get("normal_transform") else []
    return f"{spoken(name)} ({', '.join(filter(None, steps)) or 'no further filter'})"


def contrast(
    settings: Settings, layout: Layout, recordings: Sequence[Row], outliers: Sequence[Row]
) -> str:
    first, screening = recordings[0], settings["outliers"]
    channels = (
        first["channels"].split(", ") if settings["channels"] == "all" else settings["channels"]
    )
    variants = (
        _variant(name, settings["variants"][name], first["sfreq"]) for name in layout.variants
    )
    sentences = [
        f"We compared {' with '.join(map(spoken, layout.conditions))} in {len(outliers)} subjects, "
        f"following Darmon et al. (2021), on {len(channels)} channels"
        + (f" ({', '.join(channels)})." if len(channels) <= 20 else "."),
        preparation(settings, recordings),
        f"One segment of {settings['samples']:,} samples "
        f"({settings['samples'] / first['sfreq']:.3g} s), starting at "
        f"{_span([row['start'] for row in recordings])} s, was analysed as {listed(variants)}.",
        f"The measures were {listed(plain(layout.labels[name]) for name in layout.measures)}.",
    ]
    for name, parameters in settings["parameters"].items():
        if name in layout.measures and parameters:
            values = listed(f"{key} = {value}" for key, value in parameters.items())
            sentences.append(f"{plain(layout.labels[name])} used {values}.")
    if {"psi_bic", "psi_bic_lag"} & set(layout.measures):
        sentences.append(
            "VAR models were fitted by least squares, and unless set above their order was chosen "
            f"by BIC from 1 to {settings['max_order']}."
        )
    if screening["measures"]:
        sentences.append(
            f"A subject was excluded if more than {screening['share']:.0%} of their difference "
            f"scores on {listed(screening['measures'])} lay over {screening['iqr_factor']:g} IQR "
            f"beyond the quartiles; this excluded {sum(row['excluded'] for row in outliers)}."
        )
    sentences.append(
        f"Effect sizes of {layout.difference} are {layout.formula('standard')} and "
        f"{layout.formula('robust')}, with {layout.confidence:.0%} BCa intervals from "
        f"{settings['resamples']:,} bootstrap resamples. P values are from two-sided Wilcoxon "
        "signed-rank tests, Holm-corrected over all measures and variants."
    )
    return " ".join(sentences)


def triplets(settings: Settings, recordings: Sequence[Row], significance: Sequence[Row]) -> str:
    sfreq, used = recordings[0]["sfreq"], [row for row in significance if row["used"]]
    bands = (
        f"{b} ({_band(settings['band_edges'][b], sfreq) or 'unfiltered'})"
        for b in settings["bands"]
    )
    names = {
        "gaussian": "under a Gaussian model",
        "binned": f"from {settings['bins']} bins of {spoken(settings['binning'])}",
    }
    made = _span([row["surrogates"] for row in used])
    test = (
        f"{made} shuffles of the whole grid, pooled over triplets, with Bonferroni's correction"
        if settings["null_model"] == "shuffle"
        else f"{made} circular shifts of each channel, corrected by the maximum statistic"
    )
    return (
        "Following Erramuzpe et al. (2015), we computed the interaction information of every "
        f"electrode triplet in {len({row['subject'] for row in recordings})} subjects. "
        f"{preparation(settings, recordings)} Interaction information was estimated "
        f"{listed(names[name] for name in settings['estimators'])}, in {listed(bands)}, and "
        f"averaged over {_span([row['windows'] for row in used])} non-overlapping windows of "
        f"{settings['window']:,} samples. Significance at a family-wise {settings['alpha']:g}, "
        f"split over both tails, came from {test}. An electrode's redundancy and synergy are the "
        "sums over its significant positive and negative triplets."
    )


def networks(settings: Settings, recordings: Sequence[Row], power_bands: Sequence[str]) -> str:
    names = {
        "pli": "the phase lag index",
        "smi": (
            "normalised symbolic mutual information (Ragwitz embedding; one neural-gas codebook "
            f"per channel pair, with a distortion under {settings['max_distortion']:.0%} or "
            f"{settings['max_symbols']} symbols)"
        ),
    }
    bands = (
        "{} ({:g}–{:g} Hz)".format(band, *settings["band_edges"][band])
        for band in settings["bands"]
    )
    return (
        f"Following Dimitriadis et al., we built a graph for each of {len(recordings)} subjects "
        f"from {_span([round(row['samples'] / row['sfreq'], 1) for row in recordings])} s of "
        f"{len(recordings[0]['channels'].split(', '))} channels. "
        f"{preparation(settings, recordings)} Edges were "
        f"{listed(names[method] for method in settings['methods'])}, in {listed(bands)}. Graphs "
        "were filtered by orthogonal minimal spanning trees and by a single tree, and compared "
        "by graph diffusion distance. Groups were tested by PERMANOVA with "
        f"{settings['permutations']:,} permutations, Holm-corrected over methods, bands and "
        f"filters. Subjects were also classified from relative power in {listed(power_bands)}, by "
        f"leave-one-out cross-validation with up to {settings['max_features']} features selected "
        "by MCFS inside each fold; the nested estimate also chose their number inside each fold, "
        f"and is the mean of {settings['runs']} runs."
    )
