import edfio
import numpy as np
import pytest

from eeginfo.recordings.io.channel_types import correct_channel_types, infer_channel_type
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.recordings.tables import kept_table
from support import CHANNELS, SFREQ, coloured_noise, texts

X = coloured_noise(0, samples=640, channels=8)
LABELS = {
    "eeg": "Fp1|EEG Fz-REF|EEG.AF3|RAW_TP9|EXG Channel 3|E17|A1|M2|Iz..|PO10|LAT3|TP'4|7|FC5-F7",
    "eog": "VEO|HEOGli|EOG left|LOC-A2|EEG ROC-REF|IO1|Left Eye",
    "ecg": "EKG2|ECG II",
    "emg": "Chin1-Chin2|LLeg|EMG submental",
    "stim": "Status|EEG Mark2|STI 014|MarkerHardware|DIN3|Event",
    "misc": "CQ_AF3|CQ.O1|EEG.RawCq|COUNTER|INTERPOLATED|POW.F3.Theta|MOT.Q0|HSI_TP9|Gamma_AF7|"
    "HeadBandOn|Airflow|THOR RES|ABDO RES|SaO2|Snore|Position|Pleth|GSR2|EXG5|Erg1|AccX|BIP12|"
    "POL DC03|Sample Index|Temp rectal|HR",
}


def run(folder, signals, channels=None, **settings):
    edfio.Edf(
        [
            edfio.EdfSignal(x, SFREQ, label=name, physical_dimension=unit)
            for name, x, unit in signals
        ]
    ).write(folder / "r.edf")
    preparation = Preparation(channels, None, [None, None], None, {"v": Variant()}, **settings)
    return prepare(Source("s", "", str(folder / "r.edf"), 0), preparation)


def in_microvolts(names):
    return [(name, x, "uV") for name, x in zip(names, X.T, strict=False)]


@pytest.mark.parametrize("kind", LABELS)
def test_the_channel_type_is_inferred_from_the_label(kind):
    labels = LABELS[kind].split("|")
    assert {label: infer_channel_type(label) for label in labels} == dict.fromkeys(labels, kind)


@pytest.mark.parametrize(
    ("labels", "kinds"),
    [
        ("ACC1 ACC2 ACC3 ACC4", "eeg eeg eeg eeg"),
        ("Cz ACC1 ACC2 ACC3", "eeg misc misc misc"),
        ("C3-M2 E1-M2 E2-M1", "eeg eog eog"),
        ("Cz E1 E2 E3", "eeg eeg eeg eeg"),
        ("EXG1 EXG2 Status", "eeg eeg stim"),
    ],
)
def test_an_ambiguous_label_is_typed_by_the_other_labels(labels, kinds):
    assert correct_channel_types(labels.split(), ["eeg"] * len(labels.split()))[0] == kinds.split()


def test_only_brain_channels_enter_the_average_and_the_table_says_which(tmp_path):
    signals = [*in_microvolts([*CHANNELS, "VEO", "GSR2", "T7"]), ("Finger", X[:, 7], "%")]
    (segment,), report = run(
        tmp_path, signals, ["Fz"], reference="average", exclude_channels=["T7"]
    )
    np.testing.assert_allclose(segment.x[:, 0], X[:, 0] - X[:, :4].mean(axis=1), atol=0.01)
    assert list(kept_table([report]).loc[0, "note":"left_out"].items()) == [
        ("note", ""),
        ("reference", "Cz, Fz, Oz, Pz"),
        ("left_out", "VEO (eog), GSR2 (misc), T7 (excluded), Finger (misc)"),
    ]


def test_the_channel_type_follows_the_renamed_label(tmp_path):
    rename = {"EXG1": "M1", "In2": "HEOG"}
    _, report = run(tmp_path, in_microvolts(["Fz", "EXG1", "In2"]), rename=rename)
    assert (report.channels, report.left_out) == (["Fz", "M1"], ["HEOG (eog)"])


def test_markers_with_an_eeg_prefix_do_not_displace_the_contacts(tmp_path):
    contacts = ["H1", "H2", "H3", "H4"]
    assert run(tmp_path, in_microvolts([*contacts, "EEG Mark1"]))[1].channels == contacts
    _, report = run(tmp_path, in_microvolts([*contacts, "EEG Cz"]))
    assert "H1, H2, H3, H4 is left out" in report.notes[0].note


@pytest.mark.parametrize(
    ("others", "name", "x"),
    [
        (CHANNELS, "Belt", X[:, 7]),
        (["G1", "G2", "G3", "G4"], "G5", X[:64, 7].repeat(10)),
        (["G1", "G2", "G3", "G4"], "G5", 30 * X[:, 7]),
    ],
)
def test_a_channel_that_looks_like_no_eeg_gets_a_warning_unless_named(tmp_path, others, name, x):
    signals = [*in_microvolts(others), (name, x, "uV")]
    warning = f"channel {name} is taken for EEG"
    assert warning in " ".join(texts(run(tmp_path, signals)[1].notes))
    assert warning not in " ".join(texts(run(tmp_path, signals, [*others, name])[1].notes))
