"""From the table of relative power to the rows of classification.tsv."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eeginfo.networks.classification import Protocols, scores, usual_features
from eeginfo.seeds import random_stream

Row = dict[str, Any]


def classification_rows(
    power: Sequence[Row], groups: Sequence[str], protocol: str, settings: dict[str, Any], seed: int
) -> Iterator[Row]:
    power = [row for row in power if row["group"] in groups]
    labels = {row["subject"]: groups.index(row["group"]) for row in power}
    x = np.reshape([row["relative_power"] for row in power], (len(labels), -1))
    bands = [row["band"] for row in power[: x.shape[1]]]
    y = np.array(list(labels.values()))
    protocols = Protocols(
        x, y, settings["classifiers"], settings["max_features"], settings["neighbours"]
    )

    notes = []
    runs = settings["runs"]
    if protocol == "paper":
        notes.append("optimistic: the number of features is chosen on the subjects that are scored")
        if len(groups) == 2:
            runs = 1
            notes.append("nothing is random with two groups, so all runs are equal")
    streams = (random_stream(seed, "classify", protocol, str(run), *groups) for run in range(runs))
    results = [getattr(protocols, protocol)(rng) for rng in streams]

    for classifier, outcomes in zip(
        settings["classifiers"], zip(*results, strict=True), strict=True
    ):
        by_run = [scores(y, outcome.predicted) for outcome in outcomes]
        values = {name: [run[name] for run in by_run] for name in by_run[0]}
        per_band = Counter(bands[feature] for feature in usual_features(outcomes))
        yield {
            **{"groups": " vs ".join(groups), "classifier": classifier, "protocol": protocol},
            **{name: float(np.mean(v)) for name, v in values.items()},
            **{f"{name}_sd": float(np.std(v, ddof=min(1, runs - 1))) for name, v in values.items()},
            "n": len(y),
            "chance": float(np.bincount(y).max() / len(y)),
            "positive": groups[1] if len(groups) == 2 else "each in turn",
            "features": per_band.total(),
            "features_per_band": ", ".join(
                f"{band} {per_band[band]}" for band in dict.fromkeys(bands)
            ),
            "note": "; ".join(notes),
        }
