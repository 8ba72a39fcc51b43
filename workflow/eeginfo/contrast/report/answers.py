"""Each measure's verdict in a few words: size, certainty, the checks, and the gain."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import pandas as pd

from eeginfo.contrast.designs.comparison import EVERYONE, INTERACTION, Comparison, comparisons_of
from eeginfo.contrast.designs.each import rows_of, sizes
from eeginfo.contrast.layout import Outline
from eeginfo.contrast.report.design_findings import cannot_pass
from eeginfo.core.names import spoken
from eeginfo.publishing.parts import Answer, Estimate, Verdict, number, p_text, percent, plain
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import CLEAR, HIGHER, LEVEL, WITHHELD

NOT_SHOWN, TOO_FEW, NO_CHECKS = "Not shown", "Too few subjects", "none ran"
Reader = Callable[[str], pd.DataFrame]


def answers(read: Reader, outline: Outline) -> Iterator[Answer]:
    """One for each comparison, in the first variant. The other variants count as checks."""
    layout = outline.layout
    for comparison in comparisons_of(layout):

        def rows(name: str, comparison: Comparison = comparison) -> pd.DataFrame:
            return rows_of(read(name), comparison)

        effects = where(rows("comparisons"), variant=layout.variants[0])
        known = effects.dropna(subset="estimate")
        scope = f", {spoken(layout.variants[0])}" if layout.variants[1:] else ""
        count = f" (n = {sizes(known, comparison)})" if len(known) else ""
        verdicts = [_verdict(row, comparison, rows, outline) for _, row in effects.iterrows()]
        family = where(read("comparisons"), kind=comparison.kind).dropna(subset="p")
        if len(family) and cannot_pass(family):
            verdicts = [
                replace(v, answer=TOO_FEW) if v.answer == NOT_SHOWN else v for v in verdicts
            ]
        if "reliability" in outline.checks:
            reliability = where(read("reliability"), variant=layout.variants[0])
            verdicts = list(_with_icc(verdicts, reliability, comparison, outline))
        yield Answer(f"{comparison.heading}{scope}{count}", verdicts)


def _verdict(row: pd.Series, comparison: Comparison, rows: Reader, outline: Outline) -> Verdict:
    label = plain(outline.layout.labels[row["measure"]])
    size = str(Estimate(row["estimate"], row["ci_low"], row["ci_high"]))
    size += " †" if row["verdict"] in WITHHELD else ""
    if math.isnan(row["p_holm"]):
        return Verdict(label, "Not tested", "", size, row["note"].split("; ")[-1], "", "")
    certainty, answer, leaning, checks = p_text(row["p_holm"]), NOT_SHOWN, "", ""
    if row["test_verdict"] in CLEAR:
        leaning, side = row["test_verdict"], spoken(comparison.key["first"])
        answer = f"{leaning.capitalize()} in {side}"
        if comparison.kind == INTERACTION:
            answer = f"Difference {leaning} in {side}"
        if (row["estimate"] > 0) != (leaning == HIGHER):
            answer += ", by ranks only"
        checks = "; ".join(_checks(row, rows, outline)) or NO_CHECKS
    score = {"variant": row["variant"], "measure": row["measure"]}
    gain = _gain(where(rows("prediction"), **score).iloc[0])
    return Verdict(label, answer, leaning, size, certainty, checks, gain)


def _checks(row: pd.Series, rows: Reader, outline: Outline) -> Iterator[str]:
    score = {"variant": row["variant"], "measure": row["measure"]}
    for other in where(rows("comparisons"), measure=row["measure"])[1:].itertuples():
        fate = "not tested" if math.isnan(other.p_holm) else "not shown"
        if other.test_verdict in CLEAR:
            fate = "holds" if other.test_verdict == row["test_verdict"] else "reversed"
        yield f"{spoken(other.variant)}: {fate}"
    if "sensitivity" in outline.checks:
        estimates = where(rows("sensitivity"), **score)["estimate"]
        same = (estimates > 0 if row["test_verdict"] == HIGHER else estimates < 0).sum()
        failed = f", and {estimates.isna().sum()} failed" if estimates.hasnans else ""
        yield f"{row['test_verdict']} in {same} of {estimates.count()} analyses{failed}"
    if "surrogates" in outline.checks:
        own = where(rows("surrogates"), **score, surrogate="independent")["explained"].iloc[0]
        yield "surrogates not computed" if math.isnan(own) else f"spectra alone give {percent(own)}"


def _with_icc(
    verdicts: list[Verdict], reliability: pd.DataFrame, comparison: Comparison, outline: Outline
) -> Iterator[Verdict]:
    """The lowest among the comparison's conditions and groups."""
    own = reliability[reliability["condition"].isin(comparison.conditions)]
    own = own[own["group"].isin(comparison.groups or [EVERYONE])]
    for verdict, measure in zip(verdicts, outline.layout.measures, strict=True):
        checks = [verdict.checks] if verdict.checks != NO_CHECKS else []
        checks.append(f"lowest ICC {number(where(own, measure=measure)['icc'].min())}")
        yield replace(verdict, checks="; ".join(checks)) if verdict.leaning else verdict


def _gain(row: pd.Series) -> str:
    if math.isnan(row["p_holm"]):
        return "not tested"
    before, after = number(row["auc_spectrum"]), number(row["auc_with_measure"])
    if row["p_holm"] <= LEVEL:
        return f"yes: AUC {before} to {after}"
    return "no room: AUC 1" if row["auc_spectrum"] == 1 else "not shown"
