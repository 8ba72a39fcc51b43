"""The Methods text of the networks study, from its settings and published tables."""

from collections.abc import Iterator

import pandas as pd

from eeginfo.core.names import join_and
from eeginfo.inference.comparison import comparisons_of
from eeginfo.inference.methods_text import effect_sentences, family_sentences, permutation_sentences
from eeginfo.planning.methods_text import preparation_text
from eeginfo.publishing.report_elements import counted, exact_percent, span
from eeginfo.stats.verdicts import LEVEL, permutations_for_ranks
from eeginfo.studies.networks.families import FAMILIES, permutations_used
from eeginfo.studies.networks.outline import Outline
from eeginfo.studies.networks.settings import NetworksSettings
from eeginfo.studies.networks.terms import band_range, method_label, method_name

SPECTRAL = "from the cross-spectra of 2 s Hann windows, averaged over the band's frequencies"
# How a measure of pairs is taken in a band. Any other is computed on the band-passed signals.
IN_BAND = {
    "coherence": SPECTRAL,
    "dwpli": SPECTRAL,
    "envelope_correlation": "from the analytic signals after a Butterworth band-pass of order 4",
    "wsmi": (
        "from patterns of three samples of the band-passed signals, at the longest delay whose "
        "low-pass keeps the band"
    ),
}


def graphs_text(outline: Outline, recordings: pd.DataFrame) -> str:
    """Describe the data and how their graphs were built."""
    settings, cases = outline.settings, outline.cases
    methods = (_method_phrase(method, outline) for method in cases.methods)
    bands = (f"{band} ({band_range(band, cases)})" for band in cases.bands)
    seconds = (recordings["samples"] / recordings["sfreq"]).round(1)
    subjects = counted(recordings["subject"].nunique(), "subject")
    analysed = f"We analysed {subjects}"
    if len(outline.factors.conditions) > 1:
        analysed = f"We analysed {len(recordings):,} recordings of {subjects}"
    negative = ""
    if cases.user_defined or {"dwpli", "wsmi"} & set(cases.methods):
        negative = " Any edge with a negative weight joined no tree."
    return (
        f"{analysed}, with one unbroken stretch of {span(seconds)} s and "
        f"{len(recordings['channels'].iloc[0].split(', '))} channels from each. "
        f"{preparation_text(settings, recordings)} We built graphs in {join_and(bands)}, with the "
        f"channels as nodes. The edges' weights were {join_and(methods)}. The mean strength was "
        "that of the full graph. Following Dimitriadis et al., graphs were filtered by orthogonal "
        "minimal spanning trees (OMST) and by a single tree (MST), and each filtered graph gave "
        f"its diameter, mean eccentricity, radius and global efficiency.{negative}"
    )


def _method_phrase(method: str, outline: Outline) -> str:
    """Name a method in full, with its label and how it was computed."""
    symbols = outline.settings.symbolisation
    details = IN_BAND | {
        "pli": "from the Hilbert phases of the band-passed signals",
        "smi": (
            "normalised, with Ragwitz embedding and one neural-gas codebook per channel pair, of "
            f"a distortion under {exact_percent(symbols.max_distortion)} or else "
            f"{symbols.max_symbols} symbols"
        ),
    }
    if method in outline.user_defined:
        return f"{method_label(method, outline.cases)} (a user-defined measure of pairs)"
    detail = details.get(method, "from the band-passed signals")
    return f"{method_name(method, outline.cases)} ({method_label(method, outline.cases)}; {detail})"


def tests_sentences(outline: Outline, *tables: pd.DataFrame) -> Iterator[str]:
    """Describe the tests that ran, given verdicts.tsv and edge_effects.tsv."""
    settings, comparisons = outline.settings, comparisons_of(outline.factors)
    rows = pd.concat(
        [
            table.assign(ranked_from=permutations_for_ranks(len(table), LEVEL / FAMILIES))
            for table in tables
        ],
        ignore_index=True,
    )
    kinds = ["kind", "n_first", "n_second", "adjusted_for", "ranked_from"]
    tested = rows.dropna(subset="p").drop_duplicates(kinds)
    if tested.empty:
        yield "No comparison could be tested."
        return
    titles = "; ".join(comparison.title for comparison in comparisons)
    yield (
        "Each edge, the mean strength and each graph metric was tested in each method, band and "
        f"comparison ({titles})."
    )
    yield from permutation_sentences(tested, outline.factors.covariates, tested["ranked_from"])
    yield (
        f"There were {permutations_used(settings.permutations):,} random permutations or, where "
        "they could be enumerated, all."
    )
    yield from effect_sentences(tested, 1 - LEVEL)
    yield (
        "For the network-based statistic (Zalesky et al. 2010), the edges whose statistic passed "
        f"|z| = {settings.nbs_threshold:g} were joined into connected components, for each sign "
        "apart. A component's number of edges was compared with that of the largest component in "
        "each permutation, so its p-value concerns the component and none of its edges, and it "
        "has no effect size."
    )
    yield (
        f"The family-wise error rate of {LEVEL} was split equally among {FAMILIES} families: the "
        "graph measures, the single edges and the components. Each spanned all methods, bands and "
        "comparisons. Measures and edges were corrected by the step-down maximum statistic "
        "(Westfall and Young 1993), and components by each permutation's smallest p-value. The "
        f"reported p-values are those corrected within a family, multiplied by {FAMILIES}."
    )
    yield from family_sentences(tested, LEVEL / FAMILIES)


def paper_text(settings: NetworksSettings, power_bands: list[str]) -> str:
    """Describe the paper's tests of the groups, and its classification."""
    classification = settings.classification
    conditions = ", conditions" if len(settings.conditions or []) > 1 else ""
    return (
        "As further analyses, without covariates, the filtered graphs were compared by graph "
        f"diffusion distance, and groups were tested by PERMANOVA with {settings.permutations:,} "
        f"permutations, Holm-corrected over methods, bands{conditions} and filters. Subjects were "
        f"also classified from relative power in {join_and(power_bands)}, by leave-one-out "
        f"cross-validation with up to {classification.max_features} features chosen by "
        "multi-cluster feature selection (MCFS) inside each fold; the nested estimate also chose "
        f"their number inside each fold, and is the mean of {counted(classification.runs, 'run')}."
    )
