"""The values of a subject's single recordings, beside the value of all together."""

import math

import numpy as np
import pytest

from eeginfo.measuring.call import AVERAGE, Call
from eeginfo.measuring.combining import measure_recordings
from eeginfo.recordings.segment import LostChannel
from support import segment_of

EPOCHS = np.random.default_rng(0).normal(size=(7, 50, 2))
PARTS = [1, 1, 1, 3, 3, 3, 3]
PLAIN = {
    "mean": lambda epochs: np.mean([x.std() for x in epochs]),
    "median": lambda epochs: np.median([x.std() for x in epochs]),
    "samples": np.std,
    "epochs": np.std,
    AVERAGE: lambda epochs: epochs.mean(axis=0).std(),
}


def measured(combine, parts=PARTS, lacking=()):
    """Return the values by part, and how often the measure ran."""
    shapes = []

    def compute(x, sfreq):
        shapes.append(x.shape)
        return x.std()

    lost = [LostChannel("Cz", in_core=True)]
    segments = [
        segment_of(x, part=part, lacking=lost if part in lacking else [])
        for x, part in zip(EPOCHS, parts, strict=True)
    ]
    call = Call("m", "", "", {}, combine=combine)
    values = measure_recordings([(compute, call)], segments, by_part=True)
    return {value.part: value for value in values}, len(shapes)


@pytest.mark.parametrize("combine", PLAIN)
def test_a_part_is_combined_from_its_own_epochs(combine):
    values, runs = measured(combine)
    own = {0: EPOCHS, 1: EPOCHS[:3], 3: EPOCHS[3:]}
    expected = {part: PLAIN[combine](epochs) for part, epochs in own.items()}
    assert {part: value.value for part, value in values.items()} == pytest.approx(expected)
    assert [value.epochs for value in values.values()] == [7, 3, 4]
    assert runs == (7 if combine in ("mean", "median") else 3)


def test_an_only_part_is_not_measured_again():
    values, runs = measured("samples", parts=[2] * 7)
    assert (list(values), runs) == ([0], 1)


@pytest.mark.parametrize("combine", PLAIN)
def test_a_part_that_lacks_a_channel_has_no_value_of_joined_channels(combine):
    values, _ = measured(combine, lacking=[1])
    assert math.isnan(values[1].value)
    assert values[1].notes[0].kind == "channels_lacking"
    assert values[0].value == values[3].value == pytest.approx(PLAIN[combine](EPOCHS[3:]))
