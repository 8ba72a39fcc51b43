"""The networks' section."""

from itertools import product
from pathlib import Path

import pandas as pd

from eeginfo.cleaning.steps import Steps
from eeginfo.core.names import listed
from eeginfo.networks import CLASSIFIER_NAMES
from eeginfo.networks.settings import NetworksSettings
from eeginfo.planning.methods import preparation_text
from eeginfo.publishing.parts import Section, make_picture, make_table, number, p_text, span
from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.cleaned.report import add_cleaning

TABLES = {
    "separation": "Group tests on the diffusion distances.",
    "classification": "Classification from relative power.",
    "split_half": "Graph metrics in two halves of each group.",
}
MAIN_CAPTIONS = {
    "figure_s2": "Graph metrics in two halves of each group.",
    "figure_s3": "OMST beside a single spanning tree.",
    "figure_graphs": "Each group's mean graph.",
}


def networks_section(results: Path, settings: NetworksSettings) -> Section:
    section, out = Section("Networks: group differences", settings.simulated), results / "networks"
    tables = {name: read_table(out / f"{name}.tsv") for name in TABLES}
    overall = where(tables["separation"], subset="all", pairwise=False, filter="omst")
    classified = where(tables["classification"], groups=overall["groups"].iloc[0])
    section.findings = [*_separation(overall), _classification(classified)]

    for method, band in product(settings.methods, settings.bands):
        caption = f"Distances between subjects, and their MDS: {method.upper()}, {band}."
        section.pictures.append(
            make_picture(caption, results, f"networks/{method}/{band}/figures/figure_s1.png")
        )
    section.pictures += [
        make_picture(text, results, f"networks/figures/{name}.png")
        for name, text in MAIN_CAPTIONS.items()
    ]
    section.tables = [
        make_table(text, f"networks/{name}.tsv", tables[name]) for name, text in TABLES.items()
    ]
    bands = [part.split()[0] for part in classified["features_per_band"].iloc[0].split(", ")]
    section.methods = _methods(settings, read_table(out / "recordings.tsv"), bands)
    add_cleaning(section, results, "networks", Steps.of(settings.cleaning))
    return section


def _separation(tests: pd.DataFrame) -> list[str]:
    sentences = []
    for row in tests.itertuples():
        verdict = "the groups differ" if row.p_holm <= 0.05 else "no group difference is shown"
        sentences.append(
            f"{row.method.upper()}, {row.band}, OMST: {verdict} (PERMANOVA, Holm "
            f"{p_text(row.p_holm)}; R² = {number(row.r_squared)}). The nearest neighbour is of "
            f"the same group for {row.nn_accuracy:.0%} of {row.n} subjects, against "
            f"{row.nn_chance:.0%} by chance."
        )
    return sentences


def _classification(rows: pd.DataFrame) -> str:
    def accuracies(protocol: str) -> str:
        own = where(rows, protocol=protocol).itertuples()
        return listed(f"{row.accuracy:.0%} ({CLASSIFIER_NAMES[row.classifier]})" for row in own)

    first = rows.iloc[0]
    return (
        f"Relative power classifies {first['groups']} with a nested accuracy of "
        f"{accuracies('nested')}. Always naming the largest group gives {first['chance']:.0%}. "
        f"The paper's optimistic protocol gives {accuracies('paper')}."
    )


def _methods(settings: NetworksSettings, recordings: pd.DataFrame, power_bands: list[str]) -> str:
    symbols, classification = settings.symbolisation, settings.classification
    names = {
        "pli": "the phase lag index",
        "smi": (
            "normalised symbolic mutual information (Ragwitz embedding; one neural-gas codebook "
            f"per channel pair, with a distortion under {symbols.max_distortion:.0%} or "
            f"{symbols.max_symbols} symbols)"
        ),
    }
    edges = settings.edges(settings.bands)
    bands = (f"{band} ({low:g}–{high:g} Hz)" for band, (low, high) in edges.items())
    seconds = (recordings["samples"] / recordings["sfreq"]).round(1)
    return (
        f"Following Dimitriadis et al., we built a graph for each of {len(recordings)} subjects "
        f"from {span(seconds)} s of {len(recordings['channels'].iloc[0].split(', '))} channels. "
        f"{preparation_text(settings, recordings)} Edges were "
        f"{listed(names[method] for method in settings.methods)}, in {listed(bands)}. Graphs "
        "were filtered by orthogonal minimal spanning trees and by a single tree, and compared "
        "by graph diffusion distance. Groups were tested by PERMANOVA with "
        f"{settings.permutations:,} permutations, Holm-corrected over methods, bands and "
        f"filters. Subjects were also classified from relative power in {listed(power_bands)}, by "
        f"leave-one-out cross-validation with up to {classification.max_features} features "
        "selected by MCFS inside each fold; the nested estimate also chose their number inside "
        f"each fold, and is the mean of {classification.runs} runs."
    )
