"""A measure of pairs gives a network the same numbers that it gives the contrast."""

import importlib

import mne_connectivity
import numpy as np
import pytest
from scipy import signal

from eeginfo.errors import InputError, NotComputable
from eeginfo.measuring.catalogue import find_measures
from eeginfo.studies.networks import METHOD_NAMES
from eeginfo.studies.networks.graphs import build_graph
from eeginfo.studies.networks.methods import PAPER_METHODS, pair_measures
from eeginfo.studies.plan import make_plan
from support import segment_of

SFREQ, THETA = 100, [4, 8]
PAIR_MEASURES = list(pair_measures(list(find_measures([]))))
LOWER = np.tril_indices(5, -1)


@pytest.fixture(scope="module")
def x():
    """Five channels of noise, of which the second also follows the first by 40 ms."""
    x = np.random.default_rng(0).normal(size=(6000, 5))
    x[4:, 1] += 2 * x[:-4, 0]
    return x


def in_theta(x):
    return signal.sosfiltfilt(signal.butter(4, THETA, "bandpass", fs=SFREQ, output="sos"), x, 0)


def graph_of(x, method, edges=THETA, **fields):
    return build_graph(segment_of(x, SFREQ, **fields), method, edges, 4)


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
