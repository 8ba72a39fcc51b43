"""The triplets study's section of the report, and its warning about the null model."""

import math
from pathlib import Path

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.core.notices import Notice
from eeginfo.planning.decisions_report import add_decisions
from eeginfo.planning.methods_text import band_text, preparation_text
from eeginfo.publishing.report_elements import (
    Section,
    counted,
    make_picture,
    make_table,
    number,
    p_text,
    span,
)
from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.cleaning.report import add_cleaning
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.triplets.resection import NO_LABELS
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
NULL_MODELS_EXPLAINED = (
    "Only the blocks test asks whether a triplet's interaction information differs from zero. The "
    "shift test asks whether its three channels are independent, so a correlated pair with any "
    "third contact can pass. The shuffle test asks that too, and also takes each sample to be "
    "independent of the last, so filtered noise can pass."
)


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
        section.findings.append(subject_finding(row, where(analysed[row["subject"]], **main_case)))
    section.brief = [_brief_finding(where(significance, **main_case, null_model="blocks"))]
    section.findings += dropped_finding([s for s in by_subject if s not in analysed])
    section.findings.append(NULL_MODELS_EXPLAINED)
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
    add_cleaning(section, results, "triplets", settings.steps)
    add_decisions(section, results, "triplets", pd.DataFrame({"group": [""]}))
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


def subject_finding(resection: pd.Series, tests: pd.DataFrame) -> str:
    """Describe one subject's results in one band and estimator.

    `resection` is their row of `resection.tsv`, and `tests` their rows of `significance.tsv`.
    """
    case = ", ".join(filter(None, resection[["band", "estimator", "outcome"]]))
    blocks = where(tests, null_model="blocks").iloc[0]
    used = where(tests, used=True).iloc[0]
    sentences = [
        f"{resection['subject']} ({case}): of {counted(blocks['triplets'], 'triplet')}, the blocks "
        f"test finds {blocks['redundant']:,} redundant and {blocks['synergetic']:,} synergetic."
    ]
    surrogate_tests = tests[tests["null_model"] != "blocks"]
    if len(surrogate_tests):
        passes = (
            f"{t.null_model} test passes {t.significant:,}" for t in surrogate_tests.itertuples()
        )
        sentences.append(f"The {' and the '.join(passes)}.")
    sentences.append(f"R, S and the maps rest on the {used['null_model']} test.")
    return " ".join([*sentences, *_resection_sentences(resection)])


def _resection_sentences(row: pd.Series) -> list[str]:
    if math.isnan(row["auc_r"]):
        return [] if row["note"] == NO_LABELS else [f"There is no comparison: {row['note']}."]
    redundancy = "R is zero everywhere, so it says nothing about the resection."
    if row["r_total"] > 0:
        redundancy = _auc_sentence("R", "r", row)
    if math.isnan(row["auc_lsi"]):
        return [redundancy]
    return [redundancy, _auc_sentence("Local synchronisation", "lsi", row)]


def _auc_sentence(name: str, key: str, row: pd.Series) -> str:
    p, adjusted = row[f"p_{key}"], row[f"auc_{key}_adjusted"]
    verb = "is" if p <= LEVEL and adjusted > 0.5 else "is not shown to be"
    return (
        f"{name} {verb} higher in the resection than position explains: its AUC is "
        f"{number(row[f'auc_{key}'])}, that of position alone {number(row[f'auc_{key}_position'])} "
        f"and that of their ratio {number(adjusted)} (uncorrected {p_text(p)})."
    )


def dropped_finding(subjects: list[str]) -> list[str]:
    return [f"No window could be analysed for {join_and(subjects)}."] if subjects else []


def _brief_finding(blocks: pd.DataFrame) -> str:
    """Summarise the blocks test, given its row for each subject in one band and estimator."""
    case = ", ".join(blocks[["band", "estimator"]].iloc[0])
    each = "" if len(blocks) == 1 else f" in each of {len(blocks)} subjects"
    return (
        f"Triplets ({case}): the blocks test finds {span(blocks['redundant'])} redundant and "
        f"{span(blocks['synergetic'])} synergetic{each}."
    )


def null_model_warnings(subject: str, significance: pd.DataFrame) -> list[Notice]:
    """Warn if the test behind R and S passes over twice as many triplets as the blocks test."""
    used = where(significance, used=True)
    passed = used["significant"].sum()
    passed_blocks = where(significance, null_model="blocks")["significant"].sum()
    if passed <= 2 * passed_blocks:
        return []
    cause = (
        f"over all bands and estimators, the {used['null_model'].iloc[0]} test passes {passed:,} "
        f"of the triplets and the blocks test {passed_blocks:,}. Only the latter asks whether "
        "II is zero"
    )
    fix = "`null_model: blocks` bases R, S and the maps on it"
    return [Notice("null_model", cause, fix, (subject,))]
