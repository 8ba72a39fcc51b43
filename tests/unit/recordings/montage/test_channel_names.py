"""Matching the config's channel names to a file's labels."""

import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.montage.names import match_channels


def test_channel_names_match_across_spellings():
    labels = ["Cz..", "EEG FZ-REF", "T3", "Pz-Oz"]
    assert match_channels(["Fz", "T7", "cz"], labels) == ["EEG FZ-REF", "T3", "Cz.."]
    with pytest.raises(InputError, match="Pz is missing"):
        match_channels(["Pz"], labels)
    with pytest.raises(InputError, match=r"Cz matches Cz\.\. and CZ"):
        match_channels(["Cz"], [*labels, "CZ"])
