"""The derivative's epochs hold what the run measured, and `compute` gives the run's values."""

import json
from dataclasses import replace
from datetime import UTC, date, datetime

import edfio
import mne
import numpy as np
import pandas as pd
import pytest

import eeginfo
from artefacts import CAP
from eeginfo.core.records import write_records
from eeginfo.derivatives.dataset import write_derivative
from eeginfo.derivatives.folder import Folder
from eeginfo.derivatives.naming import bids_labels, name_sources
from eeginfo.derivatives.plan import plan_export
from eeginfo.derivatives.recordings import StudyFiles, write_recordings
from eeginfo.errors import InputError, NotComputable
from eeginfo.measuring.combining import measure_recordings
from eeginfo.measuring.loading import load_compute
from eeginfo.publishing.tsv import write_table
from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.cleaning.record import Cleanings
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.recordings.quality.cohort import check_cohort
from eeginfo.recordings.segment import load_segments, segment_writer
from eeginfo.recordings.source import Source
from eeginfo.recordings.tables import kept_table
from eeginfo.studies.plan import make_plan

MEASURES = [
    *("permutation_entropy", "lz1", "coherence", "c_n", "psi_bic"),
    *("delta_power", "gamma_power", "aperiodic_exponent"),
]
pytestmark = pytest.mark.usefixtures("in_tmp_path")


@pytest.fixture
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with mne.use_log_level("error"):
        yield


def raw_of(seed=0, names=CAP, sfreq=128.0, kind="eeg", scale=1e-5, seconds=30, first_samp=0):
    """Return noise that is smooth over the scalp, so that cleaning finds no channel bad."""
    rng = np.random.default_rng(seed)
    positions = mne.channels.make_standard_montage("easycap-M1").get_positions()["ch_pos"]
    points = np.array([positions[name] for name in CAP[: len(names)]])
    mixing = np.exp(-np.linalg.norm(points[:, None] - points, axis=2) / 0.07)
    x = mixing @ rng.normal(size=(len(names), round(seconds * sfreq)))
    x = x + np.roll(x, 1, axis=1)
    return mne.io.RawArray(scale * x / x.std(), mne.create_info(names, sfreq, kind), first_samp)


class Run:
    """The steps of the workflow from a sheet to the values and the files of epochs."""

    def __init__(self, folder, rows, decisions=None, **settings):
        pd.DataFrame(rows).to_csv(folder / "sheet.tsv", sep="\t", index=False)
        contrast = {"recordings": "sheet.tsv", "channels": "all", "measures": MEASURES}
        contrast |= {"conditions": sorted({row["condition"] for row in rows}), "max_order": 3}
        contrast |= {"epochs": "all", "outliers": {"measures": []}, "passband": [0.7, 40.1]}
        if "trials" not in settings:
            contrast["seconds"] = 5
        if decisions:
            pd.DataFrame(decisions).to_csv(folder / "decisions.tsv", sep="\t", index=False)
            contrast["decisions"] = "decisions.tsv"
        config = {"contrast": contrast | settings, "seed": 7, "on_bad_recording": "skip"}
        self.plan = plan = make_plan(config).studies["contrast"]
        export = plan_export(plan, seed=7)
        (sources,) = export.shards
        cleanings = Cleanings(each for each, _ in fit_cleanings(sources, plan.preparation))
        self.segments = folder / "segments.npz"
        with segment_writer(self.segments) as writer:
            reports = list(prepare_sources(sources, plan.preparation, cleanings, writer))
        kept, dropped = check_cohort(reports, plan.cohort_rules)
        write_records("reports.json", reports)
        write_records("dropped.json", dropped)
        write_table("checked.tsv", kept_table(kept))
        files = StudyFiles([self.segments], ["reports.json"], "checked.tsv", "dropped.json")
        names = name_sources({"contrast": sources})["contrast"]
        descs = bids_labels(name.description(each) for name in names for each in plan.variants)
        self.root = folder / "derivatives"
        self.rows = pd.DataFrame(write_recordings(Folder(self.root), export, files, names, descs))

    def path(self, index=0, suffix="epo.fif"):
        """Return a file of a row's first variant."""
        rows = self.rows.dropna(subset="filename").drop_duplicates(["source", "condition"])
        return self.root / rows.filename.iloc[index].replace("epo.fif", suffix)

    def epochs(self, index=0):
        return mne.read_epochs(self.path(index))

    def channels(self, index=0):
        return pd.read_csv(self.path(index, "channels.tsv"), sep="\t", index_col="label")

    def assert_reproduced(self):
        """Compare the plain call of `compute` with the run, and return the values by measure."""
        calls = [(load_compute(self.root / call.file), call) for call in self.plan.calls.values()]
        expected = pd.DataFrame(map(vars, measure_recordings(calls, load_segments(self.segments))))
        key = ["subject", "condition", "variant"]
        for cell, files in self.rows.dropna(subset="filename").groupby(key):
            epochs = [mne.read_epochs(self.root / name) for name in files.filename]
            table = eeginfo.compute(epochs if len(epochs) > 1 else epochs[0], list(self.plan.calls))
            of_run = expected.set_index(key).sort_index().loc[[cell]].set_index("measure")
            table = table.set_index("measure").loc[of_run.index]
            np.testing.assert_allclose(table.value, of_run.value, rtol=1e-9, err_msg=str(table))
            assert table.epochs.tolist() == of_run.epochs.tolist()
        return expected.groupby("measure").value.first()


def row_of(raw, name="a", subject="s", condition="rest", **cells):
    raw.save(f"{name}_raw.fif", fmt="double")
    return {"subject": subject, "condition": condition, "path": f"{name}_raw.fif", **cells}


@pytest.mark.parametrize(
    "settings",
    [
        {"cleaning": None},
        {"reference": "average", "core_channels": ["F3", "Cz", "P4", "O1"], "cleaning": "auto"},
        {"resample": 100.1, "notch": 30, "combine": "median", "filter_order": 2},
        {"reference": "csd", "core_channels": ["F3", "Cz", "P4"], "combine": "pooled"},
        {"channels": ["F3", "Cz", "P4"], "reference": ["T7", "T8"], "epochs": 2},
    ],
)
def test_compute_gives_the_values_of_the_run(tmp_path, settings):
    settings = {"core_channels": None if "channels" in settings else CAP[:4]} | settings
    values = Run(tmp_path, [row_of(raw_of())], **settings).assert_reproduced()
    assert values.notna().all()


def test_compute_takes_the_seed_and_the_parameters_of_the_run_unless_it_is_given_others(tmp_path):
    parameters = {"few": {"measure": "lz_surrogate", "surrogates": 2}, "alpha_power": {"low": 5}}
    rows = [row_of(raw_of(names=CAP[:3]))]
    run = Run(tmp_path, rows, measures=["few", "alpha_power"], parameters=parameters)
    run.assert_reproduced()
    epochs = run.epochs()
    samples = 1e6 * epochs.get_data().swapaxes(1, 2)
    others = {
        "seed": 1,
        "combine": "median",
        "parameters": parameters | {"alpha_power": {"low": 8}},
    }
    np.testing.assert_allclose(
        eeginfo.compute(epochs, list(parameters), **others).value,
        eeginfo.compute(samples, list(parameters), 128, **others).value,
    )


def test_the_average_reference_and_an_interpolated_channel_lower_the_rank(tmp_path):
    noise = 3e-4 * np.random.default_rng(1).normal(size=30 * 128)
    raw = raw_of().apply_function(lambda x: x + noise, picks="C3")
    run = Run(tmp_path, [row_of(raw)], reference="average", cleaning="auto")
    assert np.isnan(run.assert_reproduced()["c_n"])
    assert set(run.epochs().metadata["rank"]) == {
        np.linalg.matrix_rank(run.epochs()[0].get_data()[0])
    }
    assert run.epochs().info["custom_ref_applied"]
    channels = run.channels()
    assert channels.index[channels.status == "bad"].tolist() == ["C3"]
    assert channels.loc["C3", ["handling", "decided_by"]].tolist() == ["interpolated", "automatic"]


def test_an_epoch_keeps_the_rank_that_only_the_rounding_of_its_file_shows(tmp_path):
    x = 1e6 * raw_of(names=CAP[:4]).get_data()
    x[3, :640] = x[:3, :640].mean(axis=0)
    signals = [edfio.EdfSignal(row, 128, label=name) for row, name in zip(x, CAP, strict=False)]
    edfio.Edf(signals).write("a.edf")
    run = Run(tmp_path, [{"subject": "s", "condition": "c", "path": "a.edf", "unit": "uV"}])
    assert run.epochs().metadata["rank"].tolist() == [3, 4, 4, 4, 4, 4]
    run.assert_reproduced()


@pytest.mark.parametrize(
    ("kind", "scale", "folder"),
    [("eeg", 1e-5, "eeg"), ("ecog", 1e-4, "ieeg"), ("mag", 1e-13, "meg"), ("grad", 1e-11, "meg")],
)
def test_unfiltered_epochs_equal_the_samples_at_their_events(tmp_path, kind, scale, folder):
    raw = raw_of(names=CAP[:4], kind=kind, scale=scale, first_samp=333)
    run = Run(tmp_path, [row_of(raw, start=2)], passband=[None, None], measures=["lz1"])
    epochs = run.epochs()
    assert run.path().parent.name == folder
    assert set(epochs.get_channel_types()) == {kind}
    assert epochs.events[0, 0] == 333 + 256
    cut = mne.Epochs(raw, epochs.events, tmin=0, tmax=epochs.tmax, baseline=None)
    np.testing.assert_allclose(
        epochs.get_data(), cut.get_data(epochs.ch_names), rtol=1e-6, atol=1e-6 * scale
    )
    run.assert_reproduced()


def test_the_info_has_the_positions_and_the_filters(tmp_path):
    raw = raw_of().set_montage("easycap-M1")
    info = Run(tmp_path, [row_of(raw)], measures=["lz1"]).epochs().info
    assert (info["highpass"], info["lowpass"]) == pytest.approx((0.7, 40.1))
    assert not info["custom_ref_applied"]
    for written, recorded in zip(info["chs"], raw.pick(info.ch_names).info["chs"], strict=True):
        np.testing.assert_allclose(written["loc"][:3], recorded["loc"][:3], atol=1e-7)


def test_channels_that_fif_cannot_name_and_an_analysed_eog_are_kept(tmp_path):
    names = ["Fé", "Fe", "通道", "EOG"]
    np.savetxt(
        "a.csv",
        1e6 * raw_of(names=names).get_data().T,
        delimiter=",",
        header=",".join(names),
        comments="",
        encoding="utf-8",
    )
    rows = [{"subject": "s", "condition": "a:b;眼", "path": "a.csv", "sfreq": 128}]
    run = Run(tmp_path, rows, channels=names, measures=["lz1", "higuchi"])
    assert run.channels().name.to_dict() == dict(zip(names, run.epochs().ch_names, strict=True))
    assert set(run.epochs().metadata.condition) == {"a:b;眼"}
    run.assert_reproduced()


@pytest.mark.parametrize("resample", [None, 100])
def test_trials_have_their_markers_and_times(tmp_path, resample):
    raw = raw_of(names=CAP[:5], sfreq=256.0, first_samp=100)
    raw.set_annotations(mne.Annotations(np.arange(0.1, 28, 1.3), 0, ["x", "y"] * 11))
    row = row_of(raw)
    rows = [row | {"condition": name, "annotation": name} for name in "xy"]
    trials = {"span": [-0.3, 0.6], "response": [0, 0.6]}
    measures = ["evoked_amplitude", "pci_st", "permutation_entropy"]
    run = Run(tmp_path, rows, trials=trials, resample=resample, measures=measures, min_epochs=1)
    epochs = run.epochs()
    markers, _ = mne.events_from_annotations(raw, {"x": 1})
    assert epochs.events[:, 0].tolist() == markers[epochs.selection, 0].tolist()
    assert epochs.drop_log[0] == ("the span leaves the file",)
    assert epochs.tmin == pytest.approx(-0.3, abs=1 / 256)
    assert run.assert_reproduced().notna().all()


def test_stored_averages_are_weighted_by_their_trials(tmp_path):
    rows = []
    for nave in (20, 70):
        raw = raw_of(nave, CAP[:5], seconds=1)
        mne.EvokedArray(raw.get_data(), raw.info, -0.25, nave=nave).save(f"{nave}-ave.fif")
        rows.append({"subject": "s", "condition": "c", "path": f"{nave}-ave.fif"})
    run = Run(tmp_path, rows, trials={"response": [0, 0.5]}, measures=["evoked_amplitude"])
    assert [run.epochs(index).metadata.nave.item() for index in (0, 1)] == [20, 70]
    assert run.assert_reproduced().notna().all()


def test_an_average_whose_times_lie_between_samples_keeps_its_windows(tmp_path):
    np.save("a.npy", 1e6 * raw_of(names=CAP[:5], seconds=1).get_data().T)
    rows = [{"subject": "s", "condition": "c", "path": "a.npy", "sfreq": 128, "tmin": -0.253}]
    run = Run(tmp_path, rows, trials={"response": [0, 0.5]}, measures=["evoked_amplitude"])
    assert run.assert_reproduced().notna().all()


def test_a_list_pools_the_files_of_one_condition_and_a_lost_file_has_a_reason(tmp_path):
    raws = [raw_of(0, seconds=10), raw_of(1, scale=1e-3), raw_of(2, seconds=20)]
    rows = [row_of(raw, f"f{number}") for number, raw in enumerate(raws)]
    run = Run(tmp_path, rows, max_amplitude=200, core_channels=CAP[:4], combine="pooled")
    files = run.rows.drop_duplicates("source")
    assert files.status.tolist() == ["analysed", "unused", "analysed"]
    assert files.reason.iloc[1].startswith("every epoch was left out: ")
    assert "_run-3_" in files.filename.iloc[2]
    assert run.assert_reproduced().notna().all()


@pytest.mark.parametrize("combine", ["mean", "pooled"])
@pytest.mark.parametrize("cleaning", [None, "auto"])
def test_a_channel_that_one_file_loses_by_hand_has_its_reason(tmp_path, cleaning, combine):
    names = ["Fp1-F7", "F8-O2", "C3-P3", "T7-O1"]  # bipolar, so none can be interpolated
    rows = [row_of(raw_of(seed, names), f"f{seed}") for seed in range(2)]
    decisions = [{"path": "f0_raw.fif", "channel": "F8-O2", "action": "drop", "reason": "loose"}]
    run = Run(tmp_path, rows, decisions, cleaning=cleaning, clean_by="recording", combine=combine)
    assert ["F8-O2" in run.epochs(index).ch_names for index in (0, 1)] == [False, True]
    lost = run.channels(0).loc["F8-O2"]
    assert lost[["status", "handling", "decided_by"]].tolist() == ["bad", "dropped", "manual"]
    assert "loose" in lost.status_description
    assert set(run.channels(1).status) == {"good"}
    assert run.assert_reproduced().notna().all()


def test_a_recording_that_is_dropped_by_hand_has_its_reason_and_is_not_read(tmp_path):
    (tmp_path / "broken.edf").write_text("Quimby")
    rows = [{"subject": "a", "condition": "rest", "path": "broken.edf"}, row_of(raw_of())]
    decisions = [{"subject": "a", "action": "drop", "reason": "fell asleep"}]
    run = Run(tmp_path, rows, decisions, measures=["lz1"])
    row = run.rows.iloc[0][["status", "reason", "decided_by"]]
    assert row.tolist() == ["dropped", "fell asleep", "manual"]
    assert not (run.root / "sub-a").exists()
    run.assert_reproduced()


def test_a_recording_without_a_file_says_what_it_lacks(tmp_path):
    raw_of(0, CAP[:3]).save("a_raw.fif")
    raw_of(1, CAP[:3]).save("b_raw.fif")
    cells = ["sa", "sb", "ta", "ua", "ub"]
    rows = [{"subject": s, "condition": c, "path": f"{c}_raw.fif"} for s, c in cells]
    span = {"subject": "u", "path": "a_raw.fif", "onset": 0, "duration": 30}
    run = Run(tmp_path, rows, [span | {"action": "drop", "reason": "talk"}], measures=["lz1"])
    assert run.rows.reason.dropna().tolist()[:2] == [
        "the subject has no recording of b",
        "the spans that `decisions` drops leave it no epoch: talk",
    ]


def test_a_span_that_is_dropped_by_hand_is_in_the_drop_log(tmp_path):
    span = {"path": "a_raw.fif", "onset": 6, "duration": 1, "action": "drop", "reason": "cough"}
    run = Run(tmp_path, [row_of(raw_of(names=CAP[:3]))], [span], measures=["lz1"])
    assert run.epochs().selection.tolist() == [0, 2, 3, 4, 5]
    assert run.epochs().drop_log[1] == ("manual decision", "cough")
    run.assert_reproduced()


def test_a_derivative_is_not_replaced_by_a_study_that_reads_it(tmp_path):
    run = Run(tmp_path, [row_of(raw_of())], measures=["lz1"])
    export = replace(plan_export(run.plan, seed=1), shards=[[Source("s", "c", str(run.path()), 0)]])
    with pytest.raises(InputError, match="Set `results` to another folder"):
        write_derivative(run.root, [export], {}, [])
    assert run.path().exists()


def test_a_list_of_unlike_epochs_is_refused():
    epochs = mne.make_fixed_length_epochs(raw_of(), 5, preload=True)
    for other in (
        epochs.copy().crop(0, 3),
        epochs.copy().resample(64),
        epochs.copy().pick(CAP[:3]),
    ):
        with pytest.raises(NotComputable, match="differ"):
            eeginfo.compute([epochs, other], "lz1")


def test_no_name_date_serial_number_or_folder_is_written(tmp_path):
    raw = raw_of(names=CAP[:4])
    moment = datetime(2011, 3, 17, 9, 41, 27, tzinfo=UTC)
    raw.set_meas_date(moment)
    raw.info["subject_info"] = {"last_name": "Quimby", "birthday": date(1957, 4, 23)}
    raw.info["device_info"] = {"type": "amplifier", "serial": "SN90210"}
    raw.info["experimenter"] = raw.info["description"] = "Quimby"
    raw.set_annotations(mne.Annotations([1], [0], ["Quimby coughs"]))
    raw.save("a_raw.fif")
    raw.export("b.vhdr")
    with (tmp_path / "b.vhdr").open("a") as header:
        header.write("Quimby, born 1957-04-23, SN90210\n")
    edfio.Edf(
        [
            edfio.EdfSignal(
                1e6 * x, 128, label=name, physical_dimension="uV", transducer_type="SN90210"
            )
            for x, name in zip(raw_of(1, CAP[:4]).get_data(), CAP, strict=False)
        ],
        patient=edfio.Patient(name="Quimby", birthdate=date(1957, 4, 23)),
        recording=edfio.Recording(startdate=moment.date(), equipment_code="SN90210"),
    ).write("c.edf")
    files = ["a_raw.fif", "b.vhdr", "c.edf"]
    rows = [
        {"subject": name[0], "condition": "c", "path": tmp_path / name, "name": "Quimby"}
        for name in files
    ]
    assert all(b"Quimby" in (tmp_path / name).read_bytes() for name in files)
    run = Run(tmp_path, rows, measures=["lz1"])
    assert set(run.rows.source) == set(files)
    texts = ["Quimby", "SN90210", "1957-", "APR-1957", "2011-", "20110317", tmp_path.name]
    # FIF stores a date as seconds since 1970, and a birthday as a Julian day.
    numbers = [int(moment.timestamp()), date(1957, 4, 23).toordinal() + 1721425]
    secrets = [text.encode() for text in texts] + [number.to_bytes(4) for number in numbers]
    assert all(secret in (tmp_path / files[0]).read_bytes() for secret in secrets[-2:])
    written = b"".join(file.read_bytes() for file in run.root.rglob("*") if file.is_file())
    assert [secret for secret in secrets if secret in written] == []
    assert json.loads(run.path(0, "epo.json").read_text())["SourceFile"] == files[0]
