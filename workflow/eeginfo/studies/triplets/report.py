"""The triplets study's section of the report."""

from pathlib import Path

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.planning.methods_text import band_text, preparation_text
from eeginfo.publishing.report_elements import Section, counted, make_picture, make_table, span
from eeginfo.publishing.tsv import read_table, where
from eeginfo.studies.triplets import findings
from eeginfo.studies.triplets.settings import CORNER_ALLOWANCE, Outline, TripletsSettings

CAPTIONS = {
    1: "II with one electrode held fixed, and that electrode's mutual information with the others.",
    2: "Redundancy, synergy, entropy and local synchronisation of each electrode.",
    3: "II in each band, with one electrode held fixed.",
    4: "Redundancy and synergy in each band.",
    5: "All subjects side by side.",
    6: "The estimators side by side.",
}
RESECTION_METHOD = (
    "Redundancy and local synchronisation were divided by what distances on the grid alone would "
    "give, and these ratios were tested for being higher in the resection by Moran spectral "
    f"randomisation, with p multiplied by {CORNER_ALLOWANCE:g}."
)
RESECTION_COLUMNS = [
    *("subject", "outcome", "band", "estimator", "r_total", "s_total", "r_in", "r_out", "s_in"),
    *("s_out", "auc_r", "auc_r_position", "auc_r_adjusted", "p_r"),
    *("auc_lsi", "auc_lsi_position", "auc_lsi_adjusted", "p_lsi", "note"),
]


def triplets_section(results: Path, outline: Outline) -> Section:
    settings = outline.settings
    out = results / "triplets"
    by_subject = {
        subject: read_table(out / folder / "significance.tsv")
        for subject, folder in outline.folders.items()
    }
    analysed = {subject: table for subject, table in by_subject.items() if len(table)}
    significance = pd.concat(analysed, names=["subject"]).reset_index("subject")
    resection = read_table(out / "resection.tsv")

    section = Section("Triplets: redundancy and synergy", settings.simulated)
    main_case = {"band": settings.bands[0], "estimator": settings.analysis.estimators[0]}
    for _, row in where(resection, **main_case).iterrows():
        section.findings.append(
            findings.subject_finding(row, where(analysed[row["subject"]], **main_case))
        )
    section.brief = findings.brief_finding(where(significance, **main_case, null_model="blocks"))
    section.findings += findings.dropped_finding([s for s in by_subject if s not in analysed])
    section.findings.append(findings.NULL_MODELS_EXPLAINED)
    section.findings.append("This is a research tool, and no basis for surgery.")
    basis = f"Significance, R and S are those of the {settings.analysis.null_model} test."
    section.pictures = [
        make_picture(f"{text} {basis}", results, f"triplets/figures/figure_{n}.png")
        for n, text in CAPTIONS.items()
    ]
    section.tables = [
        make_table(
            "Triplets that pass each test.", "triplets/<subject>/significance.tsv", significance
        ),
        make_table(
            "Inside and outside the resection. Each p is for the adjusted AUC, and uncorrected.",
            "triplets/resection.tsv",
            resection[RESECTION_COLUMNS],
        ),
    ]
    section.methods = methods_text(settings, read_table(out / "recordings.tsv"), significance)
    if resection["auc_r"].notna().any():
        section.methods += f" {RESECTION_METHOD}"
    return section


def methods_text(
    settings: TripletsSettings, recordings: pd.DataFrame, significance: pd.DataFrame
) -> str:
    analysis = settings.analysis
    sfreq = recordings["sfreq"].iloc[0]
    used = where(significance, used=True)
    bands = (
        f"{band} ({band_text(settings.band_edges[band], sfreq) or 'unfiltered'})"
        for band in settings.bands
    )
    estimators = {
        "gaussian": "under a Gaussian model",
        "binned": f"from {analysis.bins} bins of {spaced(analysis.binning)}",
    }
    surrogates = {
        "shuffle": "shuffles of the whole grid, pooled over triplets, with Bonferroni's correction",
        "shift": "circular shifts of each channel, corrected by the maximum statistic",
    }
    test = "that test"
    if analysis.null_model in surrogates:
        test = f"a test of independence, from {span(used['surrogates'])} "
        test += surrogates[analysis.null_model]
    windows = "window" if used["windows"].max() == 1 else "non-overlapping windows"
    return (
        "Following Erramuzpe et al. (2015), we computed the interaction information of every "
        f"electrode triplet in {counted(recordings['subject'].nunique(), 'subject')}. "
        f"{preparation_text(settings, recordings)} Interaction information was estimated "
        f"{join_and(estimators[name] for name in analysis.estimators)}, in {join_and(bands)}, and "
        f"averaged over {span(used['windows'])} {windows} of {settings.window:,} samples. It was "
        "tested against zero by a bias-corrected jackknife over "
        f"{span(where(significance, null_model='blocks')['draws'])} blocks of time, with a "
        "weighted Bonferroni correction. An electrode's redundancy and synergy are the sums over "
        f"its positive and negative triplets that passed {test}. Tests were two-sided, at a "
        f"family-wise {analysis.alpha:g} within each subject, band and estimator."
    )
