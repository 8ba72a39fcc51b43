"""`run`, `prepare` and `compute` agree with the workflow."""

import matplotlib as mpl
import mne
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import eeginfo
from eeginfo.recordings.writing import write_edf
from support import SFREQ, coloured_noise

NAMES = ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "Fz", "Cz", "Pz", "Oz"]
MEASURES = ["lz1", "c_n", "psi_p1", "lzc", "aperiodic_exponent", "beta_power", "theta_dwpli"]
PARAMETERS = {"theta_dwpli": {"measure": "dwpli", "band": [4, 8]}}
PREPROCESSING = {"channels": "all", "core_channels": ["Pz", "C3", "Fz"], "cleaning": "auto"}
PREPROCESSING |= {"seconds": 4, "epochs": "all", "passband": [1, 40], "resample": 110}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Run a study of four recordings with line noise, a dead channel and an artefact."""
    folder, rows = tmp_path_factory.mktemp("study"), ["subject,condition,path"]
    for seed in range(4):
        x = coloured_noise(seed, 30 * SFREQ, len(NAMES))
        x += 20 * np.sin(2 * np.pi * 50 * np.arange(len(x)) / SFREQ)[:, None]
        x[:, 4] = 5
        x[1100:1200, 7] *= 30
        write_edf(folder / f"{seed}.edf", x, SFREQ, NAMES)
        rows.append(f"s{seed},eyes_open,{seed}.edf")
    rows = [f"{rows[0]},group", *(f"{row},{'ab'[n % 2]}" for n, row in enumerate(rows[1:]))]
    (folder / "sheet.csv").write_text("\n".join(rows))
    (folder / "config.yaml").write_text(
        "results: out\ncontrast: {recordings: sheet.csv, groups: [a, b]}"
    )
    settings = {"conditions": ["eyes_open"], "measures": MEASURES[:-1], "parameters": PARAMETERS}
    return folder, eeginfo.run(folder, **settings, **PREPROCESSING, outliers={"measures": []})


@pytest.mark.filterwarnings("ignore::eeginfo.errors.MeasureWarning")
@pytest.mark.parametrize("variant", ["alpha_present", "alpha_removed"])
def test_compute_on_prepared_epochs_is_the_workflow(study, variant, tmp_path):
    folder, results = study
    raw = mne.io.read_raw(folder / "1.edf", verbose="error")
    epochs = eeginfo.prepare(raw, variant=variant, **PREPROCESSING)
    published = results.epochs.query("subject == 's1'")
    assert ["".join(reasons) for reasons in epochs.drop_log] == published.reason.tolist()
    assert not published.kept.all()
    assert (epochs.events[:, 0] / 110).tolist() == published.query("kept").start.tolist()

    epochs.save(tmp_path / "x-epo.fif", fmt="double")
    expected = results.measures.query("subject == 's1' and variant == @variant").value
    for data in (epochs, mne.read_epochs(tmp_path / "x-epo.fif")):
        values = eeginfo.compute(data, MEASURES, parameters=PARAMETERS).value
        np.testing.assert_allclose(values, expected, rtol=1e-8)
        assert values.notna().all()


def test_prepared_trials_have_equal_counts_and_keep_their_spans():
    info = mne.create_info(NAMES[:3], SFREQ, "eeg")
    raw = mne.io.RawArray(1e-6 * coloured_noise(0, 40 * SFREQ, 3).T, info, first_samp=64)
    raw.set_annotations(mne.Annotations(np.arange(2, 38), 0, np.resize(["a", "a", "b"], 36)))
    trials = {"span": [-0.25, 0.5], "baseline": [-0.25, 0], "response": [0.25, 0.5]}
    epochs = eeginfo.prepare(
        raw, channels="all", conditions=["a", "b"], trials=trials, passband=[None, None]
    )
    mne_epochs = mne.Epochs(
        raw, tmin=-0.25, tmax=0.5 - 1 / SFREQ, baseline=(None, -1 / SFREQ), preload=True
    )["b"]
    assert len(epochs["a"]) == 12 and np.array_equal(
        epochs["b"].events[:, 0], mne_epochs.events[:, 0]
    )
    amplitude = eeginfo.compute(epochs["b"], "evoked_amplitude").value[0]
    assert amplitude == pytest.approx(1e6 * mne_epochs.get_data(tmin=0.25).mean())


def test_results_show_their_verdicts_and_figures(study):
    results, style = study[1], dict(mpl.rcParams)
    assert "<td>theta_dwpli</td>" in results._repr_html_()
    assert results.figures[:4] == ["effects", "values", "people", "maps"]
    for name in [*results.figures[:4], "contrast/figure_spectra"]:
        assert isinstance(results.figure(name), Figure)
    assert results.figure()._repr_png_().startswith(b"\x89PNG") and style == dict(mpl.rcParams)
    with pytest.raises(ValueError, match="The choices are: effects"):
        results.figure("nothing")


def test_a_small_study_shows_its_people_and_makes_no_claim(study):
    folder, results = study
    page, summary = ((folder / "out" / name).read_text() for name in ("report.html", "summary.txt"))
    assert all(
        "no claim about a population" in text and "p = 1.000" not in text
        for text in (page, summary)
    )
    key = {"subject": "s0", "variant": "alpha_present", "measure": "lz1"}
    values, spread = (
        table.merge(pd.DataFrame([key])) for table in (results.epoch_values, results.spread)
    )
    assert spread.sd[0] == pytest.approx(values.value.std())
    assert results.kept.seconds.tolist() == [60, 60]
    assert results.kept.seconds_kept.sum() == 4 * results.epochs.kept.sum()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"measures": ["lz11"]}, "Did you mean 'lz1'"),
        ({"second": 5}, "unknown key contrast.second"),
    ],
)
def test_bad_input_is_an_input_error(tmp_path, settings, message):
    with pytest.raises(eeginfo.InputError, match=message):
        eeginfo.run(tmp_path, recordings="simulated", **settings)
