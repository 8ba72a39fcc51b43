"""Random recordings with awkward marker names give MNE's trial counts and averages.

Each writer saves one recording and returns the planted names as that format spells them. The
expected trials are those that MNE cuts from the recording before it was saved.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import mne
import mne_bids
import numpy as np
import pybv
import pytest
from scipy.io import savemat

import eeginfo
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.trials import Trials

CHANNELS = ["Fz", "Cz", "Pz"]
SFREQ = 100
SPAN = [-0.2, 0.5]
# The names of one group are easily taken for each other, or for something that is no stimulus.
GROUPS = [
    ["go", "Go", "GO"],
    ["S 1", "S  1", "S 11"],
    ["face", "faces", "face_inverted"],
    ["left", "cue/left", "cue/left/fast"],
    ["1", "11", "01"],
    ["2", "2.5", "-2"],
    ["S1", "S2", "N2"],
    ["R", "W", "REM"],
    ["bad", "good", "badge"],
    ["monkey", "async", "keyboard"],
    ["Töne", "töne", "Tône"],  # FIF stores Latin-1 only
    ["red, big", "red", "big"],
]
SEEDS = range(len(GROUPS) // 2)
PREPARATION = Preparation(
    None,
    100,
    (None, None),
    None,
    {"v": Variant()},
    max_windows=ALL_WINDOWS,
    quality_checks=QualityChecks(epochs=True),
    trials=Trials(SPAN, baseline=[-0.2, 0]),
)

pytestmark = pytest.mark.filterwarnings("ignore")


@dataclass
class Planted:
    """A recording in which the event `names[n]` has the code n + 1 and a response of its own."""

    names: list[str]
    events: np.ndarray
    raw: mne.io.BaseRaw

    def annotated(self):
        texts = [self.names[code - 1] for code in self.events[:, 2]]
        return self.raw.copy().set_annotations(mne.Annotations(self.events[:, 0] / SFREQ, 0, texts))

    def epochs(self, tmin, tmax, baseline=None):
        event_id = {name: code for code, name in enumerate(self.names, 1)}
        return mne.Epochs(self.raw, self.events, event_id, tmin, tmax, baseline, preload=True)

    @property
    def codes(self):
        return [str(code) for code in range(1, len(self.names) + 1)]

    @cached_property
    def expected(self):
        return self.epochs(SPAN[0], SPAN[1] - 1 / SFREQ, (None, -1 / SFREQ)).get_data(units="uV")

    def assert_trials_of(self, code, trials):
        """Check trials x channels x samples, in µV, against MNE's count and average."""
        expected = self.expected[self.events[:, 2] == code]
        name = self.names[code - 1]
        assert len(trials) == len(expected), name
        np.testing.assert_allclose(
            np.mean(trials, axis=0), expected.mean(axis=0), atol=0.02, err_msg=name
        )


@pytest.fixture(params=SEEDS)
def planted(request):
    """The seeds share out the groups, so that every group is tried."""
    order = np.random.default_rng(0).permutation(len(GROUPS)).reshape(len(SEEDS), -1)
    rng = np.random.default_rng(request.param)
    names = rng.permutation([name for group in order[request.param] for name in GROUPS[group]])
    codes = rng.permutation(np.repeat(np.arange(len(names)) + 1, rng.integers(2, 6, len(names))))
    onsets = SFREQ + np.cumsum(rng.integers(0.8 * SFREQ, 1.3 * SFREQ, len(codes)))
    x = rng.normal(size=(len(CHANNELS), SFREQ * (onsets[-1] // SFREQ + 3)))
    for onset, code in zip(onsets, codes, strict=True):
        x[:, onset + 10 : onset + 20] += 5 * code
    with mne.use_log_level("error"):
        raw = mne.io.RawArray(x / 1e6, mne.create_info(CHANNELS, SFREQ, "eeg"))
        yield Planted(names.tolist(), np.column_stack([onsets, 0 * onsets, codes]), raw)


def fif(planted, folder):
    planted.annotated().save(folder / "x_raw.fif")
    return folder / "x_raw.fif", planted.names


def fif_with_stim_channel(planted, folder):
    line = np.zeros((1, planted.raw.n_times))
    for onset, _, code in planted.events:
        line[0, onset : onset + 3] = code
    stim = mne.io.RawArray(line, mne.create_info(["STI 014"], SFREQ, "stim"))
    raw = planted.raw.copy().add_channels([stim], force_update_info=True)
    np.testing.assert_array_equal(mne.find_events(raw), planted.events)
    raw.save(folder / "x_raw.fif")
    return folder / "x_raw.fif", planted.codes


def fif_with_events_file(planted, folder):
    """It is cropped, since an events file counts samples from before the first that is kept."""
    planted.raw.copy().crop(0.5).save(folder / "x_raw.fif")
    mne.write_events(folder / "x_raw-eve.fif", planted.events)
    return folder / "x_raw.fif", planted.codes


def fif_epochs(planted, folder):
    planted.epochs(-0.4, 0.7).save(folder / "x-epo.fif")
    return folder / "x-epo.fif", planted.names


def exported(suffix, planted, folder):
    planted.annotated().export(folder / f"x.{suffix}")
    return folder / f"x.{suffix}", planted.names


def brainvision(planted, folder):
    """MNE's export rounds some onsets down, and leaves commas unescaped."""
    texts = [name.replace(",", r"\1") for name in planted.names]
    events = [
        {"onset": int(onset), "description": texts[code - 1], "type": "Comment"}
        for onset, _, code in planted.events
    ]
    pybv.write_brainvision(
        data=planted.raw.get_data(),
        sfreq=SFREQ,
        ch_names=CHANNELS,
        fname_base="x",
        folder_out=folder,
        events=events,
    )
    return folder / "x.vhdr", [f"Comment/{name}" for name in planted.names]


def eeglab_epochs(planted, folder):
    planted.epochs(-0.4, 0.7).export(folder / "x.set")
    return folder / "x.set", planted.names


def eeglab_long_epochs(suffix, planted, folder):
    """Each epoch lists its neighbours' events too."""
    x = planted.epochs(-1.5, 1.49).get_data(units="uV").transpose(1, 2, 0)
    events, epochs = [], []
    for number, zero in enumerate(planted.events[:, 0]):
        inside = [
            (planted.names[code - 1], float(onset - zero))
            for onset, _, code in planted.events
            if -150 <= onset - zero < 150
        ]
        indices = len(events) + 1.0 + np.arange(len(inside))
        events += [(name, 300 * number + 151 + at, number + 1) for name, at in inside]
        names, latencies = (np.array(column, object) for column in zip(*inside, strict=True))
        epochs.append((indices, names, 10 * latencies))
    eeg = {"data": x, "srate": float(SFREQ), "nbchan": 3, "pnts": 300, "trials": len(epochs)}
    eeg |= {"xmin": -1.5, "xmax": 1.49, "chanlocs": np.rec.fromarrays([CHANNELS], names=["labels"])}
    eeg["event"] = np.array(events, [(key, object) for key in ("type", "latency", "epoch")])
    eeg["epoch"] = np.array(epochs, [(k, object) for k in ("event", "eventtype", "eventlatency")])
    savemat(folder / f"x.{suffix}", {"EEG": eeg}, appendmat=False)
    return folder / f"x.{suffix}", planted.names


def fieldtrip(planted, folder):
    """Each trial has a time axis of its own."""
    rng, x = np.random.default_rng(0), planted.raw.get_data(units="uV")
    trial, time = np.empty((2, len(planted.events)), object)
    for number, onset in enumerate(planted.events[:, 0]):
        samples = np.arange(-rng.integers(20, 60), rng.integers(50, 90))
        trial[number], time[number] = x[:, onset + samples], samples / SFREQ
    data = {"trial": trial, "time": time, "label": np.array(CHANNELS, object)}
    data |= {"fsample": float(SFREQ), "trialinfo": planted.events[:, [2, 0]].astype(float)}
    savemat(folder / "x.mat", {"data": data})
    return folder / "x.mat", planted.codes


def bids(file_format, planted, folder):
    path = mne_bids.BIDSPath(subject="1", task="a", root=folder / "bids", datatype="eeg")
    path = mne_bids.write_raw_bids(
        planted.annotated(), path, format=file_format, allow_preload=True
    )
    return path.fpath, planted.names


WRITERS = {
    "FIF": fif,
    "FIF with a stim channel": fif_with_stim_channel,
    "FIF with -eve.fif": fif_with_events_file,
    "FIF epochs": fif_epochs,
    "EDF": partial(exported, "edf"),
    "BDF": partial(exported, "bdf"),
    "BrainVision": brainvision,
    "EEGLAB": partial(exported, "set"),
    "EEGLAB epochs": eeglab_epochs,
    "EEGLAB long epochs": partial(eeglab_long_epochs, "set"),
    "EEGLAB long epochs in .mat": partial(eeglab_long_epochs, "mat"),
    "FieldTrip": fieldtrip,
    "BIDS EDF": partial(bids, "EDF"),
    "BIDS BrainVision": partial(bids, "BrainVision"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_files(planted, tmp_path, name):
    path, spelled = WRITERS[name](planted, tmp_path)
    source = Source("s", "c", str(path), 0, bids=name.startswith("BIDS"))
    for code, annotation in enumerate(spelled, 1):
        # A sheet may name all of a file's events, or only one.
        others = [other for other in spelled if other != annotation and code % 2]
        row = replace(source, annotation=annotation, other_annotations=others)
        segments, report = prepare(row, PREPARATION)
        assert not report.problems, annotation
        columns = [report.channels.index(channel) for channel in CHANNELS]
        planted.assert_trials_of(code, [segment.x.T[columns] for segment in segments])


def test_a_raw_from_python(planted):
    settings = {"channels": "all", "epochs": "all", "passband": [None, None]}
    trials = {"span": SPAN, "baseline": [-0.2, 0]}
    for code, name in enumerate(planted.names, 1):
        epochs = eeginfo.prepare(planted.annotated(), annotation=name, trials=trials, **settings)
        planted.assert_trials_of(code, epochs.get_data(CHANNELS, units="uV"))
