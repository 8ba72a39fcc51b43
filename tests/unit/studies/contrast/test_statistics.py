"""The paper's Wilcoxon table, and the outlier screen."""

import numpy as np
import pingouin
import pytest

from eeginfo.inference.options import Resampling
from eeginfo.studies.contrast.designs.datasets import measures_dataset
from eeginfo.studies.contrast.effects.screening import exclusions, flag_scores
from eeginfo.studies.contrast.effects.tables import wilcoxon_table
from support import layout_of, pairs_of, study_of


def rng(seed=0):
    return np.random.default_rng(seed)


def test_holm_equals_pingouin_and_skips_what_cannot_be_tested():
    samples = {f"m{i}": rng(i).normal([[i / 3], [0]], size=(2, 15)) for i in range(4)}
    differences = {name: first - second for name, (first, second) in samples.items()}
    differences["same"] = np.zeros(15)
    dataset = measures_dataset(*study_of(**differences), layout_of(differences))
    table = wilcoxon_table(dataset, Resampling(1, 100, 0.95))
    *tested, same = table.to_dict("records")
    p = [pingouin.wilcoxon(*both)["p_val"].item() for both in samples.values()]
    assert [row["p_holm"] for row in tested] == pytest.approx(pingouin.multicomp(p)[1])
    assert np.isnan(same["p"])
    assert same["note"] == "every difference is zero"


def test_exclusion_needs_more_than_half_of_the_scores():
    # With 1 to 7 and two larger values, the quartiles are 3 and 7 and the upper fence is 13.
    pairs = pairs_of(x=[*range(1, 8), 13.1, 20], y=[*range(1, 8), 13, 20])
    rows = exclusions(flag_scores(pairs.assign(group=""), 1.5), list("012345678"), 0.5).to_dict(
        "records"
    )
    assert [(row["flagged"], row["excluded"]) for row in rows[-3:]] == [
        (0, False),
        (1, False),
        (2, True),
    ]
