"""The triplets' Methods, the sentences on the paper's tests, and the warning about them."""

import math

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.core.notices import Notice
from eeginfo.planning.methods_text import band_text, preparation_text
from eeginfo.publishing.report_elements import counted, number, p_text, span
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.triplets.resection import NO_LABELS
from eeginfo.studies.triplets.settings import CORNER_ALLOWANCE, ESTIMATOR_NAMES, TripletsSettings

RESECTION_METHOD = (
    "Among the contacts of a grid, redundancy and local synchronisation were divided by what their "
    "distances alone would give. These ratios were tested for being higher in the resection by "
    "Moran spectral "
    f"randomisation, with p multiplied by {CORNER_ALLOWANCE:g}."
)
LSI_METHOD = (
    "The local synchronisation index of a contact on a grid is its mean absolute correlation with "
    "its up to eight neighbours."
)
NULL_MODELS_EXPLAINED = (
    "Only the blocks test asks whether a triplet's interaction information differs from zero. The "
    "shift test asks whether its three channels are independent, so a correlated pair with any "
    "third contact can pass. The shuffle test asks that too, and also takes each sample to be "
    "independent of the last, so filtered noise can pass."
)


def methods_text(
    settings: TripletsSettings,
    recordings: pd.DataFrame,
    significance: pd.DataFrame,
    contacts: pd.DataFrame,
) -> str:
    """Describe the analysis of each state. `contacts` has a row for each subject and contact."""
    analysis = settings.analysis
    sfreq = recordings["sfreq"].iloc[0]
    used = where(significance, used=True)
    filters = {band: band_text(settings.band_edges[band], sfreq) for band in settings.bands}
    bands = (f"{band} ({applied or 'no further filter'})" for band, applied in filters.items())
    has_filter = any(filters.values()) or bool(band_text(settings.passband, sfreq))
    estimators = {
        "gaussian": "under a Gaussian model",
        "binned": f"from {analysis.bins} bins of {spaced(analysis.binning)}",
    }
    surrogates = {
        "shuffle": "shuffles of all contacts, pooled over triplets, with Bonferroni's correction",
        "shift": "circular shifts of each channel, corrected by the maximum statistic",
    }
    test = "that test"
    if analysis.null_model in surrogates:
        test = f"a test of independence, from {span(used['surrogates'])} "
        test += surrogates[analysis.null_model]
    windows = "window" if used["windows"].max() == 1 else "non-overlapping windows"
    unit = "subject, state" if settings.compares_states else "subject"
    reference = "" if settings.reference else " The reference was left as recorded."
    return (
        "Following Erramuzpe et al. (2015), we computed the interaction information of every "
        f"triplet of {_contacts_text(settings, contacts)} "
        f"{preparation_text(settings, recordings, has_filter)}{reference} "
        "Interaction information was estimated "
        f"{join_and(estimators[name] for name in analysis.estimators)}, in {join_and(bands)}, and "
        f"averaged over {span(used['windows'])} {windows} of {settings.window:,} samples. It was "
        "tested against zero by a bias-corrected jackknife over "
        f"{span(where(significance, null_model='blocks')['draws'])} blocks of time, with a "
        "weighted Bonferroni correction. A contact's redundancy and synergy are the sums over "
        f"its positive and negative triplets that passed {test}. Tests of triplets were two-sided, "
        f"at a family-wise error rate of {analysis.alpha:g} within each {unit}, band and estimator."
    )


def _contacts_text(settings: TripletsSettings, contacts: pd.DataFrame) -> str:
    """Finish a sentence with the numbers of contacts and subjects, and say where they came from."""
    sizes = contacts.groupby("subject").size()
    each = "each of " if len(sizes) > 1 else ""
    text = f"{span(sizes)} contacts in {each}{counted(len(sizes), 'subject')}."
    if not (settings.electrodes or settings.simulated):
        text += " The contacts were those that BIDS lists as intracranial in all of a subject's "
        text += "files, without bad ones."
    return text


def other_tests_finding(tests: pd.DataFrame) -> str:
    """Count what each test passes, given one subject's rows of significance.tsv in one case."""
    blocks = where(tests, null_model="blocks").iloc[0]
    passes = (f"the {t.null_model} test passes {t.significant:,}" for t in tests.itertuples())
    return f"{_heading(blocks)}: of {counted(blocks['triplets'], 'triplet')}, {join_and(passes)}."


def resection_finding(row: pd.Series) -> list[str]:
    """Describe a row of resection.tsv. Nothing is said of a subject without labels."""
    sentences = _resection_sentences(row)
    return [f"{_heading(row)}: {' '.join(sentences)}"] if sentences else []


def _heading(row: pd.Series) -> str:
    estimator = f"{ESTIMATOR_NAMES[row['estimator']]} estimator"
    outcome = f"outcome {row['outcome']}" if row.get("outcome") else ""
    parts = spaced(row.get("condition", "")), row["band"], estimator, outcome
    return f"Subject {row['subject']} ({', '.join(filter(None, parts))})"


def _resection_sentences(row: pd.Series) -> list[str]:
    if math.isnan(row["auc_r"]):
        return [] if row["note"] == NO_LABELS else [f"The resection is not tested: {row['note']}."]
    redundancy = "Redundancy is zero everywhere, so it says nothing about the resection."
    if row["r_total"] > 0:
        redundancy = _auc_sentence("Redundancy", "r", row)
    if math.isnan(row["auc_lsi"]):
        return [redundancy]
    return [redundancy, _auc_sentence("Local synchronisation", "lsi", row)]


def _auc_sentence(name: str, key: str, row: pd.Series) -> str:
    p, adjusted = row[f"p_{key}"], row[f"auc_{key}_adjusted"]
    verb = "is" if p <= LEVEL and adjusted > 0.5 else "is not shown to be"
    return (
        f"{name} {verb} higher in the resection than the contacts' positions explain: its AUC is "
        f"{number(row[f'auc_{key}'])}, position alone gives {number(row[f'auc_{key}_position'])}, "
        f"and adjusted for position it is {number(adjusted)} (uncorrected {p_text(p)})."
    )


def dropped_finding(subjects: list[str]) -> list[str]:
    return [f"No window could be analysed for {join_and(subjects)}."] if subjects else []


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
    fix = "`null_model: blocks` bases R, S and the paper's figures on it"
    return [Notice("null_model", cause, fix, (subject,))]
