"""The times under `trials` must fit the span, whether it is given, the default or a file's own."""

import mne
import numpy as np
import pytest

import eeginfo
from eeginfo.cli.check import check_plan
from eeginfo.studies.plan import draft_plan

SFREQ = 100


def marked_raw():
    x = 1e-5 * np.random.default_rng(0).normal(size=(3, 30 * SFREQ))
    raw = mne.io.RawArray(x, mne.create_info(["Fz", "Cz", "Pz"], SFREQ, "eeg"), verbose=False)
    onsets = np.arange(2, 26, 3)
    return raw.set_annotations(mne.Annotations(onsets, 0, ["a", "b"] * (len(onsets) // 2)))


def stored_trials():
    """Return trials from -1 s up to 1.5 s."""
    return mne.Epochs(marked_raw(), tmin=-1, tmax=1.49, baseline=None, preload=True, verbose=False)


@pytest.mark.parametrize(
    ("is_stored", "trials", "message"),
    [
        (False, {"window": {"seconds": 1}}, None),
        (False, {"window": {"seconds": 100}}, "longer than the span, -0.4 to 0.6 s"),
        (False, {"window": {"seconds": 100}, "span": [-0.4, 0.6]}, "longer than the span, -0.4"),
        (True, {"window": {"seconds": 2.5}}, None),
        (True, {"window": {"seconds": 2.6}}, "longer than the span, -1 to 1.5 s"),
        (False, {"baseline": [-200, 0]}, "does not lie within"),
        (False, {"baseline": [None, -0.5]}, "does not lie within"),
        (False, {"baseline": [None, 0], "response": [0, None]}, None),
        (False, {"baseline": [None, None], "span": [-0.2, 0.5]}, None),
        (True, {"baseline": [None, -0.5], "response": [1, None]}, None),
        (False, {"bridge": [-2, 10]}, "would replace the whole response, 0 to 0.3 s"),
        (False, {"bridge": [-0.002, 0.01]}, None),
    ],
)
def test_the_check_refuses_times_that_do_not_fit(is_stored, trials, message, tmp_path, capsys):
    name = "s_epo.fif" if is_stored else "s_raw.fif"
    (stored_trials() if is_stored else marked_raw()).save(tmp_path / name, verbose=False)
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(f"subject,condition,annotation,path\ns,a,a,{name}\ns,b,b,{name}\n")
    contrast = {"recordings": str(sheet), "conditions": ["a", "b"], "channels": "all"}
    config = {"results": str(tmp_path / "results"), "contrast": contrast | {"trials": trials}}
    try:
        passes = check_plan(*draft_plan(config, []))
        said = "".join(capsys.readouterr())
    except eeginfo.InputError as error:
        passes, said = False, str(error)
    assert passes == (message is None), said
    assert message is None or message in " ".join(said.split())


@pytest.mark.parametrize(
    ("baseline", "in_mne"),
    [((None, 0), (None, -0.01)), ((0.5, None), (0.5, None)), ((None, None), (None, None))],
)
def test_an_open_edge_is_the_span_s_as_in_mne(baseline, in_mne):
    """MNE includes an interval's end, so its baseline stops a sample earlier."""
    epochs = stored_trials()
    trials = {"baseline": baseline, "response": (1, None)}
    table = eeginfo.compute(epochs, "evoked_amplitude", trials=trials, by="channel")
    expected = epochs.apply_baseline(in_mne, verbose=False).average().crop(1, None)
    assert table["value"].to_numpy() == pytest.approx(1e6 * expected.data.mean(axis=1))
