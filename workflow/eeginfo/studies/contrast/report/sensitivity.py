"""The sentences on how each effect fares in the analyses of the sensitivity grid."""

import pandas as pd

from eeginfo.core.names import listed, spoken
from eeginfo.errors import shorten
from eeginfo.studies.contrast.robustness.grid import CHOICES

MOST_FAILURES_NAMED = 6


def steadiness(estimate: float, n: int, points: pd.DataFrame, flips: pd.DataFrame) -> str:
    """Of one measure in one variant."""
    if not abs(estimate) > 0:
        return "Sensitivity: the study's own analysis gives no sign to keep."
    return f"Sensitivity: {_signs(estimate, n, points, flips)}{_failures(points)}"


def _signs(estimate: float, n: int, points: pd.DataFrame, flips: pd.DataFrame) -> str:
    known = points.dropna(subset="estimate")
    if known["is_study"].all():
        return "unknown, since no other analysis gave an effect."
    same = (known["estimate"] * estimate > 0).sum()
    count = "all" if same == len(known) else f"{same} of the"
    text = f"the sign is kept in {count} {len(known)} analyses"
    if len(known) < len(points):
        text += " that gave an effect"
    if smaller := (known["n"] < n).sum():
        text += f" ({smaller} with fewer subjects than the study)"
    alone = flips["flips_study"].astype(bool)
    if alone.any():
        text += f"; it is flipped by {_levels(flips[alone])}"
    if (jointly := ~alone & (flips["firm_flips"] > 0)).any():
        text += f"; together with other choices, it is flipped by {_levels(flips[jointly])}"
    return f"{text}."


def _failures(points: pd.DataFrame) -> str:
    """A level under which nothing succeeded stands for all of its analyses."""
    is_failed = points["estimate"].isna()
    if not is_failed.any():
        return ""
    study, causes = points[points["is_study"]].iloc[0], []
    for _, point in points[is_failed].iterrows():
        changed = [choice for choice in (*CHOICES, "order") if point[choice] != study[choice]]
        fatal = [choice for choice in changed if is_failed[points[choice] == point[choice]].all()]
        levels = (f"{spoken(choice)} {point[choice]}" for choice in fatal[:1] or changed)
        causes.append(" with ".join(levels) or "the study's settings")
    named = shorten(list(dict.fromkeys(causes)), MOST_FAILURES_NAMED)
    return f" {is_failed.sum()} of {len(points)} analyses failed: {named}."


def _levels(flips: pd.DataFrame) -> str:
    return listed(f"{spoken(flip.choice)} {flip.level}" for flip in flips.itertuples())
