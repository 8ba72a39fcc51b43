"""The triplets of a BIDS folder with a grid, strips, depth electrodes and bad contacts."""

import numpy as np
import pandas as pd

from implants import SFREQ, contacts, write_implant
from support import snakemake, table


def test_implants_need_no_sheet_and_lose_their_bad_contacts(tmp_path):
    rng = np.random.default_rng(0)
    depth = contacts("LH", 1, 6, "depth", "SEEG")
    mixed = pd.concat([contacts("G", 2, 3, "grid"), depth])
    mains = 100 * np.sin(2 * np.pi * 60 * np.arange(2000) / SFREQ)[:, None]
    for subject, implant, tasks in (("a", mixed, ["rest", "fit"]), ("b", depth, ["rest"])):
        for task in tasks:
            x = 30 * rng.normal(size=(2000, len(implant))) + mains
            x[:, -3:] += 90 * rng.normal(size=(2000, 1))
            if task == "fit":
                x[:, 1] = 200
            write_implant(tmp_path / "bids", subject, implant, x, task, bad=["LH1"])
    triplets = {"recordings": "bids", "bands": ["broadband"], "estimators": ["gaussian"]}
    triplets |= {"conditions": ["fit", "rest"], "surrogates": 39, "shift_surrogates": 39}
    triplets |= {"cleaning": {"mains": True, "bad_channels": "flat"}, "clean_by": "recording"}

    snakemake(tmp_path, config={"triplets": triplets})

    electrodes = table(tmp_path / "results/triplets/a/electrodes.tsv")
    assert set(electrodes["channel"]) == set(mixed["name"]) - {"G2", "LH1"}
    assert electrodes["lsi"].notna().tolist() == electrodes["channel"].str.match("G").tolist()
    # Mains, which all contacts share, would make every triplet redundant.
    assert set(electrodes.query("redundant_triplets > 0")["channel"]) == {"LH4", "LH5", "LH6"}
    assert "G2 (flat) is bad" in (tmp_path / "results/triplets/warnings.txt").read_text()
    summary = (tmp_path / "results/summary.txt").read_text()
    assert summary.count("no difference is tested") == 1
    assert summary.count("are not compared") == 1  # b has only one of the states
    assert "No contact of subject b has a row and column" in summary
    assert "Interaction information (II)" in (tmp_path / "results/report.html").read_text()
