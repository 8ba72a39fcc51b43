"""The sentences that state what the contrast found. They claim no more than verdicts.tsv does."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd

from eeginfo.contrast.designs.comparison import (
    EVERYONE,
    INTERACTION,
    KEY,
    Comparison,
    comparisons_of,
)
from eeginfo.contrast.designs.each import rows_of, sizes
from eeginfo.contrast.designs.sides import SCORE
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.report.published import BesidePaper
from eeginfo.core.names import listed, spoken
from eeginfo.publishing.parts import Estimate, counted, number, percent, plain
from eeginfo.publishing.tsv import where
from eeginfo.stats import verdicts
from eeginfo.stats.verdicts import EXPLORATORY, LEVEL, PRIMARY

KEPT_BY_SURROGATES = {
    "shared": "spectra and cross-spectra",
    "independent": "each channel's spectrum alone",
}


def verdict_findings(table: pd.DataFrame, ranking: pd.DataFrame, layout: Layout) -> Iterator[str]:
    """One paragraph for each comparison and variant."""
    for comparison, variant in product(comparisons_of(layout), layout.variants):
        own = where(rows_of(table, comparison), variant=variant)
        known, sentences = own.dropna(subset="estimate"), []
        for role in (PRIMARY, EXPLORATORY, ""):
            if len(rows := where(own, role=role)):
                said = " ".join(_verdicts(rows, comparison, layout))
                sentences.append(f"{role.capitalize()}: {said}" if role else said)
        leads = where(rows_of(ranking, comparison), variant=variant, estimator="standard")
        sentences += _leader(known, leads, layout)
        scope = f"; {spoken(variant)}" if layout.variants[1:] else ""
        size = f" (n = {sizes(known, comparison)})" if len(known) else ""
        given = f", given {own['adjusted_for'].iloc[0]}" if own["adjusted_for"].iloc[0] else ""
        yield f"{comparison.heading}{given}{scope}{size}. {' '.join(sentences)}"


def _verdicts(rows: pd.DataFrame, comparison: Comparison, layout: Layout) -> Iterator[str]:
    for word in verdicts.CLEAR:
        if names := where(rows, verdict=word)["measure"].tolist():
            subject = f"{labels_of(names, layout)} {_is(len(names))}"
            if comparison.kind == INTERACTION:
                subject = f"The difference in {labels_of(names, layout)} is"
            yield f"{subject} {word} in {spoken(comparison.key['first'])}."
    starts = {
        verdicts.DOUBTFUL: "A finding is doubtful for {}",
        verdicts.EQUIVALENT: "Any difference is smaller than `smallest_effect` for {}",
        verdicts.UNDECIDED: "No difference is shown for {}",
        verdicts.NOT_TESTED: "No test could be made for {}",
    }
    for word, start in starts.items():
        own = where(rows, verdict=word)
        reasons = own["doubts" if word == verdicts.DOUBTFUL else "note"]
        for reason, names in own["measure"].groupby(reasons, sort=False):
            yield start.format(labels_of(names, layout)) + (f": {reason}." if reason else ".")


def _leader(effects: pd.DataFrame, ranking: pd.DataFrame, layout: Layout) -> list[str]:
    """Only of an effect that is shown. The ranking knows no covariates."""
    magnitudes = effects["estimate"].abs()
    if len(effects) < 2 or effects["adjusted_for"].ne("").any():
        return []
    best = effects.loc[magnitudes.idxmax()]
    if best["verdict"] not in verdicts.CLEAR:
        return []
    tests = ranking.dropna(subset="p_holm")
    as_a, as_b = where(tests, measure_a=best["measure"]), where(tests, measure_b=best["measure"])
    # Among the subjects that two measures share, the leader may be the one that is behind.
    beaten = [
        *as_b.loc[(as_b["p_holm"] <= LEVEL) & (as_b["difference"] < 0), "measure_a"],
        *as_a.loc[(as_a["p_holm"] <= LEVEL) & (as_a["difference"] > 0), "measure_b"],
    ]
    if beaten:
        verdict = f"and after correction beats {labels_of(beaten, layout)}"
    elif len(as_a) or len(as_b):
        verdict = "and after correction is not shown to beat any other measure"
    else:
        verdict = "but there are too few subjects to test its lead"
    verb = "shares" if np.isclose(magnitudes, magnitudes.max()).sum() > 1 else "has"
    size = Estimate(best["estimate"], best["ci_low"], best["ci_high"])
    return [f"{labels_of([best['measure']], layout)} {verb} the largest effect, {size}, {verdict}."]


def of_shown(table: pd.DataFrame, shown: pd.DataFrame) -> pd.DataFrame:
    """The rows of the comparisons, variants and measures that `shown` calls higher or lower."""
    return table.merge(shown.loc[shown["verdict"].isin(verdicts.CLEAR), [*KEY, *SCORE]])


def gains(prediction: pd.DataFrame, layout: Layout) -> Iterator[str]:
    """`prediction` holds the effects that are shown. A function of the spectrum never adds."""
    for comparison in comparisons_of(layout):
        own = rows_of(prediction, comparison)
        own = own[~own["measure"].isin(layout.from_spectrum)]
        if own.empty:
            continue
        start, tests = f"Beside five band powers ({comparison.title})", own.dropna(subset="p_holm")
        if tests.empty:
            yield f"{start}, no gain could be tested: {own['note'].mode()[0].split('; ')[0]}."
            continue
        passing = tests[tests["p_holm"] <= LEVEL]
        raised = [
            f"{name}, from {number(row.auc_spectrum, 3)} to {number(row.auc_with_measure, 3)}"
            for name, row in zip(names_of(passing, layout), passing.itertuples(), strict=True)
        ]
        if raised:
            yield f"{start}, the cross-validated AUC is raised by {'; by '.join(raised)}."
        else:
            yield f"{start}, no measure that differs is shown to raise the cross-validated AUC."


def channels(effects: pd.DataFrame, layout: Layout) -> Iterator[str]:
    """`effects` are the channels' of the measures whose mean is shown to differ."""
    for comparison in comparisons_of(layout):
        own = rows_of(effects, comparison)
        counts = own.assign(marked=own["verdict"].isin(verdicts.CLEAR))
        counts = counts.groupby(SCORE, sort=False)["marked"].agg(["sum", "size"]).reset_index()
        found = zip(counts["sum"], counts["size"], names_of(counts, layout), strict=True)
        if named := [f"{count} of {total} for {name}" for count, total, name in found]:
            yield f"On the maps ({comparison.title}), these channels are marked: {listed(named)}."


def agreement(compared: Sequence[BesidePaper], layout: Layout) -> str:
    total = counted(len(compared), "effect")
    judged = [comparison for comparison in compared if comparison.is_judged]
    if not judged:
        return f"No verdict can be given on the {total} set beside those of Darmon et al."
    agreeing = sum(comparison.verdict == "agrees" for comparison in judged)
    against = [
        score_name(comparison.variant, comparison.measure, layout)
        for comparison in judged
        if comparison.verdict.startswith("disagrees")
    ]
    counts = {
        "in agreement": agreeing,
        f"in disagreement ({listed(against)})" if against else "in disagreement": len(against),
    }
    others = {"in between": len(judged) - agreeing - len(against)}
    others["without a verdict"] = len(compared) - len(judged)
    counts |= {words: count for words, count in others.items() if count}
    return (
        f"Of {total} set beside those of Darmon et al., "
        f"{listed(f'{n} {_is(n)} {words}' for words, n in counts.items())}. "
        "The first table has each."
    )


def surrogates(shown: pd.DataFrame, layout: Layout) -> list[str]:
    """`shown` are the rows of surrogates.tsv for the effects that are shown."""
    if shown.empty:
        return ["No effect is shown, so surrogates have none to explain."]
    sentences = []
    for kind, rows in shown.groupby("surrogate", sort=False):
        shares = listed(
            f"{score_name(row.variant, row.measure, layout)} {_share(row.explained)}"
            for row in rows.itertuples()
        )
        sentences.append(
            f"Surrogates that keep {KEPT_BY_SURROGATES[kind]} give this share of the mean "
            f"difference: {shares}."
        )
    return sentences


def _share(explained: float) -> str:
    if math.isnan(explained):
        return "not computed"
    return percent(explained) + (" (the opposite sign)" if explained < 0 else "")


def reliability(reliability: pd.DataFrame, layout: Layout) -> list[str]:
    every = reliability[reliability["condition"].isin(layout.conditions)]
    every = every[every["group"].isin(layout.groups or [EVERYONE])]
    rows = every.dropna(subset="icc")
    if rows.empty:
        return ["No ICC between the halves of a recording could be computed."]
    worst, best = (
        f"{number(row.icc)} for {score_name(row.variant, row.measure, layout)}"
        for row in rows.loc[[rows["icc"].idxmin(), rows["icc"].idxmax()]].itertuples()
    )
    extent = f"is {best}" if worst == best else f"runs from {worst} to {best}"
    scope = "group and condition" if layout.groups else "condition"
    text = f"Between the halves of a recording, the ICC within a {scope} {extent}."
    if lost := len(every) - len(rows):
        text += f" {lost} of {len(every)} could not be computed."
    return [text]


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def labels_of(measures: Iterable[str], layout: Layout) -> str:
    return listed(plain(layout.labels[measure]) for measure in measures)


def names_of(rows: pd.DataFrame, layout: Layout) -> list[str]:
    if len(layout.variants) == 1:
        return [labels_of([measure], layout) for measure in rows["measure"]]
    return [score_name(row.variant, row.measure, layout) for row in rows.itertuples()]


def score_name(variant: str, measure: str, layout: Layout) -> str:
    return f"{plain(layout.labels[measure])} ({spoken(variant)})"
