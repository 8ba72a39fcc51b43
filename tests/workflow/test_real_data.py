"""Public recordings, against values that were computed apart from this project."""

import numpy as np
import pandas as pd
import pytest

import reference
from eeginfo.errors import MeasureWarning
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import synergy_of_model
from eeginfo.gaussian.var import fit_var
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source
from support import SHARED, needs_shared, snakemake, table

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


def arithmetic(passband, resample=None, samples=10_000):
    source = Source("s", "rest", str(SHARED / "data/arithmetic/Subject00_1.edf"), 0)
    channels = ["Fz", "Cz", "Pz", "O1", "F3", "F4", "C3", "C4", "P3", "P4"]
    return prepare(source, Preparation(channels, samples, passband, resample, {"v": {}}))[0][0]


def test_oversampled_data_are_flagged_and_downsampling_cures_them():
    assert "oversampled" in arithmetic([1, None]).notes[0]
    with pytest.warns(MeasureWarning, match="hit its cap of 60"):
        bic_order(arithmetic([1, 200]).x)
    assert not arithmetic([1, None], resample=100, samples=2000).notes


def test_synergy_stays_accurate_where_conditioning_is_worst():
    model = fit_var(arithmetic([1, None]).x[:, :6], 17)
    expected = reference.synergy_from_impulse_response(model, steps=6000)
    assert synergy_of_model(model) == pytest.approx(expected, rel=1e-6)
