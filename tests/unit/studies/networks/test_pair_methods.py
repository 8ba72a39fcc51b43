"""A measure of pairs gives a network the same numbers that it gives the contrast."""

import importlib
import shutil

import mne_connectivity
import numpy as np
import pytest
from scipy import signal

from eeginfo.core.findings import Findings
from eeginfo.errors import InputError, NotComputable
from eeginfo.measuring.catalogue import BUILT_IN, describe_measure, find_measures
from eeginfo.recordings.report import Report
from eeginfo.studies.networks import METHOD_NAMES
from eeginfo.studies.networks.cohort import GroupRules
from eeginfo.studies.networks.graphs import build_graph
from eeginfo.studies.networks.methods import PAPER_METHODS, pair_measures, pairs_call
from eeginfo.studies.plan import make_plan
from support import segment_of

SFREQ, THETA = 100, [4, 8]
PAIR_MEASURES = [
    name for name, paths in find_measures([]).items() if describe_measure(paths[0]).is_pairwise
]
LOWER = np.tril_indices(5, -1)


@pytest.fixture(scope="module")
def x():
    """Five channels of noise, of which the second also follows the first by 40 ms."""
    x = np.random.default_rng(0).normal(size=(6000, 5))
    x[4:, 1] += 2 * x[:-4, 0]
    return x


def in_theta(x):
    return signal.sosfiltfilt(signal.butter(4, THETA, "bandpass", fs=SFREQ, output="sos"), x, 0)


def graph_of(x, name, edges=THETA, folders=(), **fields):
    call = pairs_call(name, pair_measures([name], folders, Findings())[name])
    return build_graph(segment_of(x, SFREQ, **fields), call, edges, 4)


def save_own(folder, pairs, name="mine"):
    (folder / f"{name}.py").write_text(
        f"import numpy as np\n\ndef compute(x, sfreq, power=3):\n    return 0\n\n{pairs}\n"
    )


def own_plan(folder, name="mine"):
    section = {"recordings": "simulated", "methods": [name], "measure_dirs": [str(folder)]}
    return make_plan({"networks": section}).studies["networks"]


def test_every_method_is_spelled_out():
    assert set(METHOD_NAMES) == {*PAPER_METHODS, *PAIR_MEASURES}


@pytest.mark.parametrize("name", PAIR_MEASURES)
def test_an_edge_is_the_measure_of_its_two_channels(x, name):
    compute = importlib.import_module(f"eeginfo.measures.{name}").compute
    if name in ("coherence", "dwpli", "envelope_correlation"):
        data, arguments = x, {"band": THETA}
    else:
        data, arguments = in_theta(x), {"delay_seconds": 0.04} if name == "wsmi" else {}
    expected = [
        compute(data[:, [a, b]], SFREQ, **arguments)[0] for a, b in zip(*LOWER, strict=True)
    ]

    full = graph_of(x, name)["full"]
    np.testing.assert_allclose(full[LOWER], expected, rtol=1e-6, atol=1e-10)
    np.testing.assert_array_equal(full, full.T)
    assert not full.diagonal().any()


@pytest.mark.parametrize(("name", "peer"), [("coherence", "coh"), ("dwpli", "wpli2_debiased")])
def test_spectral_edges_equal_mne_connectivity(x, name, peer):
    windows = x.reshape(-1, 2 * SFREQ, 5).swapaxes(1, 2)
    expected = mne_connectivity.spectral_connectivity_epochs(
        windows, method=peer, sfreq=SFREQ, mode="fourier", fmin=4, fmax=8, faverage=True
    ).get_data("dense")[..., 0]
    np.testing.assert_allclose(graph_of(x, name)["full"][LOWER], expected[LOWER], atol=1e-9)


def test_envelope_edges_equal_mne_connectivity(x):
    analytic = signal.hilbert(in_theta(x).T)
    expected = mne_connectivity.envelope_correlation(analytic[None]).get_data("dense")[0, ..., 0]
    full = graph_of(x, "envelope_correlation")["full"]
    np.testing.assert_allclose(full[LOWER], expected[LOWER], atol=1e-6)


@pytest.mark.parametrize("name", ["coherence", "dwpli", "wsmi"])
@pytest.mark.parametrize(("coupled", "other"), [([4, 8], [20, 30]), ([20, 30], [4, 8])])
def test_coupling_shows_in_its_own_band_only(name, coupled, other):
    noise = np.random.default_rng(1).normal(size=(12_000, 3))
    rhythm = signal.sosfilt(signal.butter(8, coupled, "band", fs=SFREQ, output="sos"), noise[:, 2])
    quarter_cycle = round(SFREQ / np.mean(coupled) / 4)
    x = noise[:, :2] + 4 * np.column_stack([rhythm, np.roll(rhythm, quarter_cycle)])
    inside, outside = (graph_of(x, name, band)["full"][0, 1] for band in (coupled, other))
    assert inside > 5 * abs(outside)


def test_negative_weights_stay_in_the_full_graph_and_out_of_the_trees(x):
    graph = graph_of(x, "dwpli")
    negative = graph["full"] < 0
    assert negative.any()
    for name in ("omst", "mst"):
        assert not graph[name][negative].any()
        assert graph[name][0, 1] == graph["full"][0, 1]


def test_a_pair_without_a_value_is_named(x):
    with pytest.raises(NotComputable, match="the channels Fz and Pz have no value"):
        graph_of(x[:, [0, 1, 0]], "phi_r", channels=["Fz", "Cz", "Pz"])


@pytest.mark.parametrize(
    ("name", "edges", "message"),
    [("wsmi", [30, 45], "a third of the sampling rate"), ("dwpli", [1, 4], "past the passband")],
)
def test_a_band_that_the_measure_cannot_see_is_refused(x, name, edges, message):
    with pytest.raises(NotComputable, match=message):
        graph_of(x, name, edges, passband=[2, None])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("lz1", "gives no undirected value for each pair"),
        ("transfer_entropy", "gives no undirected value for each pair"),
        ("wpli", "there is no method 'wpli'"),
    ],
)
def test_another_name_is_refused_with_the_list_of_methods(name, cause):
    with pytest.raises(InputError, match=f"{cause}.*smi, pli, coherence, dwpli, .* and wsmi"):
        make_plan({"networks": {"recordings": "simulated", "methods": ["pli", name]}})


@pytest.mark.parametrize("name", PAIR_MEASURES)
def test_a_users_copy_gives_the_graph_of_the_built_in(x, name, tmp_path):
    shutil.copy(BUILT_IN / f"{name}.py", tmp_path / "mine.py")
    copied = graph_of(x, "mine", folders=[tmp_path])
    np.testing.assert_array_equal(copied["full"], graph_of(x, name)["full"])


@pytest.mark.parametrize(
    ("parameters", "is_filtered", "power"),
    [("power", True, 3), ("power=1", True, 1), ("*, band, power", False, 3)],
)
def test_an_own_method_gets_its_band_and_defaults(x, tmp_path, parameters, is_filtered, power):
    body = "x *= 2; return abs(np.corrcoef(x.T)) ** power"
    save_own(tmp_path, f"def pairs(x, sfreq, {parameters}): {body}")
    before = x.copy()
    expected = abs(np.corrcoef((in_theta(x) if is_filtered else x).T)) ** power - np.eye(5)
    np.testing.assert_allclose(graph_of(x, "mine", folders=[tmp_path])["full"], expected, atol=1e-9)
    np.testing.assert_array_equal(x, before)
    assert own_plan(tmp_path).method_meanings == {"mine": "Defined in mine.py."}


@pytest.mark.parametrize(
    ("result", "message"),
    [
        ("np.tril(np.corrcoef(x.T))", "not symmetric"),
        ("x.std(axis=0)", r"shape \(5,\), not 5 x 5"),
        ("1j * np.ones((5, 5))", "complex128"),
        ("None", "returned None"),
    ],
)
def test_what_is_no_undirected_graph_is_refused(x, tmp_path, result, message):
    save_own(tmp_path, f"def pairs(x, sfreq): return {result}")
    with pytest.raises(InputError, match=message):
        graph_of(x, "mine", folders=[tmp_path])


@pytest.mark.parametrize(
    ("name", "pairs", "message"),
    [
        ("mine", "", "needs `def pairs"),
        ("mine", "def pairs(x, sfreq, lag): pass", "'lag' of `pairs` has no value"),
        ("pli", "def pairs(x, sfreq): pass", "Rename your file"),
    ],
)
def test_a_file_that_cannot_be_a_method_stops_the_plan(tmp_path, name, pairs, message):
    save_own(tmp_path, pairs, name)
    with pytest.raises(InputError, match=message):
        own_plan(tmp_path, name)


@pytest.mark.parametrize("name", PAIR_MEASURES)
@pytest.mark.parametrize(("samples", "high"), [(599, 33), (600, 33), (600, 34)])
def test_the_cohorts_check_refuses_what_the_measure_would(x, name, samples, high):
    report = Report("s", "", "s.edf", channels=list("abcde"), sfreq=SFREQ, samples=samples)
    rules = GroupRules(bands={"beta": [13, high]}, measures=(name,))
    if rules.study_problems([report], [report]):
        with pytest.raises(NotComputable):
            graph_of(x[:samples], name, [13, high])
    else:
        assert np.isfinite(graph_of(x[:samples], name, [13, high])["full"]).all()
