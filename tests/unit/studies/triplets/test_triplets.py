from itertools import combinations, permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.ndimage import gaussian_filter
from sklearn.metrics import roc_auc_score

from eeginfo.errors import InputError
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, QualityChecks, Source, Variant
from eeginfo.studies.plan import make_plan
from eeginfo.studies.triplets import electrodes, significance
from eeginfo.studies.triplets.analysis import local_synchronisation, run_test
from eeginfo.studies.triplets.binned import bin_codes
from eeginfo.studies.triplets.estimators import Binned, Gaussian
from eeginfo.studies.triplets.grid import Patient
from eeginfo.studies.triplets.resection import resection_table, spatial_auc_test
from eeginfo.studies.triplets.settings import Analysis

SETTINGS = Analysis(["gaussian"], 4, "equal_width", "shuffle", 99, 99, 0.05)
GRID = list(product(range(4), range(5)))


def rng(seed=0):
    return np.random.default_rng(seed)


def entropy(*columns):
    return stats.entropy(np.unique(np.column_stack(columns), axis=0, return_counts=True)[1], base=2)


def plain_ii(x, y, z):
    pairs = entropy(x, y) + entropy(x, z) + entropy(y, z)
    return entropy(x, y, z) + entropy(x) + entropy(y) + entropy(z) - pairs


@pytest.mark.parametrize("bins", [2, 3, 4, 5, 6, 10, 40])
def test_binned_ii_equals_counting(bins):
    x = rng(bins).normal(size=(333, 5)).cumsum(axis=1)
    codes = [np.digitize(c, np.histogram_bin_edges(c, bins)[1:-1]) for c in x.T]
    expected = [plain_ii(*triplet) for triplet in combinations(codes, 3)]
    np.testing.assert_allclose(Binned([x], bins).observed()[0], expected, atol=1e-12)


def test_equal_count_bins_hold_equal_counts():
    codes = bin_codes(rng().exponential(size=(400, 2)), 4, equal_count=True)
    assert [np.bincount(channel).tolist() for channel in codes] == [[100] * 4] * 2


def test_xor_is_minus_one_bit_and_three_copies_plus_one():
    a, b = np.tile([[-1.0, -1, 1, 1], [-1, 1, -1, 1]], 25)
    assert Binned([np.column_stack([a, b, a * b])]).observed()[0] == pytest.approx([-1])
    assert Binned([np.column_stack([a, a, a])]).observed()[0] == pytest.approx([1])


def test_a_gaussian_common_cause_has_its_theoretical_value():
    noise = rng().normal(size=(200_000, 4))
    # All correlations are 1/2, so det R is 1/2 and each 1 - r² is 3/4.
    ii = Gaussian([noise[:, :3] + noise[:, 3:]]).observed()[0]
    assert ii == pytest.approx([np.log2(0.5 / 0.75**3) / 2], abs=0.003)


@pytest.mark.parametrize("estimator", [Gaussian, Binned])
def test_ii_is_symmetric_and_averaged_over_windows(estimator):
    windows = list(rng().normal(size=(3, 500, 3)).cumsum(axis=2))
    single = [estimator([window]).observed()[0][0] for window in windows]
    for order in permutations(range(3)):
        mean, spread = estimator([window[:, order] for window in windows]).observed()
        assert (mean[0], spread[0]) == pytest.approx((np.mean(single), np.std(single, ddof=1)))


def test_a_map_holds_the_identities_of_the_appendix():
    x = rng().normal(size=(500, 4)).cumsum(axis=1)
    binned, codes = Binned([x]), bin_codes(x, 4)
    values, _ = electrodes.ii_map(
        binned.observed()[0], np.ones(4, bool), binned.mutual_information(), 1
    )
    expected = [[plain_ii(a, b, codes[1]) for a in codes] for b in codes]
    np.testing.assert_allclose(values, expected, atol=1e-12)
    assert values[1, 1] == pytest.approx(entropy(codes[1]))

    gaussian = Gaussian([x]).mutual_information()
    assert gaussian[0, 0] == pytest.approx(stats.norm(0, x[:, 0].std(ddof=1)).entropy() / np.log(2))
    assert gaussian[0, 2] == pytest.approx(-np.log2(1 - np.corrcoef(x.T)[0, 2] ** 2) / 2)


@pytest.mark.parametrize("estimator", [Gaussian, Binned])
def test_shifted_draws_equal_rolling_the_samples(estimator):
    windows = list(rng().normal(size=(17, 301, 4)).cumsum(axis=1))
    model, twin = estimator(windows), rng(5)
    for drawn in model.shifted(3, rng(5)):
        rolled = [
            np.column_stack([np.roll(channel, -k) for channel, k in zip(w.T, offsets, strict=True)])
            for w, offsets in zip(windows, model.draw_offsets(twin), strict=True)
        ]
        np.testing.assert_allclose(drawn, estimator(rolled).observed()[0], atol=1e-12)


@pytest.mark.parametrize("estimator", [Gaussian, Binned])
def test_pooled_draws_match_plain_shuffles(estimator):
    x, generator = rng().normal(size=(200, 4)), rng(1)
    pooled = np.array(list(estimator([x]).shuffled(1500, generator)))
    plain = np.array(
        [estimator([generator.permuted(x, axis=0)]).observed()[0] for _ in range(1500)]
    )
    assert stats.ks_2samp(pooled[:, 0], plain[:, 0]).pvalue > 0.01
    observed = np.array([*np.quantile(plain, [0.01, 0.03, 0.1]), np.nan])
    p = significance.pooled_test(observed, pooled).p
    assert p[:3] == pytest.approx([0.02, 0.06, 0.2], abs=0.015)
    assert np.isnan(p[3])


@pytest.mark.parametrize("estimator", [Gaussian, Binned])
@pytest.mark.parametrize("null", ["shuffle", "shift"])
def test_planted_triplets_are_found(estimator, null):
    x = rng().normal(size=(2000, 9))
    x[:, :3] += 2 * x[:, 8:]
    x[:, 5] = 0.3 * x[:, 5] + x[:, 3] + x[:, 4]
    model = estimator([x[:, :8]])
    ii = model.observed()[0]
    significant = run_test(model, ii, null, SETTINGS, rng(1)).p_corrected <= 0.05
    signs = dict(zip(combinations(range(8), 3), np.sign(ii) * significant, strict=True))
    assert (signs[0, 1, 2], signs[3, 4, 5], signs[0, 6, 7]) == (1, -1, 0)


def test_lsi_uses_diagonal_neighbours_and_skips_missing_contacts():
    x = rng().normal(size=(300, 5)).cumsum(axis=1)
    r = np.abs(np.corrcoef(x.T))
    lsi, _ = local_synchronisation([x], [(1, 1), (1, 2), (2, 2), (2, 3), (9, 9)])
    assert lsi[[0, 3]] == pytest.approx([r[0, [1, 2]].mean(), r[3, [1, 2]].mean()])
    assert np.isnan(lsi[4])


def test_the_hub_of_a_star_has_the_most_degree_and_betweenness():
    information = np.full((5, 5), 0.01)
    information[2] = information[:, 2] = 1
    values = electrodes.centralities(information)
    assert values["degree"].tolist() == pytest.approx([1.03, 1.03, 4, 1.03, 1.03])
    assert values["betweenness"].tolist() == [0, 0, 1, 0, 0]


def test_resection_sums_are_divided_as_in_the_paper():
    rows = [
        {"band": "b", "estimator": "e", "row": r, "column": c, "resected": i < 4}
        | {"redundancy": 3.0 if i < 4 else 0.5, "synergy": 2.0, "lsi": i % 7}
        | {"redundancy_by_position": 1.0, "lsi_by_position": 1.0}
        for i, (r, c) in enumerate(GRID)
    ]
    (row,) = resection_table(Patient("s", "", []), pd.DataFrame(rows), 1).to_dict("records")
    assert (row["r_in"], row["r_out"], row["r_out_mean"], row["r_in_over_s_out"]) == (
        3,
        2,
        0.5,
        3 / 8,
    )
    assert row["auc_lsi"] == pytest.approx(roc_auc_score(np.arange(20) < 4, np.arange(20) % 7))


def test_the_spatial_test_holds_its_level_on_smooth_maps_where_a_plain_one_fails():
    inside = np.array([r < 2 and c < 3 for r, c in GRID])
    maps = [
        gaussian_filter(field, 1.2)[8:12, 8:13].ravel()
        for field in rng().normal(size=(400, 20, 20))
    ]
    spatial = sum(
        spatial_auc_test(m, inside, GRID, rng(i), 199)[1] <= 0.05 for i, m in enumerate(maps)
    )
    plain = sum(
        stats.mannwhitneyu(m[inside], m[~inside], alternative="greater").pvalue <= 0.05
        for m in maps
    )
    assert spatial <= stats.binom.ppf(0.99, 400, 0.05) < plain / 2


@pytest.mark.parametrize(
    ("contacts", "settings", "message"),
    [
        ("a,4,1,3", {}, "electrodes 3 and 4 are at one position"),
        ("a,3,2,2", {}, "electrode 3 is a duplicate of line 4"),
        ("a,4,1.5,2", {}, "must be whole numbers"),
        ("", {"surrogates": 20}, "20 surrogates are too few"),
        ("", {"bands": ["thetta"]}, "Did you mean 'theta'"),
        ("", {"fixed": ["99"]}, "'99' is no electrode"),
    ],
)
def test_a_bad_grid_is_named(tmp_path, contacts, settings, message):
    (tmp_path / "r.csv").write_text("subject,path\na,e.csv")
    (tmp_path / "e.csv").write_text(
        f"subject,channel,row,column\na,1,1,1\na,2,1,2\na,3,1,3\n{contacts}"
    )
    sheets = {"recordings": str(tmp_path / "r.csv"), "electrodes": str(tmp_path / "e.csv")}
    with pytest.raises(InputError, match=message):
        make_plan({"triplets": sheets | settings})


@pytest.mark.parametrize(
    ("fourth", "channels", "samples", "message"),
    [
        (lambda x: 2 * x[:, 0] + 1, "1234", 500, "channels 1 and 4 are duplicates"),
        (lambda x: 0 * x[:, 0], "1234", 500, "channel 4 is flat"),
        (lambda x: x[::-1, 0], "1235", 500, "channel 5 is missing"),
        (lambda x: x[::-1, 0], "1234", 2000, "too short"),
    ],
)
def test_a_bad_contact_is_named(tmp_path, fourth, channels, samples, message):
    x = rng().normal(size=(1200, 3))
    np.save(tmp_path / "x.npy", np.column_stack([x, fourth(x)]))
    source = Source("s", "1", str(tmp_path / "x.npy"), 0, 200, channels=list(channels))
    preparation = Preparation(
        None,
        samples,
        [None, None],
        None,
        {"b": Variant()},
        quality_checks=QualityChecks(refuse_copied_channels=True),
        max_windows=9,
    )
    assert message in str(prepare(source, preparation)[1].problems[0])
