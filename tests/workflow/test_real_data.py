"""Public recordings, against values that were computed independently of this project."""

import mne
import numpy as np
import pandas as pd
import pytest
import pyxdf
from sklearn.model_selection import LeaveOneOut, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from statsmodels.tsa.api import VAR

import reference
from eeginfo.errors import MeasureWarning
from eeginfo.gaussian.complexity import neural_complexity
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import joint_factor, plain_synergy, synergy_of_model
from eeginfo.gaussian.var import fit_var
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, QualityChecks, Source, Variant
from eeginfo.studies.networks.diffusion import diffusion_distances
from eeginfo.studies.networks.graphs import pli_graph
from eeginfo.studies.networks.power import relative_power
from eeginfo.studies.networks.topology import orthogonal_trees, spanning_tree
from eeginfo.studies.plan import make_plan
from support import SHARED, needs_shared, snakemake, table, texts

pytestmark = needs_shared


@pytest.fixture(scope="module")
def eyes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("eyes")
    sheet = str(SHARED / "data/eyes/recordings.tsv")
    config = {"contrast": {"recordings": sheet, "start": 2, "samples": 9000}}
    targets = [f"results/contrast/{name}.tsv" for name in ("effects", "quality")]
    snakemake(folder, *targets, config=config)
    return folder / "results/contrast"


def test_measures_and_orders(eyes):
    keys = ["subject", "condition", "variant", "measure"]
    orders = table(eyes / "quality.tsv").assign(measure="bic_order", value=lambda q: q.bic_order)
    ours = pd.concat([table(eyes / "measures.tsv"), orders]).set_index(keys).value
    expected = table(SHARED / "expected/eyes_measures.tsv").set_index(keys).value
    np.testing.assert_allclose(ours[expected.index], expected, rtol=1e-6)


def test_effects_and_tests(eyes):
    keys = ["variant", "measure"]
    expected = pd.read_csv(SHARED / "expected/eyes_effects.tsv", sep="\t").set_index(keys)
    ours = table(eyes / "effects.tsv").query("estimator == 'standard'").set_index(keys)
    ours = ours.loc[expected.index]
    assert (ours.n == expected.n).all()
    np.testing.assert_allclose(ours.estimate, expected.estimate, atol=1e-5)
    p = table(eyes / "wilcoxon.tsv").set_index(keys).p[expected.index]
    np.testing.assert_allclose(p, expected.wilcoxon_p, rtol=1e-4)
    ends = ["ci_low", "ci_high"]
    assert ours[ends].notna().all(axis=None)
    # The ends of 10,000 resamples have a standard error of up to 0.02 here.
    assert (ours[ends] - expected[ends]).abs().max(axis=None) < 0.06


@pytest.mark.thorough
def test_closed_eyes_have_more_alpha_and_complexity_beyond_doubt(tmp_path):
    contrast = {"recordings": str(SHARED / "data/eyes/recordings.tsv"), "start": 2}
    contrast |= {"cleaning": "auto", "seconds": 5, "epochs": "all"}
    contrast |= {"passband": [1, 40], "resample": 90, "variants": {"alpha_removed": False}}
    contrast |= {"measures": ["alpha_power", "c_n", "lz1"], "outliers": {"measures": []}}
    snakemake(tmp_path, "results/contrast/verdicts.tsv", config={"contrast": contrast})
    verdicts = table(tmp_path / "results/contrast/verdicts.tsv")
    assert list(verdicts.verdict[:2]) == ["lower", "lower"]
    assert set(verdicts["first"]) == {"eyes_open"}


def arithmetic(passband, resample=None, samples=10_000):
    """Return a filtered ten-channel segment of one recording of the arithmetic data set."""
    source = Source("s", "rest", str(SHARED / "data/arithmetic/Subject00_1.edf"), 0)
    channels = ["Fz", "Cz", "Pz", "O1", "F3", "F4", "C3", "C4", "P3", "P4"]
    preparation = Preparation(
        channels,
        samples,
        passband,
        resample,
        {"v": Variant()},
        quality_checks=QualityChecks(oversampling=True),
    )
    return prepare(source, preparation)[0][0]


def test_oversampled_data_are_flagged_and_downsampling_fixes_them():
    assert "oversampled" in arithmetic([1, None]).notes[0].note
    with pytest.warns(MeasureWarning, match="hit its cap of 60"):
        bic_order(arithmetic([1, 200]).x)
    assert not arithmetic([1, None], resample=100, samples=2000).notes


def test_synergy_stays_accurate_where_conditioning_is_worst():
    model = fit_var(arithmetic([1, None]).x[:, :6], 17)
    expected = reference.synergy_from_impulse_response(model, steps=6000)
    assert synergy_of_model(model) == pytest.approx(expected, rel=1e-6)


@pytest.mark.filterwarnings("ignore:BIC hit its cap")
def test_fast_paths_equal_plain_ones_where_conditioning_is_worst():
    x = arithmetic([1, None]).x
    assert bic_order(x[:, :5], 30) == VAR(x[:, :5]).select_order(30).bic
    assert neural_complexity(x) == pytest.approx(reference.neural_complexity(x), rel=1e-9)
    model = fit_var(x, 22)
    assert synergy_of_model(model) == pytest.approx(
        plain_synergy(joint_factor(model), 10), rel=1e-9
    )


def read_whole(path, sfreq=None, channels=None):
    """Return the unfiltered segments of a whole public recording, and the report on its file."""
    preparation = Preparation(channels, None, [None, None], None, {"v": Variant()})
    return prepare(Source("s", "", str(SHARED / "data" / path), 0, sfreq), preparation)


def test_network_values():
    (first,), report = read_whole("schizophrenia/control01.edf")
    (second,), _ = read_whole("schizophrenia/control02.edf")
    graphs = [pli_graph(s.x, 128, [8, 10], 4) for s in (first, second)]
    pair = report.channels.index("F7"), report.channels.index("F3")
    assert graphs[0][pair] == pytest.approx(0.18828, abs=5e-6)
    filtered, trees = zip(*map(orthogonal_trees, graphs), strict=True)
    assert trees == (2, 1)
    assert diffusion_distances(filtered)[0, 1] == pytest.approx(1.47236, abs=5e-6)
    assert diffusion_distances(list(map(spanning_tree, graphs)))[0, 1] == pytest.approx(
        1.35472, abs=5e-6
    )


def test_relative_power_gives_the_known_accuracy():
    sheet = table(SHARED / "data/schizophrenia/recordings.tsv")
    settings = make_plan({}).studies["networks"].settings
    bands = settings.edges(settings.power_bands)
    power = [
        relative_power(read_whole(f"schizophrenia/{path}")[0][0].x, 128, bands)
        for path in sheet.path
    ]
    x = np.array([np.ravel(list(shares.values())) for shares in power])
    model = make_pipeline(StandardScaler(), SVC())
    accuracy = cross_val_score(model, x, list(sheet.group), cv=LeaveOneOut()).mean()
    # The reference does not state its spectral window, which can move a subject or two.
    assert accuracy == pytest.approx(0.68, abs=2.5 / 84)


@pytest.mark.parametrize(
    ("path", "sfreq", "rate", "channels", "samples"),
    [
        ("bdf_eeglab/test.bdf", None, 256, 16, 15360),
        ("bdf_status/test_bdf_stim_channel.bdf", None, 500, 3, 5000),
        ("brainvision/test.vhdr", None, 1000, 26, 7900),
        ("brainvision_latin1/test_old_layout_latin1_software_filter.vhdr", None, 250, 25, 251),
        ("cnt_ant/test_CA_208.cnt", None, 1000, 63, 4025),
        ("cnt_neuroscan/scan41_short.cnt", None, 400, 126, 3070),
        ("edf_ecog_odd_rate/sample_ecog.edf", None, 999.412, 76, 21658),
        ("edf_nihonkohden/MB0400FU.EDF", None, 200, 21, 5563),
        ("eeglab/eeglab_data.set", None, 128, 30, 30504),
        ("eeglab_epoched/eeglab_data_epochs_ica.set", None, 128, 30, 384),
        ("emotiv.csv", 128, 128, 14, 3999),
        ("flat_tail.edf", None, 500, 20, 30007),
        ("muse.csv", None, 256, 4, 3999),
        ("openbci.txt", None, 250, 8, 3994),
        ("openbci_v5.txt", None, 250, 8, 3000),
    ],
)
def test_files_as_devices_write_them(path, sfreq, rate, channels, samples):
    (segment,), _ = read_whole(f"formats/{path}", sfreq)
    assert (segment.sfreq, segment.x.shape) == (pytest.approx(rate), (samples, channels))


def test_unusable_files_are_refused_with_the_right_reason():
    assert "sampling rate is unknown" in str(read_whole("formats/emotiv.csv")[1].problems[0])
    mixed = "formats/edf_mixed_rates/test_reduced.edf"
    assert "different rates" in str(read_whole(mixed)[1].problems[0])
    assert read_whole(mixed, channels=["A8", "A11"])[1].sfreq == 128
    assert "only annotations" in str(read_whole("formats/hypnogram.edf")[1].problems[0])
    assert "claims 100 Hz, but the time stamps run at 92." in str(
        read_whole("formats/lsl.xdf")[1].problems[0]
    )
    for version in ("v7", "v73"):
        _, report = read_whole(f"formats/fieldtrip_trials/epoched_{version}.mat")
        assert (report.sfreq, report.left_out) == (400, ["HEOG (eog)"])
        assert "it holds trials of 8 samples" in str(report.problems[0])


@pytest.mark.parametrize(
    ("path", "twin"),
    [
        ("cnt_ant/test_CA_208.cnt", "cnt_ant/test_CA_208.vhdr"),
        ("curry/test_bdf_stim_channel Curry 7.dat", "bdf_status/test_bdf_stim_channel.bdf"),
    ],
)
def test_one_signal_in_two_formats(path, twin):
    (first,), report = read_whole(f"formats/{path}")
    (second,), twin_report = read_whole(f"formats/{twin}")
    assert (report.channels, report.sfreq) == (twin_report.channels, twin_report.sfreq)
    np.testing.assert_allclose(first.x, second.x, rtol=1e-6, atol=0.01)


def test_an_xdf_segment_follows_the_last_stall_of_its_clock():
    stream = pyxdf.load_xdf(SHARED / "data/formats/lsl.xdf", dejitter_timestamps=False)[0][1]
    last = np.flatnonzero(np.diff(stream["time_stamps"]) > 1.7 / 93)[-1]
    (segment,), _ = read_whole("formats/lsl.xdf", sfreq=93)
    np.testing.assert_array_equal(segment.x, stream["time_series"][last + 1 :])


@pytest.mark.parametrize(
    ("name", "sfreq", "message"),
    [("cnt_ant/test_CA_208.cnt", None, "samples are damaged"), ("lsl.xdf", 93, "is damaged")],
)
def test_damage_that_a_reader_only_prints_is_reported(tmp_path, name, sfreq, message):
    path = SHARED / "data/formats" / name
    content = bytearray(path.read_bytes())
    content[3000:43000] = np.random.default_rng(0).bytes(40_000)
    (tmp_path / path.name).write_bytes(content)
    _, report = read_whole(tmp_path / path.name, sfreq)
    assert message in str((report.problems + texts(report.notes))[0])


def test_egi_simple_binary_gives_the_samples_that_mne_reads():
    raw = mne.io.read_raw_egi(SHARED / "data/formats/egi.raw", verbose="error")
    (segment,), _ = read_whole("formats/egi.raw", channels=["E1", "E2"])
    np.testing.assert_allclose(segment.x, raw.get_data(["E1", "E2"], units="uV").T)
