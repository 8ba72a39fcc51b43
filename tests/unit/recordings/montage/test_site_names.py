"""Knowing a site inside a longer label, and showing a label without its padding."""

from dataclasses import replace

import numpy as np
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.io.channel_types import atypical_labels
from eeginfo.recordings.io.labels import ear_channels, redundant_bipolar_channels, site_names
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.montage.selection import choose_channels
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant

SITES = ["Fp1", "Fp2", "F3", "Fz", "T3", "Cz", "C4", "Pz", "O1", "O2", "A1"]
FORMS = [
    *("{site}[{n}]", "{site} ({n})", "{n}-{site}", "Ch{n}_{site}", "{site}(uV)", "{n:02}: {site}"),
    *("EEG {site}-REF [{n}]", "POL {site}", "amp1.{site}.raw", "{site}_{n}", "E{n} ({site})"),
]
ALL = Preparation(None, None, (None, None), None, {"plain": Variant()})


def labelled(form, sites=SITES):
    return [form.format(site=site, n=n) for n, site in enumerate(sites, 1)]


def select(labels, **settings):
    recording = Recording(labels, ["eeg"] * len(labels), 100, 0, read=None)
    return choose_channels(recording, Source("", "", "", 0), replace(ALL, **settings))


@pytest.mark.parametrize("form", FORMS)
def test_a_site_inside_a_label_is_known_as_the_bare_site_is(form):
    labels = labelled(form, [*SITES, "EOOG"])
    assert site_names(labels) == [*SITES, labels[-1]]
    assert atypical_labels(labels) == [labels[-1]]
    assert ear_channels(labels) == [labels[-2]]
    bare = select([*SITES, "EOOG"]).positions.directions
    np.testing.assert_array_equal(select(labels).positions.directions, bare)


@pytest.mark.parametrize("form", FORMS)
def test_a_config_may_give_the_site_or_the_whole_label(form):
    labels = labelled(form)
    assert select(labels, channels=["Cz", "T7", labels[0]]).chosen == [5, 4, 0]
    assert select(labels, channels=labels[:2]).names == labels
    assert select(labels, channels=["Cz"], reference=["A1"]).reference == [10]
    assert select(labels, exclude_channels=["Fz"]).left_out == ["Fz (excluded)"]


@pytest.mark.parametrize(
    "labels",
    [
        ["C3[1]", "C3[2]"],
        ["C3", "C4", "Cz", "C3 (2)"],
        ["T8-P8-0", "T8-P8-1"],
        ["POL F1", "POL F2", "POL F3", "POL F4", "POL F5"],
        ["F1-2", "F2-3", "F3-4", "F4-5"],
        ["Left T1", "LA1", "LA2", "LA3"],
        ["F3/C3", "F4/C4"],
        ["C 1", "T 2"],
        ["EEG Fz-REF", "EEG Cz-REF"],
    ],
)
def test_text_that_tells_channels_apart_stays(labels):
    assert site_names(labels) == labels


@pytest.mark.parametrize("form", ["{n}-{site}", "Ch{n}_{site}", "{site}[{n}]"])
def test_input_numbers_do_not_make_an_eye_channel_a_contact(form):
    selection = select(labelled(form, [*SITES, "VEO", "HEO", "LOC", "ROC"]))
    assert selection.recording.channel_types == ["eeg"] * len(SITES) + ["eog"] * 4


def test_bipolar_pairs_inside_labels_close_a_loop():
    labels = labelled("{site} [{n}]", ["Fz-Cz", "Cz-Pz", "Fz-Pz"])
    assert redundant_bipolar_channels(labels) == [labels[2]]
    with pytest.raises(InputError, match="Fz is missing"):
        select(labels, channels=["Fz"])


def test_a_message_shows_a_label_without_its_padding(tmp_path):
    x = np.random.default_rng(0).normal(size=(500, 3)) * [20, 0, 20]
    np.savetxt(tmp_path / "a.csv", x, delimiter=",", header="Cz..,Cp6.,Pz..", comments="")
    _, report = prepare(Source("", "", str(tmp_path / "a.csv"), 0, sfreq=100), ALL)
    assert report.problems[0].cause.startswith("channel Cp6 is flat")
    assert report.channels == ["Cp6.", "Cz..", "Pz.."]
