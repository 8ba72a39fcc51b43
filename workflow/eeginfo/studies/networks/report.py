"""The networks study's section of the report."""

from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from eeginfo.core.names import join_and
from eeginfo.planning.decisions_report import add_decisions
from eeginfo.planning.methods_text import preparation_text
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
from eeginfo.recordings.cleaning_settings import CleaningSettings
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.networks import CLASSIFIER_NAMES
from eeginfo.studies.networks.settings import NetworksSettings

# An accuracy is a mean over runs, so it can exceed an equal chance level by rounding error.
ROUNDING = 1e-9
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
    section = Section("Networks: group differences", settings.simulated)
    folder = results / "networks"
    tables = {name: read_table(folder / f"{name}.tsv") for name in TABLES}
    holm_family = where(tables["separation"], subset="all", pairwise=False)
    omst_tests = where(holm_family, filter="omst")
    classified = where(tables["classification"], groups=omst_tests["groups"].iloc[0])
    smallest_p = len(holm_family) / (1 + settings.permutations)
    section.findings = separation_findings(omst_tests, smallest_p)
    section.brief = [
        f"Networks, {_permanova_sentence(test, smallest_p)}" for test in omst_tests.itertuples()
    ]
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
    section.methods = methods_text(settings, read_table(folder / "recordings.tsv"), bands)
    add_cleaning(section, results, "networks", CleaningSettings.of(settings.cleaning))
    add_decisions(section, results, "networks", read_table(folder / "subjects.tsv")[["group"]])
    return section


def separation_findings(tests: pd.DataFrame, smallest_p: float) -> list[str]:
    """Describe each row of `separation.tsv`: its PERMANOVA and its nearest-neighbour accuracy.

    `smallest_p` is the smallest corrected p-value that the number of permutations allows.
    """
    return [
        f"{_permanova_sentence(test, smallest_p)} The nearest neighbour is of the same group for "
        f"{percent(test.nn_accuracy)} of {test.n} subjects, against {percent(test.nn_chance)} by "
        f"chance (Holm {p_text(test.nn_p_holm)})."
        for test in tests.itertuples()
    ]


def _permanova_sentence(test: Any, smallest_p: float) -> str:
    if test.p_holm <= LEVEL:
        verdict = "the groups differ in location or spread"
    elif smallest_p > LEVEL:
        verdict = "there are too few permutations to show any difference"
    else:
        verdict = "no group difference is shown"
    return (
        f"{test.method.upper()}, {test.band}, OMST: {verdict} (PERMANOVA, Holm "
        f"{p_text(test.p_holm)}; R² = {number(test.r_squared)})."
    )


def classification_finding(rows: pd.DataFrame) -> str:
    """Describe the rows of `classification.tsv` for one set of groups."""

    def accuracies(protocol: str) -> str:
        classifiers = where(rows, protocol=protocol).itertuples()
        return join_and(
            f"{percent(row.accuracy)} ({CLASSIFIER_NAMES[row.classifier]})" for row in classifiers
        )

    first = rows.iloc[0]
    beats_chance = where(rows, protocol="nested")["accuracy"].max() > first["chance"] + ROUNDING
    verdict = "the gain over that is not tested" if beats_chance else "no classifier does better"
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
    method_names = {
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
        f"{join_and(method_names[method] for method in settings.methods)}, in {join_and(bands)}. "
        "Graphs were filtered by orthogonal minimal spanning trees and by a single tree, and "
        "compared by graph diffusion distance. Groups were tested by PERMANOVA with "
        f"{settings.permutations:,} permutations, Holm-corrected over methods, bands and "
        f"filters. Subjects were also classified from relative power in {join_and(power_bands)}, "
        f"by leave-one-out cross-validation with up to {classification.max_features} features "
        "selected by MCFS inside each fold; the nested estimate also chose their number inside "
        f"each fold, and is the mean of {counted(classification.runs, 'run')}."
    )
