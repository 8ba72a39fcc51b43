"""The sentences that state what the contrast found. `effects` are the standard ones."""

from collections.abc import Sequence

import pandas as pd

from eeginfo.contrast.layout import Layout
from eeginfo.contrast.report.published import Comparison
from eeginfo.core.names import listed, spoken
from eeginfo.publishing.parts import Estimate, number, plain, span
from eeginfo.publishing.tsv import where

KEPT_BY_SURROGATES = {
    "shared": "spectra and cross-spectra",
    "independent": "each channel's spectrum alone",
}


def effects(
    effects: pd.DataFrame, wilcoxon: pd.DataFrame, ranking: pd.DataFrame, layout: Layout
) -> list[str]:
    """One paragraph for each variant."""
    tested = effects.merge(wilcoxon[["variant", "measure", "p_holm"]]).dropna(subset="estimate")
    paragraphs = []
    for variant in layout.variants:
        title, known = spoken(variant).capitalize(), where(tested, variant=variant)
        if known.empty:
            paragraphs.append(f"{title}: no effect could be computed. The warnings say why.")
            continue
        sentences = _directions(known, layout)
        passing = _labels(known.loc[known["p_holm"] <= 0.05, "measure"], layout)
        sentences.append(f"Significant in the Wilcoxon test after Holm's correction: {passing}.")
        sentences += _leader(known, where(ranking, variant=variant, estimator="standard"), layout)
        paragraphs.append(f"{title} (n = {span(known['n'])}): {' '.join(sentences)}")
    return paragraphs


def _directions(effects: pd.DataFrame, layout: Layout) -> list[str]:
    sentences = []
    for word, is_clear in [("higher", effects["ci_low"] > 0), ("lower", effects["ci_high"] < 0)]:
        if is_clear.any():
            verb = "is" if is_clear.sum() == 1 else "are"
            sentences.append(
                f"{_labels(effects.loc[is_clear, 'measure'], layout)} {verb} {word} in "
                f"{spoken(layout.conditions[0])}, by the {layout.interval}."
            )
    return sentences or [f"no {layout.interval} excludes zero."]


def _leader(effects: pd.DataFrame, ranking: pd.DataFrame, layout: Layout) -> list[str]:
    if ranking.empty:
        return []
    best = effects.loc[effects["estimate"].abs().idxmax()]
    clear = ranking[ranking["p_holm"] <= 0.05]
    beaten = [
        *clear.loc[clear["measure_b"] == best["measure"], "measure_a"],
        *clear.loc[clear["measure_a"] == best["measure"], "measure_b"],
    ]
    verdict = "is not shown to beat any other measure"
    if beaten:
        verdict = f"beats {_labels(beaten, layout)}"
    size = Estimate(best["estimate"], best["ci_low"], best["ci_high"])
    label = _labels([best["measure"]], layout)
    return [f"{label} has the largest effect, {size}, and after correction {verdict}."]


def agreement(compared: Sequence[Comparison], layout: Layout) -> str:
    agreeing = sum(comparison.verdict == "agrees" for comparison in compared)
    against = [
        _name(comparison.variant, comparison.measure, layout)
        for comparison in compared
        if comparison.verdict.startswith("disagrees")
    ]
    names = f": {listed(against)}" if against else ""
    return (
        f"Of {len(compared)} effects set beside those of Darmon et al., {agreeing} agree and "
        f"{len(against)} disagree{names}. The first table has the verdict on each."
    )


def sensitivity(
    effects: pd.DataFrame, points: pd.DataFrame, flips: pd.DataFrame, layout: Layout
) -> list[str]:
    steady, sentences = [], []
    flips = flips[(flips["flips_study"] | (flips["firm_flips"] > 0)).astype(bool)]
    for effect in effects.dropna(subset="estimate").itertuples():
        score = {"variant": effect.variant, "measure": effect.measure}
        name, estimates = _name(**score, layout=layout), where(points, **score)["estimate"].dropna()
        same = (estimates * effect.estimate > 0).sum()
        if same == len(estimates):
            steady.append(name)
            continue
        causes = [f"{spoken(f.choice)} {f.level}" for f in where(flips, **score).itertuples()]
        cause = f", and is flipped by {listed(causes)}" if causes else ""
        sentences.append(f"{name} keeps its sign in {same} of {len(estimates)} analyses{cause}.")
    return [f"Sensitivity: these keep their sign in every analysis: {listed(steady)}.", *sentences]


def surrogates(effects: pd.DataFrame, surrogates: pd.DataFrame, layout: Layout) -> list[str]:
    clear = effects.loc[effects["ci_low"] * effects["ci_high"] > 0, ["variant", "measure"]]
    sentences = []
    for kind, rows in surrogates.merge(clear).groupby("surrogate", sort=False):
        shares = listed(
            f"{_name(row.variant, row.measure, layout)} {number(100 * row.explained, 0)}%"
            for row in rows.itertuples()
        )
        sentences.append(
            f"Surrogates that keep {KEPT_BY_SURROGATES[kind]} give this share of the mean "
            f"difference: {shares}."
        )
    return sentences


def reliability(reliability: pd.DataFrame, layout: Layout) -> list[str]:
    rows = reliability[reliability["condition"] != "difference"].dropna(subset="icc")
    if rows.empty:
        return []
    worst, best = (
        f"{number(row.icc)} for {_name(row.variant, row.measure, layout)}"
        for row in rows.loc[[rows["icc"].idxmin(), rows["icc"].idxmax()]].itertuples()
    )
    return [f"Between the halves of a segment, the ICC runs from {worst} to {best}."]


def _labels(measures: Sequence[str], layout: Layout) -> str:
    return listed(plain(layout.labels[measure]) for measure in measures)


def _name(variant: str, measure: str, layout: Layout) -> str:
    return f"{plain(layout.labels[measure])} ({spoken(variant)})"
