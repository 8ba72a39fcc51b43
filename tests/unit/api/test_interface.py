"""Threads, trials and scikit-learn."""

import inspect
import pickle

import mne
import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

import eeginfo
import reference
from eeginfo.api.computing import quick_table
from eeginfo.cli.measures import built_in_measures
from eeginfo.errors import MeasureWarning
from support import CHANNELS, SFREQ, coloured_noise

EPOCH_MEASURES = [
    name for name, measure in built_in_measures().items() if not measure.takes_average
]


def epochs_of(x, tmin=0):
    return mne.EpochsArray(
        1e-6 * x.swapaxes(1, 2), mne.create_info(CHANNELS, SFREQ, "eeg"), tmin=tmin, verbose="error"
    )


@pytest.mark.parametrize("count", [1, 5])
def test_threads_change_no_result_and_measures_leave_their_input_intact(count):
    x = coloured_noise(0, count * 800).reshape(count, 800, 4)
    x[-1, :, 2] = 7
    before = x.copy()
    one, two = (eeginfo.compute(x, EPOCH_MEASURES, SFREQ, by="channel", n_jobs=n) for n in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)
    assert np.array_equal(x, before)


def test_quick_table_equals_a_dataframe_and_shares_no_state():
    rows = [
        {"measure": "a", "value": 0.5, "epochs": 2},
        {"measure": "b", "value": np.nan, "epochs": 0},
    ]
    pd.testing.assert_frame_equal(table := quick_table(rows), pd.DataFrame(rows))
    table.loc[0, "value"], table.columns.name = 1, "mine"
    pd.testing.assert_frame_equal(quick_table(rows), pd.DataFrame(rows))


def test_epochs_and_their_average_give_the_measures_of_the_response():
    x = coloured_noise(0, 20 * 128).reshape(20, 128, 4)
    x[:, 70:90] += np.arange(4) * 10
    epochs, mean = epochs_of(x, tmin=-0.5), x.mean(axis=0)
    mean -= mean[:64].mean(axis=0)
    spans = {"baseline": [-0.5, 0], "response": [0, 0.25]}
    expected = [mean[64:96].mean(), reference.pci_st(mean[64:96], mean[:64])]
    for data in (epochs, epochs.average()):
        assert eeginfo.compute(data, "evoked", trials=spans).value.tolist() == pytest.approx(
            expected
        )
    whole, response = (eeginfo.compute(data, "lz1", SFREQ).value[0] for data in (x, x[:, 64:96]))
    assert eeginfo.compute(epochs, ["pci_st", "lz1"]).value[1] == whole
    assert eeginfo.compute(epochs, "lz1", trials=spans).value[0] == response
    with pytest.raises(eeginfo.InputError, match="the baseline, -2 to 0 s"):
        eeginfo.compute(epochs, "pci_st", trials={"baseline": [-2, 0]})
    with pytest.raises(ValueError, match="trials need their times"):
        eeginfo.compute(x, "pci_st", SFREQ)


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_no_attributes_set_in_init",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_parameters_default_constructible",
        "check_get_params_invariance",
        "check_set_params",
        "check_mixin_order",
        "check_valid_tag_types",
        "check_transformers_unfitted",
        "check_get_feature_names_out_error",
    ],
)
def test_scikit_learns_checks_that_need_no_table(check):
    getattr(estimator_checks, check)("MeasureTransformer", eeginfo.MeasureTransformer("dfa", SFREQ))


def test_the_features_are_computes_values_whatever_the_input():
    x = coloured_noise(0, 6 * 400).reshape(6, 400, 4)
    transformer = eeginfo.MeasureTransformer(["c_n", "dfa"]).set_output(transform="pandas")
    features = transformer.fit_transform(epochs_of(x))
    assert list(features) == ["c_n", *(f"dfa_{name}" for name in CHANNELS)]
    expected = [eeginfo.compute(epoch, ["c_n", "dfa"], SFREQ, by="channel").value for epoch in x]
    np.testing.assert_allclose(features, expected)
    plain = eeginfo.MeasureTransformer(["c_n", "dfa"], SFREQ)
    np.testing.assert_allclose(plain.fit_transform(x.swapaxes(1, 2)), expected)

    copy = pickle.loads(pickle.dumps(transformer))
    np.testing.assert_allclose(
        copy.transform(epochs_of(x).reorder_channels(CHANNELS[::-1])), expected
    )
    halves = copy.transform([epochs_of(x[:3]), epochs_of(x[3:])])
    np.testing.assert_allclose(halves, np.reshape(expected, (2, 3, -1)).mean(axis=1))
    with pytest.raises(ValueError, match="X has 3 channels"):
        copy.transform(epochs_of(x).drop_channels("Oz"))
    with (
        pytest.warns(MeasureWarning, match="X has epochs of 60 samples"),
        pytest.warns(MeasureWarning, match="dfa \\(needs at least 100 samples"),
    ):
        copy.transform(epochs_of(x[:, :60]))


def test_a_pipeline_is_cross_validated_on_epochs():
    x, y = np.random.default_rng(0).normal(size=(20, 300, 4)), np.arange(20) % 2
    x[y == 1] = x[y == 1].cumsum(axis=1)
    model = make_pipeline(
        eeginfo.MeasureTransformer("permutation_entropy"), StandardScaler(), LogisticRegression()
    )
    assert cross_val_score(model, epochs_of(x), y, cv=2).tolist() == [1, 1]


@pytest.mark.parametrize("name", sorted(set(eeginfo.__all__) - {"InputError"}))
def test_a_public_function_is_typed_and_has_an_example(name):
    public = getattr(eeginfo, name)
    for parameter in inspect.signature(public).parameters.values():
        assert parameter.annotation is not parameter.empty and parameter.name in public.__doc__
    assert all(part in public.__doc__ for part in ("Parameters\n", "Examples\n", ">>> "))
