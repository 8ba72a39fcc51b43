"""The report's sentences for null, reversed, missing and tiny results."""

import numpy as np
import pandas as pd
import pytest

from eeginfo.studies.plan import make_plan
from eeginfo.studies.triplets.report_text import (
    dropped_finding,
    methods_text,
    null_model_warnings,
    other_tests_finding,
    resection_finding,
)

RESECTION = {"subject": "s", "band": "b", "estimator": "gaussian", "outcome": "", "note": ""}
RESECTION |= {
    "r_total": 1,
    "auc_r": 0.9,
    "auc_r_position": 0.4,
    "auc_r_adjusted": 0.95,
    "p_r": 0.01,
}
RESECTION |= {"auc_lsi": 0.6, "auc_lsi_position": 0.5, "auc_lsi_adjusted": 0.6, "p_lsi": 0.4}


def counts(used, **passed):
    rows = [
        {"null_model": name, "used": name == used, "significant": count, "redundant": count}
        for name, count in passed.items()
    ]
    return pd.DataFrame(rows).assign(triplets=1140, synergetic=0, windows=1, surrogates=9, draws=20)


def finding(**changes):
    return " ".join(resection_finding(pd.Series(RESECTION | changes)))


def test_each_of_the_papers_tests_is_counted():
    tests = counts("shuffle", shuffle=1000, shift=42, blocks=1)
    assert other_tests_finding(tests.assign(subject="s", band="b", estimator="gaussian")) == (
        "Subject s (b, Gaussian estimator): of 1,140 triplets, the shuffle test passes 1,000, the "
        "shift test passes 42 and the blocks test passes 1."
    )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {},
            "Redundancy is higher in the resection than the contacts' positions explain:"
            " its AUC is 0.90,",
        ),
        (
            {"auc_r": 0.08, "auc_r_adjusted": 0.1, "p_r": 0.9},
            "Redundancy is not shown to be higher",
        ),
        ({"auc_r": 1, "auc_r_position": 1, "p_r": 0.4}, "Redundancy is not shown to be higher"),
        ({"auc_r_adjusted": 0.45}, "Redundancy is not shown to be higher"),
        ({"r_total": 0}, "Redundancy is zero everywhere, so it says nothing about the resection."),
        ({"p_lsi": 0.0001}, "Local synchronisation is higher"),
        ({"auc_r": np.nan, "note": "all or no electrodes are resected"}, "not tested: all or"),
    ],
)
def test_the_resection(changes, expected):
    assert expected in finding(**changes)


def test_nothing_is_said_of_what_is_missing():
    assert finding(auc_r=np.nan, note="no labels") == ""
    assert "Local" not in finding(auc_lsi=np.nan)
    assert dropped_finding([]) == []
    assert dropped_finding(["a", "b"]) == ["No window could be analysed for a and b."]


@pytest.mark.parametrize(
    ("used", "passed", "warns"),
    [("shuffle", 900, True), ("shift", 11, True), ("shuffle", 10, False), ("blocks", 900, False)],
)
def test_the_warning_needs_a_used_test_that_passes_far_more(used, passed, warns):
    tests = counts(used, shuffle=passed, shift=passed, blocks=5)
    assert len(null_model_warnings("s", tests)) == warns
    assert null_model_warnings("s", tests[:0]) == []


@pytest.mark.parametrize(
    ("used", "expected"),
    [("shuffle", "from 9 shuffles"), ("shift", "from 9 circular"), ("blocks", "passed that test.")],
)
def test_the_methods_name_the_test_behind_the_sums(used, expected):
    text = methods(null_model=used)
    assert expected in text
    assert "of 5 contacts in 1 subject." in text
    assert "over 20 blocks" in text


def test_the_methods_name_only_the_filters_and_reference_that_were_applied():
    assert "Butterworth" not in methods(bands=["broadband"])
    assert "Butterworth" in methods(bands=["broadband", "beta"])
    high_passed = methods(bands=["broadband"], passband=[1, None])
    assert "Butterworth" in high_passed
    assert "unfiltered" not in high_passed
    assert "left as recorded" in high_passed
    assert "left as recorded" not in methods(reference="average")


def methods(null_model="blocks", **changes):
    plan = make_plan({"triplets": {"null_model": null_model, **changes}})
    recordings = pd.DataFrame([{"subject": "s", "sfreq": 200, "recorded_sfreq": 200}])
    tests = counts(null_model, shuffle=1, shift=1, blocks=1)
    contacts = pd.DataFrame({"subject": ["s"] * 5})
    return methods_text(plan.studies["triplets"].settings, recordings, tests, contacts)
