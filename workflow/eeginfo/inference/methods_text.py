"""The Methods sentences on how `compare` tested and estimated. The report reads this without SciPy.

`tested` has the rows of a table of verdicts that have a p-value.
"""

from collections.abc import Iterator, Sequence

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.inference.comparison import PAIRED, smallest_p
from eeginfo.publishing.report_elements import exact_percent, percent
from eeginfo.stats.verdicts import FEW_PERMUTATIONS, POWER


def permutation_sentences(
    tested: pd.DataFrame, covariates: Sequence[str], ranked_from: pd.Series | None = None
) -> Iterator[str]:
    """Describe what was tested, what it was adjusted for, and what was permuted.

    In families of many tests, `ranked_from` has each row's `permutations_for_ranks`.
    """
    is_paired = tested["kind"] == PAIRED
    is_small = _smallest_p(tested) > 2 / (FEW_PERMUTATIONS if ranked_from is None else ranked_from)
    if is_small.all():
        scores = "the values themselves"
    elif is_small.any():
        too_few = f"fewer than {FEW_PERMUTATIONS:,} permutations"
        if ranked_from is not None:
            too_few = "too few permutations for ranks among that many tests"
        scores = f"normal scores or, where the subjects allowed {too_few}, of the values themselves"
    else:
        scores = "normal scores"
    yield f"The verdicts come from two-sided permutation tests of {scores}."
    if tested["adjusted_for"].ne("").any():
        changing = "; paired differences only for those that changed" if is_paired.any() else ""
        yield (
            f"The values were adjusted by least squares for the covariates "
            f"({join_and(map(spaced, covariates))}){changing}."
        )
    if is_paired.any():
        yield "Paired differences had their signs flipped."
    if not is_paired.all():
        yield (
            "Between groups, p was the larger of those from permuting the labels and from flipping "
            "the signs of the subjects' contributions."
        )
    if (is_small & ~is_paired).any():
        which = "" if is_small[~is_paired].all() else " in those small samples"
        df = "" if ranked_from is None else " and with the smaller group's degrees of freedom"
        yield f"Welch's t test, Holm-corrected{df}, had to agree{which}."


def family_sentences(tested: pd.DataFrame, level: float) -> Iterator[str]:
    """Describe how tests of different sizes were corrected together, at the family's `level`."""
    if (tested["n_first"] + tested["n_second"].mask(tested["kind"] == PAIRED, 0)).nunique() > 1:
        yield (
            "Statistics from different numbers of subjects were first converted to normal deviates."
        )
    smallest = _smallest_p(tested)
    if smallest.gt(level).any() and smallest.le(level).any():
        yield "Tests with too few subjects to pass did not count in the others' correction."


def effect_sentences(tested: pd.DataFrame, confidence: float) -> Iterator[str]:
    """Describe the effect size, its interval and the detectable effect."""
    names = ["Cohen's d_z" if kind == PAIRED else "Hedges' g" for kind in tested["kind"]]
    effect = " or ".join(dict.fromkeys(names))
    if tested["adjusted_for"].ne("").any():
        effect += ", with the adjusted difference in the numerator"
    yield (
        f"A verdict's effect size is {effect}. It has a {exact_percent(confidence)} "
        "noncentral t interval from the same model, with HC2 standard errors and the degrees of "
        "freedom of Bell and McCaffrey (2002). A direction was claimed only if that t test agreed."
    )
    if tested["detectable_effect"].notna().any():
        yield (
            f"The detectable effect is that for which a t test has {percent(POWER)} power after "
            "Bonferroni's correction."
        )


def _smallest_p(tested: pd.DataFrame) -> pd.Series:
    sizes = tested["kind"], tested["n_first"], tested["n_second"]
    return pd.Series(list(map(smallest_p, *sizes)), tested.index)
