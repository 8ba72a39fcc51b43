from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, signal, stats
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.linear_model import Lars
from sklearn.metrics import normalized_mutual_info_score

from eeginfo.errors import InputError
from eeginfo.recordings.montage.names import sensor_channels
from eeginfo.recordings.quality.cohort import check_cohort
from eeginfo.recordings.report import Report
from eeginfo.studies.networks import embedding, neural_gas
from eeginfo.studies.networks.classification import Protocols, classification_scores
from eeginfo.studies.networks.cohort import GroupRules
from eeginfo.studies.networks.diffusion import diffusion_distances
from eeginfo.studies.networks.feature_selection import class_codings, select_features
from eeginfo.studies.networks.graphs import normalised_information, phase_lag_index
from eeginfo.studies.networks.power import relative_power
from eeginfo.studies.networks.separation import group_separation, metric_mds
from eeginfo.studies.networks.subgroups import with_subgroups
from eeginfo.studies.networks.topology import graph_metrics, orthogonal_trees
from eeginfo.studies.plan import make_plan


def rng(seed=0):
    return np.random.default_rng(seed)


def random_graph(seed, nodes=9):
    weights = np.triu(rng(seed).uniform(0.1, 1, (nodes, nodes)), 1)
    return weights + weights.T


def test_pli_equals_its_definition_and_ignores_zero_lag():
    x = signal.lfilter([1], [1, -1.7, 0.9], rng().normal(size=(900, 3)), axis=0)
    phases = np.angle(signal.hilbert(x, axis=0))
    expected = np.abs(np.sign(np.sin(phases[:, :, None] - phases[:, None])).mean(axis=0))
    np.testing.assert_allclose(phase_lag_index(x), expected, atol=1e-12)
    angle = np.arange(1000) * 2 * np.pi / 20
    tones = np.column_stack([np.sin(angle), 3 * np.sin(angle), np.sin(angle - 0.4)])
    assert phase_lag_index(tones)[0].tolist() == [0, 0, 1]


def test_ragwitz_errors_equal_brute_force():
    x = signal.lfilter([1], [1, -1.6, 0.8], rng().normal(size=250))
    times, theiler_window = np.arange(6, 249), 8
    for column, delay in enumerate([1, 3]):
        for row, dimension in enumerate([1, 3]):
            vectors = x[times[:, None] - delay * np.arange(dimension)]
            distances = cdist(vectors, vectors, "chebyshev")
            distances[np.abs(times[:, None] - times) <= theiler_window] = np.inf
            predicted = x[times[distances.argsort(axis=1)[:, :4]] + 1].mean(axis=1)
            errors = embedding.prediction_errors(x[:, None], [1, 3], [1, 3], period=theiler_window)
            assert errors[row, column] == pytest.approx(((predicted - x[times + 1]) ** 2).mean())


def test_the_neural_gas_equals_a_plain_loop():
    data, size, steps = rng().normal(size=(3, 400)), 12, 600
    picks, compiled = rng(1).integers(400, size=steps), data[:, :size].copy()
    plain = compiled.copy()
    for step, pick in enumerate(picks):
        rate, reach = (
            0.5 * 0.01 ** (step / steps),
            0.3 * size * (0.01 / (0.3 * size)) ** (step / steps),
        )
        ranks = ((plain - data[:, [pick]]) ** 2).sum(axis=0).argsort().argsort()
        plain += rate * np.exp(-ranks / reach) * (data[:, [pick]] - plain)
    neural_gas.train(data, compiled, picks)
    np.testing.assert_allclose(compiled, plain, atol=1e-7)
    symbols, error = neural_gas.encode(data, compiled)
    squared = cdist(data.T, compiled.T, "sqeuclidean")
    assert (symbols == squared.argmin(axis=1)).all()
    assert error == pytest.approx(squared.min(axis=1).sum())


def test_the_smallest_codebook_is_the_number_of_tight_clusters():
    centres = 10 * np.eye(6)
    data = (centres[rng().integers(6, size=3000)] + 0.2 * rng(1).normal(size=(3000, 6))).T.copy()
    codebook = neural_gas.smallest_codebook(data, 0.05, 64, seed=1)
    best = KMeans(6, n_init=5, random_state=0).fit(data.T).inertia_ / (
        3000 * data.var(axis=1).sum()
    )
    assert codebook.size == 6
    assert codebook.distortion == pytest.approx(best, rel=0.05)
    capped = neural_gas.smallest_codebook(data, 0.05, 4, seed=1)
    assert (capped.size, capped.distortion > 0.05) == (4, True)


def test_symbolic_information_equals_scikit_learn():
    a = rng().integers(7, size=500)
    b = (a + rng(1).integers(3, size=500)) % 7
    assert normalised_information(a, b) == pytest.approx(normalized_mutual_info_score(a, b))


@pytest.mark.parametrize("seed", range(4))
def test_omst_and_metrics_equal_networkx(seed):
    weights = random_graph(seed, 14)
    rest = nx.Graph((a, b, {"weight": 1 / weights[a, b]}) for a, b in combinations(range(14), 2))

    def efficiency(graph):
        return (1 / nx.floyd_warshall_numpy(graph)[~np.eye(14, dtype=bool)]).mean()

    full, kept, unions = efficiency(rest), nx.Graph(), []
    while nx.is_connected(rest):
        tree = nx.minimum_spanning_tree(rest)
        kept = nx.compose(kept, tree)
        rest.remove_edges_from(tree.edges)
        cost = 2 * sum(weights[edge] for edge in kept.edges) / weights.sum()
        unions.append((efficiency(kept) / full - cost, len(unions) + 1, kept))
    _, count, best = max(unions)

    filtered, trees = orthogonal_trees(weights)
    assert trees == count
    assert set(nx.from_numpy_array(filtered).edges) == {tuple(sorted(edge)) for edge in best.edges}
    farthest = list(nx.eccentricity(best, weight="weight").values())
    expected = [max(farthest), np.mean(farthest), min(farthest), efficiency(best)]
    assert list(graph_metrics(filtered).values()) == pytest.approx(expected)


def test_a_disconnected_graph_keeps_a_forest_and_has_no_diameter():
    weights = linalg.block_diag(random_graph(0, 4), random_graph(1, 4))
    filtered, _ = orthogonal_trees(weights)
    assert nx.number_connected_components(nx.from_numpy_array(filtered)) == 2
    assert np.isnan(graph_metrics(filtered)["diameter"])
    # In the end only the averages over the components are left, and they differ by a projection.
    assert diffusion_distances([filtered, random_graph(2, 8)])[0, 1] >= 1 - 1e-9


def test_diffusion_distance_equals_a_dense_search_of_matrix_exponentials():
    edge = np.array([[0, 1.0], [1, 0]])
    assert diffusion_distances([edge, 2 * edge])[0, 1] == pytest.approx(0.25)
    graphs = [random_graph(seed, 5) ** 8 for seed in range(4)]
    times = np.geomspace(1e-2, 1e5, 3000)[:, None, None]
    kernels = [linalg.expm(-times * (np.diag(g.sum(axis=1)) - g)) for g in graphs]
    expected = [[np.linalg.norm(a - b, axis=(1, 2)).max() for a in kernels] for b in kernels]
    np.testing.assert_allclose(diffusion_distances(graphs), expected, rtol=1e-5)


def test_permanova_on_a_line_is_anova_and_holds_its_level():
    groups, generator = np.repeat(list("abc"), [6, 9, 7]), rng()
    values = generator.normal(size=22) + (groups == "a")
    test = group_separation(np.abs(values[:, None] - values), groups, 20_000, generator)
    anova = stats.f_oneway(*(values[groups == g] for g in "abc"))
    assert test.pseudo_f == pytest.approx(anova.statistic)
    assert test.p == pytest.approx(anova.pvalue, abs=0.02)
    nearest = (np.abs(values[:, None] - values) + np.diag([np.inf] * 22)).argmin(axis=1)
    assert test.nn_accuracy == pytest.approx((groups[nearest] == groups).mean())

    distances = diffusion_distances([random_graph(seed, 6) for seed in range(22)])
    shuffled = [
        group_separation(distances, generator.permutation(groups), 199, generator)
        for _ in range(500)
    ]
    low, high = stats.binom.interval(0.99, 500, 0.05)
    assert low <= sum(test.p <= 0.05 for test in shuffled) <= high


@pytest.mark.parametrize("count", [4, 12])
def test_mds_recovers_points_in_three_dimensions(count):
    points = rng().normal(size=(count, 3))
    recovered, stress = metric_mds(cdist(points, points))
    np.testing.assert_allclose(cdist(recovered, recovered), cdist(points, points), atol=1e-5)
    assert stress < 1e-5


def test_halves_and_subgroups_are_matched_by_sex():
    people = [{"subject": f"s{i}", "group": "g", "sex": sex} for i, sex in enumerate("FFFFFFMMMM")]
    rows = with_subgroups(pd.DataFrame(people), 1).to_dict("records")
    assert sorted(row["sex"] for row in rows if row["half"] == "A") == list("FFFMM")
    assert sorted(row["sex"] for row in rows if row["sex_matched"]) == list("FFFFMMMM")
    assert "plain random" in with_subgroups(pd.DataFrame(people).assign(sex=""), 1).note[0]


def test_relative_power_of_two_tones_and_a_band_past_nyquist():
    time = np.arange(2560)[:, None] / 128
    x = np.sin(2 * np.pi * 6 * time) + 2 * np.sin(2 * np.pi * 25 * time)
    power = relative_power(x, 128, {"theta": [4, 8], "beta": [20, 30], "gamma": [55, 90]})
    assert {band: share.item() for band, share in power.items()} == pytest.approx(
        {"theta": 0.2, "beta": 0.8}
    )


def test_mcfs_takes_the_features_of_lars():
    labels = np.repeat([0, 1, 2], 10)
    codings = class_codings(labels, rng())
    np.testing.assert_allclose(
        codings.T @ np.column_stack([codings, np.ones(30)]), np.eye(2, 3), atol=1e-12
    )
    x = stats.zscore(rng(1).normal(size=(30, 40)) + np.eye(3, 40)[labels])
    for count, chosen in zip([1, 3, 6], select_features(x, codings, [1, 3, 6]), strict=True):
        score = np.abs(Lars(n_nonzero_coefs=count).fit(x, codings).coef_).max(axis=0)
        assert set(chosen) == set(score.argsort()[-count:])


@pytest.mark.simulation
def test_on_noise_nested_accuracy_is_chance_and_the_papers_protocol_is_above_it():
    labels, nested, paper = np.arange(20) % 2, [], []
    for seed in range(16):
        protocols = Protocols(rng(seed).normal(size=(20, 30)), labels, ["rbf_svm"], 8, 5)
        nested += [
            classification_scores(labels, o.predicted)["accuracy"]
            for o in protocols.nested(rng(seed))
        ]
        paper += [
            classification_scores(labels, o.predicted)["accuracy"]
            for o in protocols.paper(rng(seed))
        ]
    assert abs(np.mean(nested) - 0.5) < 3 * stats.sem(nested)
    assert np.mean(paper) > np.mean(nested) + 0.05


def test_sensitivity_is_for_the_second_group():
    result = classification_scores(np.array([0, 0, 0, 0, 1, 1]), np.array([0, 0, 0, 1, 1, 0]))
    assert result == {"accuracy": 4 / 6, "sensitivity": 0.5, "specificity": 0.75}


def test_bad_groups_bands_channels_and_sensors_are_named(tmp_path):
    (tmp_path / "s.csv").write_text("subject,group,path\na,x,s.csv\nb,X,s.csv\nc,y,s.csv")
    with pytest.raises(InputError, match="group 'y' has only one subject") as caught:
        make_plan({"networks": {"recordings": str(tmp_path / "s.csv")}})
    assert len(caught.value.problems) == 1

    reports = [
        Report(name, "", name, channels=list(channels), sfreq=128)
        for name, channels in {"a": "123", "b": "123", "c": "12"}.items()
    ]
    with pytest.raises(InputError, match=r"(?s)c: its channels differ.*gamma2 .* Nyquist"):
        check_cohort(
            reports, GroupRules(groups=dict.fromkeys("abc", "g"), bands={"gamma2": [55, 90]})
        )

    with pytest.raises(InputError, match="sensor types grad and mag"):
        sensor_channels(["M1", "G1", "G2"], ["mag", "grad", "grad"], None)
    assert sensor_channels(["M1", "G1", "G2"], ["mag", "grad", "grad"], "grad") == ["G1", "G2"]
