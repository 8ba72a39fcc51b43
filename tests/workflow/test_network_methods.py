import numpy as np
import pandas as pd
import pytest

from eeginfo.publishing.tsv import read_table, where
from eeginfo.recordings.writing import write_edf
from support import snakemake

CHANNELS = ["Fz", "Cz", "Pz"]
METHOD = """
import numpy as np
from _sign import SIGN

def pairs(x, sfreq):
    return SIGN * np.corrcoef(x.T)

def compute(x, sfreq):
    return pairs(x, sfreq).mean()
"""


@pytest.mark.thorough
def test_an_own_method_compares_conditions_and_follows_an_edit(tmp_path):
    rng = np.random.default_rng(0)
    rows = [(f"s{n}", name, f"s{n}_{name}.edf") for n in range(12) for name in ("task", "rest")]
    for _, condition, path in rows:
        x = 10 * rng.normal(size=(2000, 3))
        if condition == "task":
            x[:, 1] += x[:, 0]
        write_edf(tmp_path / path, x, 100, CHANNELS)
    sheet = pd.DataFrame(rows, columns=["subject", "condition", "path"])
    sheet.to_csv(tmp_path / "sheet.csv", index=False)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/pearson-r.py").write_text(METHOD)
    networks = {"recordings": "sheet.csv", "conditions": ["task", "rest"], "permutations": 999}
    networks |= {"methods": ["pearson-r"], "measure_dirs": ["mine"], "bands": ["beta3"]}
    target = "results/networks/edge_effects.tsv"

    for sign, verdict in [(1, "higher"), (-1, "lower")]:
        (tmp_path / "mine/_sign.py").write_text(f"SIGN = {sign}\n")
        snakemake(tmp_path, target, config={"networks": networks}, cores=1)
        edge = where(read_table(tmp_path / target), channel_a="Cz", channel_b="Fz").iloc[0]
        assert edge.verdict == verdict
        assert edge.mean_first == pytest.approx(sign * 0.5**0.5, abs=0.03)
    assert "Nothing to be done" in snakemake(tmp_path, target, config={"networks": networks})
