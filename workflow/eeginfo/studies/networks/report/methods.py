"""The Methods text of the networks study, from its settings and published tables."""

from collections.abc import Iterator

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.inference.comparison import PAIRED, comparisons_of
from eeginfo.planning.methods_text import preparation_text
from eeginfo.publishing.report_elements import counted, exact_percent, span
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.networks.families import FAMILIES, permutations_used
from eeginfo.studies.networks.outline import Outline
from eeginfo.studies.networks.settings import NetworksSettings
from eeginfo.studies.networks.terms import band_range, method_label


def graphs_text(outline: Outline, recordings: pd.DataFrame) -> str:
    """Describe the data and how their graphs were built."""
    settings, cases = outline.settings, outline.cases
    symbols = settings.symbolisation
    described = {
        "pli": "the phase lag index (PLI)",
        "smi": (
            "normalised symbolic mutual information (SMI; Ragwitz embedding; one neural-gas "
            "codebook per channel pair, with a distortion under "
            f"{exact_percent(symbols.max_distortion)} or {symbols.max_symbols} symbols)"
        ),
    }
    methods = (described.get(method) or method_label(method, cases) for method in cases.methods)
    bands = (f"{band} ({band_range(band, cases)})" for band in cases.bands)
    seconds = (recordings["samples"] / recordings["sfreq"]).round(1)
    subjects = f"each of {recordings['subject'].nunique()} subjects"
    if len(outline.factors.conditions) > 1:
        subjects += (
            f" in each condition that they had ({len(recordings)} graphs per method and band),"
        )
    return (
        f"We built a graph for {subjects} from {span(seconds)} s of "
        f"{len(recordings['channels'].iloc[0].split(', '))} channels. "
        f"{preparation_text(settings, recordings)} Edges were {join_and(methods)}, in "
        f"{join_and(bands)}. The mean strength was that of the full graph. Following Dimitriadis "
        "et al., graphs were filtered by orthogonal minimal spanning trees (OMST) and by a single "
        "tree (MST), and each filtered graph gave its diameter, mean eccentricity, radius and "
        "global efficiency."
    )


def tests_sentences(outline: Outline, verdicts: pd.DataFrame) -> Iterator[str]:
    """Describe the tests behind the verdicts, given verdicts.tsv."""
    settings, comparisons = outline.settings, comparisons_of(outline.factors)
    titles = "; ".join(comparison.title for comparison in comparisons)
    yield (
        "Each edge, the mean strength and each graph metric was tested for each method, band and "
        f"comparison ({titles}) by a two-sided permutation test, with "
        f"{permutations_used(settings.permutations):,} random permutations or, where they could be "
        "enumerated, all. It used normal scores or, in very small samples, the values themselves."
    )
    is_paired = [comparison.kind == PAIRED for comparison in comparisons]
    if verdicts["adjusted_for"].ne("").any():
        changing = "; paired differences only for those that changed" if any(is_paired) else ""
        names = join_and(map(spaced, outline.factors.covariates))
        yield f"The values were adjusted by least squares for the covariates ({names}){changing}."
    yield (
        "For the network-based statistic (Zalesky et al. 2010), the edges whose statistic passed "
        f"z = {settings.nbs_threshold:g} were joined into connected components, for each sign "
        "apart. A component's number of edges was compared with that of the largest component in "
        "each permutation, so its p-value concerns the component and none of its edges."
    )
    yield (
        f"The family-wise error rate of {LEVEL} was split equally among {FAMILIES} families: the "
        "graph measures, the single edges and the components. Each spanned all methods, bands and "
        "comparisons. Measures and edges were corrected by the step-down maximum statistic "
        f"(Westfall and Young 1993). Corrected p-values were multiplied by {FAMILIES}, so that "
        f"they compare with {LEVEL}."
    )
    effects = dict.fromkeys("Cohen's d_z" if paired else "Hedges' g" for paired in is_paired)
    yield (
        f"The effect size is {' or '.join(effects)}, with an uncorrected 95% noncentral t interval."
    )


def paper_text(settings: NetworksSettings, power_bands: list[str]) -> str:
    """Describe the paper's tests of the groups, and its classification."""
    classification = settings.classification
    return (
        "As further analyses, without covariates, the filtered graphs were compared by graph "
        f"diffusion distance, and groups were tested by PERMANOVA with {settings.permutations:,} "
        "permutations, Holm-corrected over methods, bands and filters. Subjects were also "
        f"classified from relative power in {join_and(power_bands)}, by leave-one-out "
        f"cross-validation with up to {classification.max_features} features chosen by "
        "multi-cluster feature selection (MCFS) inside each fold; the nested estimate also chose "
        f"their number inside each fold, and is the mean of {counted(classification.runs, 'run')}."
    )
