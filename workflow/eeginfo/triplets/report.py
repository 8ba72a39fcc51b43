"""The triplets' section."""

import math
from pathlib import Path

import pandas as pd

from eeginfo.core.names import listed, spoken
from eeginfo.planning.methods import band_text, preparation_text
from eeginfo.publishing.parts import Section, make_picture, make_table, number, p_text, span
from eeginfo.publishing.tsv import read_table, where
from eeginfo.triplets.settings import Outline, TripletsSettings

CAPTIONS = {
    1: "II with one electrode held fixed, and that electrode's mutual information with the others.",
    2: "Redundancy, synergy, entropy and local synchronisation of each electrode.",
    3: "II in each band, with one electrode held fixed.",
    4: "Redundancy and synergy in each band.",
    5: "All subjects side by side.",
    6: "The estimators side by side.",
}
RESECTION_COLUMNS = [
    *("subject", "outcome", "band", "estimator", "r_total", "s_total", "r_in", "r_out", "s_in"),
    *("s_out", "auc_r", "p_r", "auc_lsi", "p_lsi", "note"),
]


def triplets_section(results: Path, outline: Outline) -> Section:
    settings, out = outline.settings, results / "triplets"
    by_subject = {
        subject: read_table(out / folder / "significance.tsv")
        for subject, folder in outline.folders.items()
    }
    analysed = {subject: table for subject, table in by_subject.items() if len(table)}
    significance = pd.concat(analysed, names=["subject"]).reset_index("subject")
    resection = read_table(out / "resection.tsv")

    section = Section("Triplets: redundancy and synergy", settings.simulated)
    main = {"band": settings.bands[0], "estimator": settings.analysis.estimators[0]}
    for _, row in where(resection, **main).iterrows():
        section.findings.append(_finding(row, where(analysed[row["subject"]], **main)))
    section.findings.append("This is a research tool, and no basis for surgery.")
    section.pictures = [
        make_picture(text, results, f"triplets/figures/figure_{n}.png")
        for n, text in CAPTIONS.items()
    ]
    section.tables = [
        make_table(
            "Triplets that pass each test.", "triplets/<subject>/significance.tsv", significance
        ),
        make_table(
            "Inside and outside the resection.",
            "triplets/resection.tsv",
            resection[RESECTION_COLUMNS],
        ),
    ]
    section.methods = _methods(settings, read_table(out / "recordings.tsv"), significance)
    return section


def _finding(resection: pd.Series, tests: pd.DataFrame) -> str:
    used = where(tests, used=True).iloc[0]
    case = ", ".join(filter(None, resection[["band", "estimator", "outcome"]]))
    text = (
        f"{resection['subject']} ({case}): of {used['triplets']:,} triplets, "
        f"{used['redundant']:,} are redundant and {used['synergetic']:,} synergetic by the "
        f"{used['null_model']} test"
    )
    for other in where(tests, used=False).itertuples():
        text += f"; {other.significant:,} pass the {other.null_model} test"
    if not math.isnan(resection["auc_r"]):
        text += (
            f". Redundancy marks the resection with an AUC of {number(resection['auc_r'])} "
            f"({p_text(resection['p_r'])}), against {number(resection['auc_lsi'])} for local "
            "synchronisation"
        )
    return f"{text}."


def _methods(
    settings: TripletsSettings, recordings: pd.DataFrame, significance: pd.DataFrame
) -> str:
    analysis, sfreq = settings.analysis, recordings["sfreq"].iloc[0]
    used = where(significance, used=True)
    bands = (
        f"{band} ({band_text(settings.band_edges[band], sfreq) or 'unfiltered'})"
        for band in settings.bands
    )
    estimators = {
        "gaussian": "under a Gaussian model",
        "binned": f"from {analysis.bins} bins of {spoken(analysis.binning)}",
    }
    tests = {
        "shuffle": "shuffles of the whole grid, pooled over triplets, with Bonferroni's correction",
        "shift": "circular shifts of each channel, corrected by the maximum statistic",
    }
    return (
        "Following Erramuzpe et al. (2015), we computed the interaction information of every "
        f"electrode triplet in {recordings['subject'].nunique()} subjects. "
        f"{preparation_text(settings, recordings)} Interaction information was estimated "
        f"{listed(estimators[name] for name in analysis.estimators)}, in {listed(bands)}, and "
        f"averaged over {span(used['windows'])} non-overlapping windows of {settings.window:,} "
        f"samples. Significance at a family-wise {analysis.alpha:g}, split over both tails, came "
        f"from {span(used['surrogates'])} {tests[analysis.null_model]}. An electrode's redundancy "
        "and synergy are the sums over its significant positive and negative triplets."
    )
