"""Nights with different bad channels, in the public cohort of sleepers."""

import pytest

from support import SHARED, needs_shared, snakemake, table

pytestmark = [needs_shared, pytest.mark.thorough]
SLEEP = SHARED / "data/sleep"


def test_the_publishers_marks_show_lower_entropy_in_n2_than_in_rem(tmp_path):
    contrast = {
        "recordings": str(SLEEP / "all.tsv"),
        "decisions": str(SLEEP / "decisions.tsv"),
        "clean_by": "recording",
        "conditions": ["N2", "REM"],
        "channels": ["Fp1-O1", "Fp1-O2", "Fp1-F7", "Fp1-F8"],
        "start": 30,
        "cleaning": "auto",
        "passband": [1, 40],
        "seconds": 5,
        "epochs": "all",
        "measures": ["permutation_entropy"],
        "variants": {"alpha_removed": False},
        "outliers": {"measures": []},
        "on_bad_recording": "skip",
    }
    snakemake(tmp_path, "results/contrast/verdicts.tsv", config={"contrast": contrast})
    (row,) = table(tmp_path / "results/contrast/verdicts.tsv").itertuples()
    assert row.n_first >= 20
    assert row.estimate < -1.5
    assert row.p_corrected < 0.05
    # Eight subjects lack Fp1-O1 only in REM.
    assert row.verdict == "doubtful"
    assert "Fp1-O1) were bad more often in the REM condition" in row.doubts
