"""Each effect at every point of the grid, and which choice flips its sign."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eeginfo.contrast.layout import Layout
from eeginfo.contrast.pairs import pair_up
from eeginfo.robustness.grid import CHOICES, Point, labels_of
from eeginfo.seeds import random_stream
from eeginfo.stats.effects import estimate_effect

Record = dict[str, Any]

ALL_CHOICES = (*CHOICES, "order")
OWN_ORDER = "own"
FLIP_COLUMNS = [
    *("variant", "measure", "choice", "level", "estimate", "flips_study", "comparisons", "flips"),
    "firm_flips",
]


def point_rows(
    point: Point,
    is_study: bool,
    records: Sequence[Record],
    subjects: Sequence[str],
    layout: Layout,
    seed: int,
    resamples: int,
) -> Iterator[Record]:
    for order in dict.fromkeys(record["order"] for record in records):
        chosen = [record for record in records if record["order"] == order]
        for (variant, measure), pair in pair_up(chosen, subjects, layout.conditions).items():
            differences = pair.complete().differences
            # The study's own stream, so that its point repeats effects.tsv.
            rng = random_stream(seed, "bootstrap", variant, measure, "standard")
            effect = estimate_effect(differences, None, rng, resamples, layout.confidence)
            own = [r for r in chosen if (r["variant"], r["measure"]) == (variant, measure)]
            reasons = Counter(r["notes"][0] for r in own if r["notes"]).most_common(1)
            yield {
                **{"variant": variant, "measure": measure, **labels_of(point)},
                "order": str(order or OWN_ORDER),
                "is_study": is_study and not order,
                "n": len(differences),
                **{"estimate": effect.estimate, "ci_low": effect.ci_low, "ci_high": effect.ci_high},
                "note": "; ".join(
                    [*(f"{n} recordings: {text}" for text, n in reasons), *effect.notes]
                ),
            }


def flip_rows(rows: Sequence[Record]) -> Iterator[Record]:
    """Compares the points that differ in one choice only, one of them at the study's level.

    A flip is firm when both intervals exclude zero.
    """
    by_score = defaultdict(list)
    for row in rows:
        by_score[row["variant"], row["measure"]].append(row)
    for (variant, measure), points in by_score.items():
        study = next(row for row in points if row["is_study"])
        by_levels = {tuple(row[choice] for choice in ALL_CHOICES): row for row in points}
        for choice in ALL_CHOICES:
            for level in dict.fromkeys(
                row[choice] for row in points if row[choice] != study[choice]
            ):
                changed = [row for row in points if row[choice] == level]
                keys = (
                    tuple((row | {choice: study[choice]})[c] for c in ALL_CHOICES)
                    for row in changed
                )
                pairs = [
                    (by_levels[k], row)
                    for k, row in zip(keys, changed, strict=True)
                    if k in by_levels
                ]
                pairs = [(a, b) for a, b in pairs if not np.isnan(a["estimate"] + b["estimate"])]
                flips = [(a, b) for a, b in pairs if a["estimate"] * b["estimate"] < 0]
                yield {
                    **{"variant": variant, "measure": measure, "choice": choice, "level": level},
                    "estimate": next((b["estimate"] for a, b in pairs if a is study), np.nan),
                    "flips_study": any(a is study for a, _ in flips),
                    "comparisons": len(pairs),
                    "flips": len(flips),
                    "firm_flips": sum(
                        all(r["ci_low"] * r["ci_high"] > 0 for r in flip) for flip in flips
                    ),
                }
