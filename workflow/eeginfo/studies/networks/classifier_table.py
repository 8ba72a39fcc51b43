"""From the table of relative power to classification.tsv."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from eeginfo.core.seeds import random_stream
from eeginfo.studies.networks.classification import Protocols, scores, usual_features
from eeginfo.studies.networks.settings import Classification


def classification_table(
    power: pd.DataFrame, groups: Sequence[str], protocol: str, settings: Classification, seed: int
) -> pd.DataFrame:
    power = power[power["group"].isin(groups)]
    y = pd.Index(groups).get_indexer(power.drop_duplicates("subject")["group"])
    x = power["relative_power"].to_numpy(float).reshape(len(y), -1)
    bands = power["band"].head(x.shape[1]).tolist()
    protocols = Protocols(x, y, settings.classifiers, settings.max_features, settings.neighbours)

    notes, runs = [], settings.runs
    if protocol == "paper":
        notes.append("optimistic: the number of features is chosen on the subjects that are scored")
        if len(groups) == 2:
            runs = 1
            notes.append("nothing is random with two groups, so all runs are equal")
    streams = (random_stream(seed, "classify", protocol, str(run), *groups) for run in range(runs))
    results = [getattr(protocols, protocol)(rng) for rng in streams]

    rows = []
    for classifier, outcomes in zip(settings.classifiers, zip(*results, strict=True), strict=True):
        by_run = pd.DataFrame(scores(y, outcome.predicted) for outcome in outcomes)
        per_band = Counter(bands[feature] for feature in usual_features(outcomes))
        counts = ", ".join(f"{band} {per_band[band]}" for band in dict.fromkeys(bands))
        rows.append(
            {
                "groups": " vs ".join(groups),
                "classifier": classifier,
                "protocol": protocol,
                **by_run.mean(),
                **by_run.std(ddof=min(1, runs - 1)).add_suffix("_sd"),
                "n": len(y),
                "chance": np.bincount(y).max() / len(y),
                "positive": groups[1] if len(groups) == 2 else "each in turn",
                "features": per_band.total(),
                "features_per_band": counts,
                "note": "; ".join(notes),
            }
        )
    return pd.DataFrame(rows)
