"""The sentences that state the triplets study's results, and its warning about the null model."""

import math

import pandas as pd

from eeginfo.core.names import join_and
from eeginfo.core.notices import Notice
from eeginfo.publishing.report_elements import counted, number, p_text, span
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import LEVEL

NULL_MODELS_EXPLAINED = (
    "Only the blocks test asks whether a triplet's interaction information differs from zero. The "
    "shift test asks whether its three channels are independent, so a correlated pair with any "
    "third contact can pass. The shuffle test asks that too, and also takes each sample to be "
    "independent of the last, so filtered noise can pass."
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
        return [] if row["note"] == "no labels" else [f"There is no comparison: {row['note']}."]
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


def brief_finding(blocks: pd.DataFrame) -> list[str]:
    """Summarise the blocks test, given its row for each subject in one band and estimator."""
    case = ", ".join(blocks[["band", "estimator"]].iloc[0])
    each = "" if len(blocks) == 1 else f" in each of {len(blocks)} subjects"
    return [
        f"Triplets ({case}): the blocks test finds {span(blocks['redundant'])} redundant and "
        f"{span(blocks['synergetic'])} synergetic{each}."
    ]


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
