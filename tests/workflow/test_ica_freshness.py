"""Results that were just made with ICA are not called stale."""

import numpy as np

from artefacts import save
from bursts import bursty_brain
from support import snakemake


def test_the_receipt_of_the_rule_that_ran_counts_whatever_the_order_of_a_set(tmp_path):
    save(tmp_path / "a_raw.fif", bursty_brain(np.random.default_rng(0), 40))
    (tmp_path / "sheet.tsv").write_text("subject\tcondition\tpath\na\trest\ta_raw.fif\n")
    contrast = {
        "recordings": "sheet.tsv",
        "conditions": ["rest"],
        "channels": "all",
        "cleaning": {"ica": True},
        "measures": ["lz1"],
        "outliers": {"measures": []},
    }
    # Two rules can make a cleaning, and these seeds put them into a set in opposite orders.
    for seed in ["0", "2"]:
        env = {"PYTHONHASHSEED": seed}
        output = snakemake(tmp_path, "review", config={"contrast": contrast}, env=env)
        assert "do not come from the present inputs" not in output
