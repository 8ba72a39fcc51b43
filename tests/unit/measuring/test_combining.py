"""Combining a recording's epochs into one value: by mean, median or a pooled fit."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from eeginfo.core import bundle
from eeginfo.errors import NotComputable
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.var import fit_var
from eeginfo.measuring.call import Call
from eeginfo.measuring.combining import measure_recordings
from eeginfo.measuring.loading import load_compute
from eeginfo.studies.plan import make_plan
from support import SFREQ, coloured_noise, segment_of, texts

X = coloured_noise(0, samples=120 * SFREQ)


def combine_epochs(compute, combine, arrays):
    segments = [segment_of(x, SFREQ) for x in arrays]
    call = replace(Call("m", "", "", {}), combine=combine)
    (value,) = measure_recordings([(compute, call)], segments)
    return value


def test_mean_and_median_take_the_epochs_that_have_a_value():
    def level(x, sfreq):
        if x[0, 0] < 0:
            raise NotComputable("below 0")
        return x[0, 0]

    arrays = [np.full((60, 4), number) for number in (1.0, -1.0, 2.0, 9.0)]
    mean, median = (combine_epochs(level, how, arrays) for how in ("mean", "median"))
    assert (mean.value, median.value, mean.epochs) == (4, 2, 3)
    assert texts(mean.notes) == ["some epochs have no value, and are left out: below 0"]
    assert texts(combine_epochs(level, "mean", arrays[1:2] * 2).notes) == ["below 0"]


@pytest.mark.parametrize("order", [1, 3])
def test_a_pooled_model_has_no_lag_across_a_join(order):
    pieces = np.random.default_rng(0).permutation(X[:6000].reshape(100, 60, 4))
    z = (pieces - pieces.mean(axis=(0, 1))) / pieces.std(axis=(0, 1))
    rows = [(np.r_[1, e[t - order : t][::-1].ravel()], e[t]) for e in z for t in range(order, 60)]
    design, present = map(np.array, zip(*rows, strict=True))
    weights = np.linalg.lstsq(design, present)[0]
    expected = weights[1:].reshape(order, 4, 4).swapaxes(1, 2)
    np.testing.assert_allclose(fit_var(pieces, order).coefficients, expected, atol=1e-9)
    assert bic_order(pieces, 5) == 1


@pytest.mark.filterwarnings("ignore:the BIC cap")
def test_every_pooling_measure_on_short_epochs_is_near_that_of_the_whole_record():
    names = [path.stem for path in (bundle.LIBRARY / "measures").glob("[!_]*.py")]
    # These need trials, or windows that are longer than the epochs here.
    names = sorted(set(names) - {"pci_st", "evoked_amplitude", "coherence", "dwpli"})
    calls = (
        make_plan({"contrast": {"measures": names, "combine": "pooled"}}).studies["contrast"].calls
    )
    pooling = [call for call in calls.values() if call.combine != "mean"]
    assert len(pooling) == 15
    segments = [segment_of(x, SFREQ) for x in X.reshape(-1, 60, 4)]
    for call in pooling:
        compute = load_compute(Path(call.file))
        (pooled,) = measure_recordings([(compute, call)], segments)
        expected = np.mean(compute(X, SFREQ))
        assert pooled.value == pytest.approx(expected, rel=0.02, abs=1e-3), call.name


def test_an_epoch_too_short_for_a_fit_suggests_pooling():
    with pytest.raises(NotComputable, match="`combine: pooled`"):
        fit_var(X[:60], 10)
