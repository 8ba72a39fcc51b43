"""Electrode positions are right whatever coordinate frame and unit the file uses."""

import json

import mne
import numpy as np
import pandas as pd
import pytest

from artefacts import CAP
from eeginfo.recordings.io.labels import ear_channels
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.montage.positions import locate_channels
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.writing import write_edf
from support import SFREQ, coloured_noise

NUMBERED = [f"E{number}" for number in range(1, len(CAP) + 1)]
INFO = mne.create_info(CAP, SFREQ, "eeg").set_montage("colin27_1005")
TRUE = np.array([channel["loc"][:3] for channel in INFO["chs"]])


def placed(names, points=()):
    positions = dict(zip(names, points, strict=False))
    return locate_channels(
        Recording(names, ["eeg"] * len(names), 1, 1, None, positions=positions), names
    )


def kinds(positions):
    return [notice.kind for notice in positions.notes]


@pytest.mark.parametrize("unit", [1, 100, 1000, 1 / 0.095])
def test_positions_in_any_unit_are_scaled_to_a_head(unit):
    found = placed(NUMBERED, TRUE * unit)
    np.testing.assert_allclose(found.metres, TRUE, atol=0.01)
    np.testing.assert_allclose(found.directions, placed(NUMBERED, TRUE).directions, atol=1e-9)


@pytest.mark.parametrize(
    "wrong", [TRUE * [-1, -1, 1], TRUE[:, [1, 0, 2]] * [1, -1, 1], TRUE * [-1, 1, 1]]
)
def test_a_misoriented_cap_is_aligned_by_its_named_channels(wrong):
    found = placed(["X", *CAP[1:]], wrong)
    np.testing.assert_allclose(found.directions, placed(NUMBERED, TRUE).directions, atol=0.06)
    assert kinds(found) == ["positions_disagree"]


@pytest.mark.parametrize(
    ("wrong", "kind"),
    [
        (TRUE * [1, 1, 0], "positions_unsound"),
        (TRUE * 0 + 0.05, "positions_unsound"),
        (np.random.default_rng(0).permutation(TRUE), "positions_disagree"),
    ],
)
def test_implausible_positions_are_replaced_by_standard_ones(wrong, kind):
    found = placed(CAP, wrong)
    np.testing.assert_allclose(found.metres, TRUE, atol=1e-6)
    assert kinds(found) == [kind]


def test_swapped_electrodes_get_their_standard_positions():
    found = placed(CAP, TRUE[[-1, *range(1, len(CAP) - 1), 0]])
    np.testing.assert_allclose(found.metres, TRUE, atol=0.02)
    assert kinds(found) == ["position_astray"]


@pytest.mark.parametrize(
    ("stems", "count"), [("ABCD", 32), ("ABCDEFGH", 8), ("F", 8), ("CFT", 6), ("AB", 32)]
)
def test_numbered_contacts_are_not_taken_for_scalp_or_ear_electrodes(stems, count):
    names = [f"{stem}{number}" for stem in stems for number in range(1, count + 1)]
    assert np.isnan(placed(names).directions).all()
    assert ear_channels(names) == []


def test_a_cap_with_a_full_row_keeps_its_sites_and_ears():
    names = ["C1", "C2", "C3", "C4", "Cz", "A1"]
    assert np.isfinite(placed(names).metres).all()
    assert ear_channels(names) == ["A1"]


def test_a_few_sites_among_many_spare_inputs_keep_their_places():
    assert np.isfinite(placed(["Fz", "Cz", "C3", *NUMBERED]).metres[:3]).all()


def selected(path, channels=None, **source):
    preparation = Preparation(channels, None, (None, None), None, {})
    return open_selection(Source("s", "c", str(path), 0, **source), preparation)


LANDMARKS = {"NAS": [0, 0, 100], "LPA": [0, -80, 0], "RPA": [0, 80, 0]}


@pytest.mark.parametrize(
    ("points", "fields"),
    [
        (TRUE, {"EEGCoordinateSystem": "CapTrak", "EEGCoordinateUnits": "m"}),
        (TRUE[:, [1, 0, 2]] * [100, -100, 100], {"EEGCoordinateSystem": "EEGLAB"}),
        (TRUE * [-1e3, -1e3, 1e3], {"EEGCoordinateSystemDescription": "LPS, in mm"}),
        (TRUE[:, [2, 0, 1]] * 1e3, {"AnatomicalLandmarkCoordinates": LANDMARKS}),
        (TRUE, {}),
    ],
)
def test_bids_electrodes_in_their_coordinate_system(tmp_path, points, fields):
    write_edf(
        path := tmp_path / "sub-1_task-a_eeg.edf", coloured_noise(0, 256, 19), SFREQ, NUMBERED
    )
    table = pd.DataFrame(points, pd.Index(NUMBERED, name="name"), list("xyz"))
    table.loc["REF"] = np.nan
    table.to_csv(tmp_path / "sub-1_space-Other_electrodes.tsv", sep="\t", na_rep="n/a")
    (tmp_path / "sub-1_space-Other_coordsystem.json").write_text(json.dumps(fields))
    found = selected(path, ["E1", "E2"], bids=True).positions
    np.testing.assert_allclose(
        found.topomap_directions, placed(NUMBERED, TRUE).topomap_directions, atol=0.02
    )
    assert kinds(found) == ([] if fields else ["frame_unstated"])
