import pickle

import mne
import numpy as np
import pandas as pd
import pytest

import eeginfo
import reference
from eeginfo.errors import MeasureWarning, NotComputable
from support import CHANNELS, SFREQ, coloured_noise

X = coloured_noise(0)
OTHER_EXPORTS = ["lempel_ziv", "check_measure", "compute", "load", "prepare", "run"]
OTHER_EXPORTS += ["MeasureTransformer", "InputError", "compare"]
SIGNAL_FUNCTIONS = [getattr(eeginfo, name) for name in eeginfo.__all__ if name not in OTHER_EXPORTS]


def raw_of(annotation=None):
    extra = 100 * coloured_noise(1)[:, :3]
    info = mne.create_info([*CHANNELS, "T7", "eye", "STI"], SFREQ, ["eeg"] * 5 + ["eog", "stim"])
    info["bads"] = ["T7"]
    raw = mne.io.RawArray(np.hstack([X, extra]).T / 1e6, info, verbose="error")
    if annotation:
        raw.annotations.append(3, 1, annotation)
    return raw


@pytest.mark.parametrize(
    "data",
    [
        raw_of(),
        pd.DataFrame(X, columns=CHANNELS),
        pd.DataFrame(X),
        np.ma.masked_array(X),
        X.tolist(),
    ],
    ids=lambda data: type(data).__name__,
)
def test_the_brain_channels_are_used(data):
    assert eeginfo.neural_complexity(data) == pytest.approx(reference.neural_complexity(X))


@pytest.mark.parametrize("function", SIGNAL_FUNCTIONS)
@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (np.ma.masked_greater(X, 50), "masked"),
        (list(np.ma.masked_greater(X, 50)), "masked"),
        (X.T, r"pass x\.T"),
        (pd.DataFrame(X.T), r"pass x\.T"),
        (pd.DataFrame(X).assign(time=np.arange(len(X)) / SFREQ), "no channels: time"),
        (pd.DataFrame(X).reset_index(), "no channels: index"),
        (pd.DataFrame(X).assign(subject="s01"), "no channels: subject"),
        (pd.DataFrame(X).assign(ECG=X[::-1, 0]), "no channels: ECG"),
        (raw_of("BAD_blink"), "crop it"),
        (mne.make_fixed_length_epochs(raw_of(), verbose="error"), "got MNE's Epochs"),
        ("recording.edf", "expected numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unsuitable_data_are_refused_with_the_reason(function, data, reason):
    with pytest.raises(NotComputable, match=reason):
        function(data)


def test_a_short_stretch_of_many_channels_has_triplets_and_a_warning():
    with pytest.warns(MeasureWarning, match="10 samples x 12 channels"):
        assert len(eeginfo.interaction_information(coloured_noise(0, 10, 12))) == 220


@pytest.mark.parametrize("symbols", [np.ma.masked_equal([0, 1, 9, 1], 9), raw_of()])
def test_lempel_ziv_refuses_what_is_no_sequence_of_symbols(symbols):
    with pytest.raises(NotComputable):
        eeginfo.lempel_ziv(symbols)


def test_prepare_places_a_recordings_problem_at_its_argument():
    with pytest.raises(eeginfo.InputError, match=r"^raw: .*Fp2") as caught:
        eeginfo.prepare(raw_of(), channels=["Fz", "Fp2"])
    assert [problem.place for problem in caught.value.details] == ["raw"]


def test_a_process_pool_can_take_the_functions():
    assert pickle.loads(pickle.dumps(SIGNAL_FUNCTIONS)) == SIGNAL_FUNCTIONS
