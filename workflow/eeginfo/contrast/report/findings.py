"""The sentences that state what the contrast found. `effects` are the standard ones."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from eeginfo.contrast.designs.comparison import EVERYONE
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.report.published import BesidePaper
from eeginfo.core.names import listed, spoken
from eeginfo.publishing.parts import Estimate, counted, number, percent, plain, span
from eeginfo.publishing.tsv import where
from eeginfo.stats import verdicts
from eeginfo.stats.verdicts import LEVEL

KEPT_BY_SURROGATES = {
    "shared": "spectra and cross-spectra",
    "independent": "each channel's spectrum alone",
}


def effects(
    effects: pd.DataFrame, wilcoxon: pd.DataFrame, ranking: pd.DataFrame, layout: Layout
) -> list[str]:
    """One paragraph for each variant."""
    paragraphs = []
    for variant in layout.variants:
        own = where(effects, variant=variant)
        known = own.dropna(subset="estimate")
        sentences = [
            *_directions(known, layout),
            *without_verdict(own, layout, "effects.tsv"),
            *_wilcoxon(wilcoxon, variant, layout),
            *leader(known, where(ranking, variant=variant, estimator="standard"), layout),
        ]
        size = f" (n = {span(known['n'])})" if len(known) else ""
        paragraphs.append(f"{spoken(variant).capitalize()}{size}. {' '.join(sentences)}")
    return paragraphs


def _directions(effects: pd.DataFrame, layout: Layout) -> list[str]:
    sentences = []
    for word in verdicts.CLEAR:
        if names := where(effects, verdict=word)["measure"].tolist():
            sentences.append(
                f"{labels_of(names, layout)} {'is' if len(names) == 1 else 'are'} {word} in "
                f"{spoken(layout.conditions[0])}, by the uncorrected {layout.interval}."
            )
    undecided = where(effects, verdict=verdicts.UNDECIDED)["measure"]
    if sentences or undecided.empty:
        return sentences
    if len(undecided) == len(effects):
        return [f"No {layout.interval} excludes zero."]
    return [f"The {layout.interval} holds zero for {labels_of(undecided, layout)}."]


def without_verdict(
    effects: pd.DataFrame, layout: Layout, source: str, between_groups: bool = False
) -> list[str]:
    sentences, is_missing = [], effects["estimate"].isna()
    basis = "from the interval of" if layout.extended else "on"
    for verdict in (*verdicts.WITHHELD, verdicts.NO_INTERVAL):
        if names := where(effects[~is_missing], verdict=verdict)["measure"].tolist():
            reason = verdicts.reason_for(verdict, layout.confidence, between_groups)
            sentences.append(f"No verdict {basis} {labels_of(names, layout)}: {reason}.")
    if is_missing.any():
        missing = labels_of(effects.loc[is_missing, "measure"], layout)
        sentences.append(f"No effect could be computed for {missing}; {source} says why.")
    return sentences


def _wilcoxon(wilcoxon: pd.DataFrame, variant: str, layout: Layout) -> list[str]:
    family = wilcoxon.dropna(subset="p_holm")
    tests = where(family, variant=variant)
    if tests.empty:
        return []
    # The least exact p is that of differences which all share a sign.
    if len(family) * 2.0 ** (1 - family["n_nonzero"].max()) > LEVEL:
        return ["With so few subjects, no Wilcoxon test can pass Holm's correction."]
    passing = labels_of(tests.loc[tests["p_holm"] <= LEVEL, "measure"], layout)
    return [f"Significant in the Wilcoxon test after Holm's correction: {passing}."]


def leader(effects: pd.DataFrame, ranking: pd.DataFrame, layout: Layout) -> list[str]:
    sizes = effects["estimate"].abs()
    if len(effects) < 2 or not sizes.any():
        return []
    best = effects.loc[sizes.idxmax()]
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
    verb = "shares" if np.isclose(sizes, sizes.max()).sum() > 1 else "has"
    size = Estimate(best["estimate"], best["ci_low"], best["ci_high"])
    return [f"{labels_of([best['measure']], layout)} {verb} the largest effect, {size}, {verdict}."]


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


def surrogates(effects: pd.DataFrame, surrogates: pd.DataFrame, layout: Layout) -> list[str]:
    clear = effects.loc[effects["verdict"].isin(verdicts.CLEAR), ["variant", "measure"]]
    if clear.empty:
        return ["No effect is shown by its interval, so surrogates have none to explain."]
    sentences = []
    for kind, rows in surrogates.merge(clear).groupby("surrogate", sort=False):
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


def score_name(variant: str, measure: str, layout: Layout) -> str:
    return f"{plain(layout.labels[measure])} ({spoken(variant)})"
