"""Values of a recording whose files have lost different channels."""

from dataclasses import replace

import numpy as np
import pytest

from eeginfo.measuring.call import AVERAGE, Call
from eeginfo.measuring.combining import measure_recordings
from eeginfo.recordings.segment import ChannelRank, LostChannel, Segment
from eeginfo.studies.contrast.values.assessment import assess_recordings

NAMES = ["A", "B", "C"]
X = np.random.default_rng(0).standard_normal((3, 200, 3))


def epoch(number, lost="", core=""):
    names = [name for name in NAMES if name != lost]
    return Segment(
        x=X[number][:, list(map(NAMES.index, names))],
        sfreq=100,
        dependence=ChannelRank(len(core or names)),
        channels=names,
        core=[names.index(name) for name in core if name in names],
        lacking=[LostChannel(name, name in (core or NAMES)) for name in lost],
    )


def measure(compute, epochs, **changes):
    call = replace(Call("m", "", "", {}), **changes)
    (value,) = measure_recordings([(compute, call)], epochs)
    return value


@pytest.mark.parametrize("combine", ["mean", "samples", "epochs", AVERAGE])
def test_each_channel_takes_the_epochs_that_have_it_and_all_weigh_the_same(combine):
    def means(x, sfreq):
        return x.reshape(-1, x.shape[-1]).mean(axis=0)

    epochs = [epoch(0, "A"), epoch(1, "C"), epoch(2, "C")]
    value = measure(means, epochs, combine=combine, uses_core_channels=False)
    expected = {"A": X[1:, :, 0].mean(), "B": X[:, :, 1].mean(), "C": X[0, :, 2].mean()}
    assert value.by_channel == pytest.approx(expected)
    assert value.value == pytest.approx(np.mean(list(expected.values())))
    assert value.epochs == 3


@pytest.mark.parametrize("combine", ["mean", "samples", "epochs", AVERAGE])
@pytest.mark.parametrize("kind", [{}, {"uses_core_channels": False, "is_pairwise": True}])
def test_a_measure_that_joins_channels_leaves_out_a_file_that_lacks_one(combine, kind):
    def total(x, sfreq):
        return x.sum()

    value = measure(total, [epoch(0, "A"), epoch(1)], combine=combine, **kind)
    assert (value.value, value.epochs) == (pytest.approx(X[1].sum()), 1)
    assert [note.kind for note in value.notes] == ["channels_lacking"]
    nothing = measure(total, [epoch(0, "A"), epoch(1, "B")], combine=combine, **kind)
    assert np.isnan(nothing.value)
    assert [note.kind for note in nothing.notes] == ["channels_lacking"]


def test_a_channel_outside_the_core_costs_a_core_measure_nothing():
    epochs = [epoch(0, "A", core="BC"), epoch(1, core="BC"), epoch(2, "B", core="BC")]
    value = measure(lambda x, sfreq: x.sum(), epochs, combine="samples")
    assert value.value == pytest.approx(X[:2, :, 1:].sum())


@pytest.mark.parametrize("pool", [False, True])
def test_noise_is_estimated_for_every_channel_that_some_file_has(pool):
    (quality,) = assess_recordings([epoch(0, "A"), epoch(1, "C")], max_order=2, pool=pool)
    assert quality.channels == ["B", "C", "A"]
    # White noise of variance 1 at 100 Hz has a density of 1 / 50.
    assert [np.median(bands[:7]) for bands in quality.noise.values()] == pytest.approx(
        [0.02] * 3, rel=0.4
    )
    assert np.isnan(quality.bic_order)
