"""A measure's parameters are checked, and decide its band, its label and its meaning."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import eeginfo
from eeginfo.api.settings import load_measures
from eeginfo.errors import InputError, NotComputable, caught_warnings
from eeginfo.measures.peak_frequency import compute
from eeginfo.measuring.catalogue import BUILT_IN, describe_measure, find_measures
from eeginfo.measuring.parameters import ALLOWED, checked_parameters
from eeginfo.studies.plan import make_plan

MEASURES = {name: describe_measure(path) for name, (path,) in find_measures([]).items()}
PARAMETERS = [
    (name, key) for name in MEASURES for key in ALLOWED if key in MEASURES[name].parameters
]
NOISE = np.random.default_rng(0).normal(size=(1000, 2))


def plan_with(name, **given):
    contrast = {"recordings": "simulated", "parameters": {name: given}, "measures": [name]}
    if "measure" not in given and name not in MEASURES:
        contrast["measure_dirs"] = ["."]
    return make_plan({"contrast": contrast}).studies["contrast"]


@pytest.mark.parametrize(("name", "key"), PARAMETERS)
def test_a_wrong_parameter_gets_its_key_and_the_allowed_values(name, key):
    wrong = [True, "x", math.nan, math.inf, -0.5, [13, 8], [1, 2, 3], {"x": 1}]
    for value in wrong if key == "order" else [*wrong, None]:
        with pytest.raises(InputError) as caught:
            load_measures(name, [], {name: {key: value}})
        (problem,) = caught.value.details
        assert problem.cause.startswith(f"contrast.parameters.{name}.{key} is ")
        assert ALLOWED[key].description in problem.fix


def test_a_new_built_in_measure_may_bring_a_new_parameter():
    new = replace(MEASURES["dfa"], parameters=["boxes"])
    assert checked_parameters("new", new, {"boxes": 12}) == {"boxes": 12}


@pytest.mark.parametrize("name", MEASURES)
def test_defaults_that_are_written_out_change_nothing(name):
    measure = MEASURES[name]
    assert {*measure.defaults, "baseline"} >= set(measure.parameters)
    if not measure.takes_average:
        assert plan_with(name, **measure.defaults).reported[name] == measure


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"low": 14}, "low is 14. It must be below `high`, which is 13 Hz"),
        ({"high": 7}, "high is 7. It must be above `low`, which is 8 Hz"),
        ({"low": 7, "high": 4}, "high is 4. It must be above `low`, which is 7 Hz"),
        ({"measure": ["dfa"]}, r"mine.measure is \[dfa\]. It must be the name of a measure"),
    ],
)
def test_parameters_that_conflict_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        plan_with("mine", **{"measure": "alpha_power"} | given)


@pytest.mark.parametrize(
    ("given", "label", "is_left_out"),
    [
        ({"measure": "alpha_power"}, "mine (Alpha power)", True),
        ({"measure": "alpha_power", "low": 4, "high": 7}, "mine (4–7 Hz power)", False),
        ({"measure": "alpha_power", "low": 10}, "mine (10–13 Hz power)", True),
        ({"measure": "alpha_power", "high": 30}, "mine (8–30 Hz power)", False),
        ({"measure": "dwpli", "band": [4, 8]}, "mine (dwPLI)", False),
        ({"measure": "dwpli", "band": [8, 10]}, "mine (dwPLI)", True),
    ],
)
def test_the_band_and_the_label_follow_the_parameters(given, label, is_left_out):
    layout = plan_with("mine", **given).layout
    assert layout.labels["mine"] == label
    assert ("mine" not in layout.measures_in("alpha_removed")) == is_left_out


@pytest.mark.parametrize(("low", "high"), [(4, 7), (6, 14), (7, 13), (9, 11), (1, 40), (13, 30)])
def test_a_peak_is_left_out_where_the_stopband_leaves_it_no_value(low, high):
    layout = plan_with("peak_frequency", low=low, high=high).layout
    if "peak_frequency" in layout.measures_in("alpha_removed"):
        with caught_warnings():
            assert np.isfinite(compute(NOISE, 100, low, high, stopbands=[[8, 13]])).any()
    else:
        with pytest.raises(NotComputable, match="removed most"):
            compute(NOISE, 100, low, high, stopbands=[[8, 13]])


def test_a_copy_of_a_measure_follows_its_parameters_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "copied.py").write_bytes((BUILT_IN / "alpha_power.py").read_bytes())
    plan = plan_with("copied", low=4, high=7)
    assert plan.layout.labels == {"copied": "4–7 Hz power"}
    assert plan.layout.measures_in("alpha_removed") == ["copied"]
    assert plan.meanings["copied"].startswith("Computed with low = 4, high = 7.")


@pytest.mark.parametrize(
    ("name", "plain", "in_numpy"),
    [
        ("lz_surrogate", {"surrogates": 2}, {"surrogates": np.int64(2)}),
        ("higuchi", {"max_step": 4}, {"max_step": np.float64(4)}),
        ("permutation_entropy", {"delay": 2}, {"delay": np.array(2)}),
        ("sample_entropy", {"tolerance": 0.3}, {"tolerance": np.float32(0.3)}),
        ("coherence", {"band": [4, 8]}, {"band": np.array([4, 8])}),
    ],
)
def test_numpy_numbers_give_the_same_value(name, plain, in_numpy):
    expected = eeginfo.compute(NOISE, name, sfreq=100, parameters={name: plain}, seed=3)
    table = eeginfo.compute(
        NOISE, np.array([name]), sfreq=100, parameters={name: in_numpy}, seed=np.int32(3)
    )
    assert np.isfinite(expected["value"][0]) and table["value"][0] == expected["value"][0]


def test_a_measure_of_the_user_gets_its_array(tmp_path):
    (tmp_path / "weighted.py").write_text("def compute(x, sfreq, weights, n, t=None): return 0\n")
    given = {"weights": np.ones(2), "n": np.int64(2), "t": pd.DataFrame([[1, 2]])}
    ((_, call),) = load_measures("weighted", tmp_path, {"weighted": given})
    assert isinstance(call.arguments["weights"], np.ndarray) and type(call.arguments["n"]) is int


@pytest.mark.parametrize("key", ["measures", "measure_dirs", "parameters", "combine", "seed"])
@pytest.mark.parametrize("value", [True, 0.5, [[1]], {"dfa": 1}, np.ones(2)])
def test_a_wrong_argument_is_named(key, value):
    valid = {"measures": "dfa", "measure_dirs": [], "parameters": {}, "combine": "mean", "seed": 1}
    with pytest.raises(InputError, match=f"^{key} is .* It must be"):
        load_measures(*(valid | {key: value}).values())
