"""The networks' section."""

from itertools import product
from pathlib import Path

import pandas as pd

from eeginfo.core.names import listed
from eeginfo.planning.methods import preparation_text
from eeginfo.publishing.report_elements import (
    Section,
    counted,
    exact_percent,
    make_picture,
    make_table,
    number,
    p_text,
    percent,
    span,
)
from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.cleaning.report import add_cleaning
from eeginfo.recordings.cleaning_settings import Steps
from eeginfo.studies.networks import CLASSIFIER_NAMES
from eeginfo.studies.networks.settings import NetworksSettings

LEVEL, ROUNDING = 0.05, 1e-9
TABLES = {
    "separation": "Group tests on the diffusion distances.",
    "classification": "Classification from relative power.",
    "split_half": "Graph metrics in two halves of each group. The p-values are uncorrected.",
}
MAIN_CAPTIONS = {
    "figure_s2": "Graph metrics in two halves of each group.",
    "figure_s3": "OMST beside a single spanning tree.",
    "figure_graphs": "Each group's mean graph.",
}


def networks_section(results: Path, settings: NetworksSettings) -> Section:
    section, out = Section("Networks: group differences", settings.simulated), results / "networks"
    tables = {name: read_table(out / f"{name}.tsv") for name in TABLES}
    family = where(tables["separation"], subset="all", pairwise=False)
    overall = where(family, filter="omst")
    classified = where(tables["classification"], groups=overall["groups"].iloc[0])
    section.findings = separation_findings(overall, len(family) / (1 + settings.permutations))
    section.brief = [f"Networks, {text.partition(' The nearest')[0]}" for text in section.findings]
    section.findings.append(classification_finding(classified))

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
    section.methods = methods_text(settings, read_table(out / "recordings.tsv"), bands)
    add_cleaning(section, results, "networks", Steps.of(settings.cleaning))
    return section


def separation_findings(tests: pd.DataFrame, least_p: float) -> list[str]:
    """`least_p` is the smallest corrected p that the permutations can give."""
    sentences = []
    for row in tests.itertuples():
        verdict = "no group difference is shown"
        if row.p_holm <= LEVEL:
            verdict = "the groups differ in location or spread"
        elif least_p > LEVEL:
            verdict = "there are too few permutations to show any difference"
        sentences.append(
            f"{row.method.upper()}, {row.band}, OMST: {verdict} (PERMANOVA, Holm "
            f"{p_text(row.p_holm)}; R² = {number(row.r_squared)}). The nearest neighbour is of "
            f"the same group for {percent(row.nn_accuracy)} of {row.n} subjects, against "
            f"{percent(row.nn_chance)} by chance (Holm {p_text(row.nn_p_holm)})."
        )
    return sentences


def classification_finding(rows: pd.DataFrame) -> str:
    def accuracies(protocol: str) -> str:
        own = where(rows, protocol=protocol).itertuples()
        return listed(f"{percent(r.accuracy)} ({CLASSIFIER_NAMES[r.classifier]})" for r in own)

    first = rows.iloc[0]
    is_above = where(rows, protocol="nested")["accuracy"].max() > first["chance"] + ROUNDING
    verdict = "the gain over that is not tested" if is_above else "no classifier does better"
    return (
        f"Classifying {first['groups']} from relative power gives a nested accuracy of "
        f"{accuracies('nested')}. Always naming the largest group gives "
        f"{percent(first['chance'])}, and {verdict}. The paper's optimistic protocol gives "
        f"{accuracies('paper')}."
    )


def methods_text(
    settings: NetworksSettings, recordings: pd.DataFrame, power_bands: list[str]
) -> str:
    symbols, classification = settings.symbolisation, settings.classification
    names = {
        "pli": "the phase lag index",
        "smi": (
            "normalised symbolic mutual information (Ragwitz embedding; one neural-gas codebook "
            f"per channel pair, with a distortion under {exact_percent(symbols.max_distortion)} "
            f"or {symbols.max_symbols} symbols)"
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
        f"each fold, and is the mean of {counted(classification.runs, 'run')}."
    )
