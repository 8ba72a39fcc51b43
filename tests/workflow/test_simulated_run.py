"""The default run, with every rule in a clean environment that holds only its pins."""

import re
import sysconfig

import numpy as np
import pytest
from matplotlib.image import imread
from scipy import stats

import stand_in_conda
from support import run, snakemake, table

PAPER_TABLES = [*map(str, range(1, 7)), *(f"s{number}" for number in range(1, 9))]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    env = stand_in_conda.install(folder / "conda")
    return folder, env, snakemake(folder, "--sdm=conda", env=env)


@pytest.fixture(scope="module")
def out(finished):
    return finished[0] / "results/contrast"


def test_the_environments_cannot_reach_other_packages(finished):
    folder, _, said = finished
    pythons = list(folder.glob(".snakemake/conda/*/bin/python"))
    assert len(pythons) == len(set(re.findall(r"Activating conda environment: (\S+)", said))) >= 4
    host = sysconfig.get_path("purelib")
    code = f"import sys; sys.path.append({host!r}); sys.modules['eeginfo'] = sys; import pytest"
    assert "No module named 'pytest'" in run([pythons[0], "-c", code], folder, succeeds=False)


def test_a_second_run_does_nothing(finished):
    folder, env, _ = finished
    assert "Nothing to be done" in snakemake(folder, "--sdm=conda", env=env)


def test_only_the_planted_outlier_is_excluded(finished, out):
    truth = table(out.parent / "simulated/truth.tsv")
    outliers = table(out / "outliers.tsv")
    assert (
        set(outliers.subject[outliers.excluded]) == set(truth.subject[truth.outlier]) == {"sim13"}
    )
    assert set(table(out / "effects.tsv").n) == {12}
    assert set(table(out / "all_subjects/effects.tsv").n) == {13}
    assert "subject sim13 is excluded" in finished[2]


def test_estimates_lie_near_the_truth(out):
    truth = table(out.parent / "simulated/truth.tsv").set_index(["subject", "condition"])
    truth = truth[~truth.outlier]
    measures = table(out / "measures.tsv").query("variant == 'alpha_present'")
    values = measures.pivot(index=["subject", "condition"], columns="measure", values="value")
    # Ten seconds hold few alpha cycles, and the high-pass takes some of the slow power.
    for name in ["c_n", "psi_p1", "psi_bic"]:
        assert np.median(np.abs(values[name][truth.index] / truth[name] - 1)) < 0.06
    quality = table(out / "quality.tsv").query("subject != 'sim13'")
    assert set(quality.bic_order) == set(truth.bic_order)
    alpha = quality.groupby(["variant", "condition"]).alpha_share.mean()
    assert alpha["alpha_present", "eyes_closed"] > 1.5 * alpha["alpha_present", "eyes_open"]


def test_the_stopband_empties_its_centre_and_spares_the_rest(out):
    spectra = table(out / "spectra.tsv").query("condition == 'eyes_closed'")
    power = spectra.pivot(index="frequency", columns="variant", values="median")
    gain = power.alpha_removed / power.alpha_present
    assert gain[10.0] < 1e-4
    assert gain[[3.0, 30.0]].tolist() == pytest.approx([1, 1], abs=0.01)


def test_the_papers_tables_follow_from_the_measures(out):
    measures = table(out / "measures.tsv").query("subject != 'sim13'")
    numbers = {"alpha_present": "1 3 5 s1 s5 s7", "alpha_removed": "2 4 6 s2 s6 s8"}
    for variant, names in numbers.items():
        scores, effects, pooled, means, closed, opened = (
            table(out / f"tables/table_{name}.tsv").set_index("measure") for name in names.split()
        )
        values = measures[measures.variant == variant].pivot(
            index=["condition", "subject"], columns="measure", values="value"
        )
        for name in ["lz1", "c_n", "psi_bic_lag"]:
            differences = values[name]["eyes_open"] - values[name]["eyes_closed"]
            assert scores["mean"][name] == pytest.approx(differences.mean())
            assert scores.sd[name] == pytest.approx(differences.std())
            assert effects.estimate[name] == pytest.approx(differences.mean() / differences.std())
            by_condition = means.loc[name].set_index("condition")["mean"]
            assert by_condition["eyes_closed"] == pytest.approx(values[name]["eyes_closed"].mean())
        assert effects.p["c_n"] == pytest.approx(
            stats.wilcoxon(values.c_n["eyes_open"], values.c_n["eyes_closed"]).pvalue
        )
        for matrix, rows in [(pooled, slice(None)), (closed, "eyes_closed"), (opened, "eyes_open")]:
            assert matrix.c_n["lz2"] == pytest.approx(values.loc[rows].corr("kendall").c_n["lz2"])


def test_every_table_and_figure_is_there_and_says_simulated(out):
    for folder in (out, out / "all_subjects"):
        for number in PAPER_TABLES:
            source = (folder / f"tables/table_{number}.tex").read_text()
            assert source.isascii()
            assert "Simulated data" in source
    for name in ["1", "s1", "s2", "s3", "s4", "spectra"]:
        assert imread(out / f"figures/figure_{name}.png").std() > 0.05
        assert (out / f"figures/figure_{name}.pdf").read_bytes().startswith(b"%PDF")
