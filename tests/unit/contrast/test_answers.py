"""The verdicts on the report's first screen."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from eeginfo.contrast.designs.comparisons import comparisons_table
from eeginfo.contrast.layout import Outline
from eeginfo.contrast.report.answers import answers
from eeginfo.contrast.settings import Resampling
from support import OPEN_AND_CLOSED, layout_of, study_of, verdicts_of

NAN = np.nan


def verdict(effect, other=0, n=20, gain=(0.7, 0.9, 0.01), floor=0.1, from_spectrum=(), **checks):
    """`other` is the effect in a second variant."""
    spread = np.linspace(-1, 1, n) / np.linspace(-1, 1, n).std(ddof=1)
    (first, design), (second, _) = study_of(a=effect + spread), study_of(a=other + spread)
    layout = replace(layout_of("a"), variants=["v", "no_alpha"], from_spectrum=from_spectrum)
    values = pd.concat([first, second.assign(variant="no_alpha")])
    key = OPEN_AND_CLOSED | {"variant": "v", "measure": "a"}
    tables = {name: pd.DataFrame(key | columns) for name, columns in checks.items()}
    tables["comparisons"] = comparisons_table(values, design, layout, Resampling(1, 400, 0.95))
    tables["verdicts"] = verdicts_of(values, design, layout)
    floors = {"variant": ["v"], "measure": "a", "share": floor}
    tables["floors"] = pd.DataFrame(floors)
    columns = ["auc_spectrum", "auc_with_measure", "p_holm"]
    tables["prediction"] = pd.DataFrame([gain], columns=columns).assign(**key)
    (answer,) = answers(tables.get, Outline(None, layout, list(checks), {}))
    return answer.verdicts[0]


@pytest.mark.parametrize(
    ("effect", "other", "n", "answer", "checks"),
    [
        (2, 2, 20, "Higher in eyes open", "no alpha: higher"),
        (-2, 2, 20, "Lower in eyes open", "no alpha: higher"),
        (2, 0, 20, "Higher in eyes open", "no alpha: not shown"),
        (2, NAN, 20, "Higher in eyes open", "no alpha: not tested"),
        (0, 2, 20, "Not shown", "no alpha: higher"),
        (9, 9, 5, "Not shown", "no alpha: not shown"),
        (NAN, 2, 20, "Not tested", "no alpha: higher"),
    ],
)
def test_a_verdict_follows_the_corrected_test(effect, other, n, answer, checks):
    found = verdict(effect, other, n)
    assert (found.answer, found.checks, found.size.endswith("†")) == (answer, checks, n == 5)


@pytest.mark.parametrize(
    ("gain", "said"),
    [
        ((0.7, 0.9, 0.01), "yes: AUC 0.70 to 0.90"),
        ((0.7, 0.9, 0.06), "not shown"),
        ((1, 1, 1), "no room: AUC 1"),
        ((NAN, NAN, NAN), "not tested"),
    ],
)
def test_the_gain(gain, said):
    assert verdict(2, gain=gain).adds == said


def test_a_function_of_the_spectrum_never_adds():
    assert verdict(2, from_spectrum=["a"]).adds == "it is a function of the spectrum"


def test_a_floor_over_a_tenth_stands_beside_the_verdict():
    assert verdict(2, floor=0.4).checks.endswith("floor up to 40% of the value")


def test_each_check_that_ran_is_named_with_its_result():
    conditions = ["eyes_open", "eyes_closed", "difference"]
    found = verdict(
        -2,
        sensitivity={"estimate": [-2, -1, 1, NAN]},
        surrogates={"surrogate": ["shared", "independent"], "explained": [1, 0.4]},
        reliability={"condition": conditions, "group": "all", "icc": [0.9, 0.6, 0.1]},
    )
    said = "lower in 2 of 3 analyses, and 1 failed; spectra alone give 40%; lowest ICC 0.60"
    assert found.checks.endswith(said)
