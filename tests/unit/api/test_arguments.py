"""Arrays of epochs in other layouts, NumPy's numbers, and awkward names of events."""

import re
import warnings

import mne
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import eeginfo
from eeginfo.errors import MeasureWarning, NotComputable
from support import CHANNELS, coloured_noise

pytestmark = pytest.mark.filterwarnings("error::eeginfo.errors.MeasureWarning")


def mne_array(shape, pole=0.9):
    return lfilter([1], [1, -pole], np.random.default_rng(0).normal(size=shape))


def advised(function, x):
    """Return x after the fix that the function's warning or error gives."""
    with pytest.raises((MeasureWarning, NotComputable)) as caught:
        function(x)
    fix = re.search(r"pass (np\..*\))", str(caught.value))[1]
    return eval(fix, {"np": np, "x": x, "X": x})


@pytest.mark.parametrize(
    ("shape", "pole"),
    [((30, 64, 500), 0.9), ((30, 64, 500), 0), ((40, 8, 300), 0.9), ((3, 4, 200), 0)],
)
def test_the_advice_for_another_layout_gives_the_right_one(shape, pole):
    x = mne_array(shape, pole)
    for wrong in (x, x.T):
        fixed = advised(lambda data: eeginfo.compute(data, "higuchi", 250), wrong)
        assert np.array_equal(fixed, x.swapaxes(1, 2))
    for wrong in (x.swapaxes(1, 2), x.T):
        assert np.array_equal(advised(eeginfo.MeasureTransformer("higuchi", 250).fit, wrong), x)


def test_the_samples_show_a_layout_that_the_shape_does_not():
    def measure(data):
        return eeginfo.compute(data, "higuchi", 250)

    x = mne_array((5, 128, 100))
    for wrong in (x, list(x), np.ascontiguousarray(x.T)):
        assert np.array_equal(advised(measure, wrong), x.swapaxes(1, 2))


@pytest.mark.parametrize("pole", [0, 0.9])
def test_the_right_layout_has_no_warning(pole):
    many = mne_array((150, 32, 100), pole)
    common = 3 * many[:1, :1]  # an evoked response that all channels share
    for x in (many, many + common, many + 50 * np.arange(32)[:, None]):
        assert eeginfo.compute(x.swapaxes(1, 2), "higuchi", 250).epochs[0] == 150


@pytest.mark.parametrize(("whole", "real"), [(np.int64, np.float64), (np.uint8, np.float32)])
def test_numpys_numbers_give_what_pythons_do(whole, real):
    x = coloured_noise(0, 1500, 26)
    raw = mne.io.RawArray(1e-6 * x[:, :4].T, mne.create_info(CHANNELS, 100, "eeg"))
    raw.set_annotations(mne.Annotations(np.arange(2, 13), 0, "7"))

    def results(whole, real, truth):
        spans = {"baseline": [real(-0.2), whole(0)], "response": np.array([real(0.1), real(0.4)])}
        spans["subtract_baseline"] = truth(True)
        trials = eeginfo.prepare(
            raw,
            annotation=whole(7),
            channels=np.array(CHANNELS),
            passband=(whole(1), real(30)),
            trials=spans,
        )
        parameters = {"permutation_entropy": {"delay": whole(2)}}
        options = {"parameters": parameters, "seed": whole(2), "n_jobs": whole(1)}
        names = np.array(["permutation_entropy", "c_n"])
        transformer = eeginfo.MeasureTransformer(
            names, whole(100), per_channel=truth(False), **options
        )
        checks = eeginfo.check_measure("permutation_entropy", parameters["permutation_entropy"])
        with pytest.warns(MeasureWarning):  # it is sampled, and so takes the seed
            sampled = eeginfo.neural_complexity(x, whole(2), truth(False))
        return [
            *eeginfo.compute(x[:, :4], names, real(100), **options).value,
            *eeginfo.compute(trials, "evoked_amplitude", whole(100), trials=spans).value,
            *transformer.fit_transform(x[:, :4].T[None])[0],
            sampled,
            eeginfo.bic_order(x[:, :4], whole(100)),
            eeginfo.integrated_synergy(x[:, :4], whole(2), whole(2)),
            [outcome.status for outcome in checks],
        ]

    assert results(whole, real, np.bool_) == results(int, float, bool)


AWKWARD = ["a", "A", "S1", "R", "bad", "left", "response/left"]


@pytest.mark.parametrize("name", AWKWARD)
def test_an_events_name_means_only_itself(name):
    names = np.resize(AWKWARD, 31)
    onsets, x = 2 + 2 * np.arange(31), coloured_noise(0, 6600).T / 100
    for onset, label in zip(onsets, names, strict=True):
        x[:, 100 * onset : 100 * onset + 30] += 10 * (1 + AWKWARD.index(label))
    raw = mne.io.RawArray(1e-6 * x, mne.create_info(CHANNELS, 100, "eeg"))
    raw.set_annotations(mne.Annotations(onsets, 0, names))
    settings = {"channels": "all", "passband": [None, None], "trials": {}}
    with warnings.catch_warnings(action="ignore"):  # it points out the similar names
        trials = eeginfo.prepare(raw, annotation=name, **settings)
    assert trials.events[:, 0].tolist() == (100 * onsets[names == name]).tolist()
    assert list(trials.event_id) == [name]
    amplitudes = pd.concat(
        eeginfo.compute(d, "evoked_amplitude") for d in (trials, trials.average())
    )
    assert amplitudes.value.tolist() == pytest.approx([10 * (1 + AWKWARD.index(name))] * 2, abs=0.1)


def test_a_name_that_mne_takes_for_a_tag_is_pointed_out():
    raw = mne.io.RawArray(1e-6 * coloured_noise(0, 2000).T, mne.create_info(CHANNELS, 100, "eeg"))
    names = ["left", "response/left"]
    raw.set_annotations(mne.Annotations(np.arange(2, 18, 2), 0, np.resize(names, 8)))
    with pytest.warns(MeasureWarning, match="also selects 'response/left'") as caught:
        epochs = eeginfo.prepare(raw, channels="all", conditions=names, trials={})
    fix = re.search(r"Use (.*) for", " ".join(str(warning.message) for warning in caught))[1]
    assert len(epochs["left"]) == 8
    assert eval(fix, {"epochs": epochs}).events[:, 0].tolist() == [200, 600, 1000, 1400]
