"""After one of MNE's edits of prepared epochs, `compute` is right or names what was lost."""

import json
import pickle

import mne
import numpy as np
import pytest

import eeginfo
from eeginfo.api.prepared import DESCRIPTION_PREFIX
from eeginfo.errors import MeasureWarning
from support import coloured_noise

pytestmark = pytest.mark.filterwarnings("error::eeginfo.errors.MeasureWarning")

NAMES = ["Fz", "Cz", "Pz", "Oz", "C3", "C4"]
CORE = ["Pz", "Fz", "Cz"]
TRIALS = {"span": [-0.3, 0.7], "baseline": [-0.2, 0], "response": [0.1, 0.6]}


def recording():
    raw = mne.io.RawArray(1e-6 * coloured_noise(0, 3000, 6).T, mne.create_info(NAMES, 100, "eeg"))
    raw.set_annotations(mne.Annotations(np.arange(2, 28, 2), 0, np.resize(["a", "b"], 13)))
    return raw.set_montage("spherical_1005")


@pytest.fixture(scope="module")
def prepared():
    settings = {"channels": "all", "core_channels": CORE, "passband": [1, 12], "trials": TRIALS}
    return eeginfo.prepare(recording(), conditions=["a", "b"], **settings)


@pytest.fixture
def trials(prepared):
    return prepared.copy()


def values(data):
    return eeginfo.compute(data, ["c_n", "evoked_amplitude"]).value.tolist()


def expected(data, core=CORE):
    """Return C_N of the core and the mean amplitude, in the response window of MNE's times."""
    inside = (data.times > 0.1 - 1e-6) & (data.times < 0.6 - 1e-6)
    x, of_core = (np.array(data.get_data(picks), ndmin=3)[..., inside] for picks in ("eeg", core))
    return [np.mean([eeginfo.neural_complexity(epoch.T) for epoch in of_core]), 1e6 * x.mean()]


def with_bads(epochs, *names):
    epochs.info["bads"] = list(names)
    return epochs


def described(epochs, text):
    epochs.info["description"] = text.format(epochs.info["description"])
    return epochs


def saved(epochs, folder):
    epochs.save(folder / "x-epo.fif", fmt="double")
    return mne.read_epochs(folder / "x-epo.fif", preload=False)


HARMLESS = {
    "copy": lambda e: e.copy(),
    "another channel marked bad": lambda e: with_bads(e, "Oz"),
    "another channel dropped": lambda e: e.drop_channels("Oz"),
    "another channel's type": lambda e: e.set_channel_types({"Oz": "eog"}),
    "pick": lambda e: e.pick(["C3", "Cz", "Fz", "Pz"]),
    "reorder": lambda e: e.reorder_channels(NAMES[::-1]),
    "interpolate": lambda e: with_bads(e, "Fz").interpolate_bads(origin=(0, 0, 0)),
    "reference": lambda e: e.set_eeg_reference("average"),
    "added reference": lambda e: e.set_montage(None).add_reference_channels("M1"),
    "crop": lambda e: e.crop(-0.2, 0.59),
    "decimate": lambda e: e.decimate(2),
    "decimate with an offset": lambda e: e.decimate(2, offset=1),
    "resample down": lambda e: e.resample(64),
    "resample up": lambda e: e.resample(256),
    "filter": lambda e: e.filter(None, 10, method="iir"),
    "baseline": lambda e: e.apply_baseline((None, 0)),
    "index": lambda e: e["a"][1:4],
    "drop": lambda e: e.drop([0, 3]),
    "concatenate": lambda e: mne.concatenate_epochs([e["b"], e["a"]]),
    "equalize": lambda e: e[1:].equalize_event_counts()[0],
    "added description": lambda e: described(e, "Visit 2. {} Checked."),
    "average": lambda e: e.average(),
}


@pytest.mark.parametrize("edit", HARMLESS)
def test_the_core_and_the_windows_survive(trials, edit):
    edited = HARMLESS[edit](trials)
    assert values(edited) == pytest.approx(expected(edited))


@pytest.mark.parametrize(
    "new_names", [str.upper, {"Fz": "Oz", "Oz": "Fz"}, lambda name: f"EEG {name}"]
)
def test_the_core_follows_its_channels_through_renaming_and_saving(trials, new_names, tmp_path):
    right = expected(trials)
    trials.rename_channels(new_names).reorder_channels(trials.ch_names[::-1])
    assert values(trials) == pytest.approx(right)
    assert values(saved(trials, tmp_path)) == pytest.approx(right)


@pytest.mark.parametrize(
    "edit",
    [
        lambda e: with_bads(e, "Fz"),
        lambda e: e.drop_channels("Fz"),
        lambda e: e.pick(NAMES[1:]),
        lambda e: e.set_channel_types({"Fz": "eog"}),
        lambda e: mne.set_bipolar_reference(e, "Fz", "Oz"),
    ],
)
def test_a_lost_core_channel_is_named_and_the_rest_are_used(trials, edit):
    edited = edit(trials)
    with pytest.warns(MeasureWarning, match=r"channels: Fz\. .* the rest of the core \(Pz, Cz\)"):
        assert values(edited) == pytest.approx(expected(edited, ["Pz", "Cz"]), abs=1e-12)
    eeginfo.compute(edited, "permutation_entropy")  # takes no core, so has nothing to warn of


def test_without_any_core_channel_all_are_used(trials):
    with pytest.warns(MeasureWarning, match="Pz, Fz, Cz. Multichannel measures take all channels"):
        assert values(trials.pick(NAMES[3:])) == pytest.approx(expected(trials, NAMES[3:]))


@pytest.mark.parametrize(
    "edit",
    [
        lambda e: e.anonymize(),
        lambda e: described(e, "mine"),
        lambda e: described(e, "{:.60}"),
        lambda e: described(e, "").average(),
    ],
)
def test_a_lost_record_is_named_and_can_be_put_back(trials, edit):
    description, edited = trials.info["description"], edit(trials)
    with pytest.warns(MeasureWarning, match="core channels, stopbands and trial windows are lost"):
        values(edited)
    edited.info["description"] = description
    assert values(edited) == pytest.approx(expected(edited))


@pytest.mark.parametrize("shift", [-0.05, 0.01, 0.054])
def test_shifted_times_are_used_and_named(trials, shift):
    with pytest.warns(MeasureWarning, match="shifted since `prepare`"):
        assert values(trials.shift_time(shift)) == pytest.approx(expected(trials))


@pytest.mark.parametrize(
    ("crop", "name"), [((-0.19, None), "baseline"), ((None, 0.58), "response")]
)
def test_a_window_that_is_cut_by_one_sample_is_named(trials, crop, name):
    with pytest.warns(MeasureWarning, match=f"cuts off part of the {name}"):
        try:
            values(trials.crop(*crop))
        except eeginfo.InputError as error:
            assert error.details[0].kind == f"{name}_outside_span"


def test_epochs_of_release_3_find_their_core_by_name(trials):
    record = json.loads(trials.info["description"].removeprefix(DESCRIPTION_PREFIX))
    del record["stop"]
    info = mne.create_info(trials.ch_names, 100, "eeg")
    old = mne.EpochsArray(trials.get_data(), info, tmin=trials.tmin)
    old.info["description"] = DESCRIPTION_PREFIX + json.dumps(record)
    assert values(old.reorder_channels(NAMES[::-1])) == pytest.approx(expected(trials))
    with pytest.warns(MeasureWarning, match="no longer among the good brain channels: Pz, Fz, Cz"):
        values(old.rename_channels(str.upper))


@pytest.mark.parametrize("measure", ["aperiodic_exponent", "beta_power"])
def test_a_passband_beyond_the_new_nyquist_frequency_does_no_harm(measure):
    epochs = eeginfo.prepare(
        recording(), channels="all", passband=[1, 45], seconds=10, epochs="all"
    )
    before, after = (eeginfo.compute(e, measure) for e in (epochs, epochs.copy().resample(88)))
    assert after.value[0] == pytest.approx(before.value[0], rel=0.05), after.note[0]


@pytest.mark.parametrize("core", [None, CORE])
def test_a_transformer_restores_the_fitted_order(core):
    settings = {"channels": "all", "seconds": 5, "epochs": "all"}
    epochs = eeginfo.prepare(recording(), **settings, **({"core_channels": core} if core else {}))
    transformer = eeginfo.MeasureTransformer(["lzc", "dfa"]).fit(epochs)
    reordered = epochs.copy().reorder_channels(NAMES[::-1])
    np.testing.assert_allclose(transformer.transform(reordered), transformer.transform(epochs))
    with pytest.raises(ValueError, match=r"Missing or marked bad: Oz\."):
        transformer.transform(with_bads(reordered, "Oz"))


def test_a_transformer_names_another_length_window_or_core(trials):
    x = coloured_noise(0, 1000).reshape(2, 500, 4).swapaxes(1, 2)
    transformer = pickle.loads(pickle.dumps(eeginfo.MeasureTransformer("lz1", 100).fit(x)))
    with pytest.warns(MeasureWarning, match="epochs of 200 samples, .* epochs of 500 samples"):
        transformer.transform(x[..., :200])

    transformer = eeginfo.MeasureTransformer("c_n").fit(trials)
    features = transformer.transform(trials)
    assert np.array_equal(transformer.transform(trials.crop(-0.25, 0.65)), features)
    settings = {"channels": "all", "annotation": "a", "core_channels": CORE, "trials": TRIALS}
    for change, message in [
        ({"trials": TRIALS | {"response": [0, 0.5]}}, r"\(0 to 0.5 s\).*\(0.1 to 0.6 s\)"),
        ({"core_channels": NAMES[3:]}, "the core channels of X are Oz, C3, C4"),
    ]:
        other = eeginfo.prepare(recording(), **settings | change)
        with pytest.warns(MeasureWarning, match=message):
            transformer.transform(other)
