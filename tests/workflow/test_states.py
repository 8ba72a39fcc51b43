"""Three states that are spans of each seizure's file, and a patient who has only one."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from eeginfo.publishing.tsv import where
from eeginfo.recordings.writing import write_edf
from support import snakemake, table

SFREQ, WINDOW, SEIZURES = 200, 2000, 8
STATES = {"during": 10, "before": 0, "after": 20}
GRID = dict(zip([f"G{n}" for n in range(1, 13)], product(range(3), range(4)), strict=True))
FOCUS = ["G1", "G2", "G5", "G6"]
MAINS = 100 * np.sin(2 * np.pi * 50 * np.arange(WINDOW)[:, None] / SFREQ + 1)


def write_study(folder):
    """Return the config, and each seizure's samples. A source is active during, and mains after."""
    rng, rows, seizures = np.random.default_rng(0), [], []
    for number in range(SEIZURES + 1):
        x = pd.DataFrame(30 * rng.normal(size=(3 * WINDOW, len(GRID))), columns=list(GRID))
        x.loc[WINDOW : 2 * WINDOW - 1, FOCUS] += 30 * rng.normal(size=(WINDOW, 1))
        x.loc[2 * WINDOW :, ["G8", "G11", "G12"]] += MAINS
        write_edf(folder / f"{number}.edf", x.to_numpy(), SFREQ, list(GRID))
        if number < SEIZURES:
            seizures.append(x)
            rows += [("a", f"{number}.edf", state, start) for state, start in STATES.items()]
    rows.append(("b", f"{SEIZURES}.edf", "before", 0))
    contacts = [(subject, name, *place) for subject in "ab" for name, place in GRID.items()]
    sheets = {
        "recordings": pd.DataFrame(rows, columns=["subject", "path", "condition", "start"]),
        "electrodes": pd.DataFrame(contacts, columns=["subject", "channel", "row", "column"]),
    }
    for name, sheet in sheets.items():
        sheet.to_csv(folder / f"{name}.tsv", sep="\t", index=False)
    triplets = {name: f"{name}.tsv" for name in sheets} | {"conditions": list(STATES)}
    triplets |= {"bands": ["broadband"], "estimators": ["gaussian"], "null_model": "blocks"}
    return {"triplets": triplets | {"surrogates": 39, "shift_surrogates": 39}}, seizures


def test_a_source_is_found_in_its_state_and_at_its_contacts(tmp_path):
    config, seizures = write_study(tmp_path)
    figures = [f"results/triplets/{subject}/figures/states.png" for subject in "ab"]

    output = snakemake(tmp_path, *figures, config=config)

    results = tmp_path / "results/triplets"
    files, electrodes = (table(results / f"a/{name}.tsv") for name in ("file_values", "electrodes"))
    for state, start in STATES.items():
        spans = (x.iloc[start * SFREQ :][:WINDOW] for x in seizures)
        lsi = [span.corr().loc["G1", FOCUS[1:]].abs().mean() for span in spans]
        own = {"condition": state, "channel": "G1"}
        values = where(files, **own, quantity="lsi")["value"].tolist()
        assert values == pytest.approx(lsi, abs=1e-3)
        assert where(electrodes, **own)["lsi"].item() == pytest.approx(np.mean(lsi), abs=1e-3)

    differences = table(results / "a/differences.tsv")
    assert differences["paired"].all()
    found = differences[differences["verdict"].isin(["higher", "lower"])]
    claims = found[["first", "second", "channel", "quantity", "verdict"]].itertuples(index=False)
    planted = ["during"], ["before"], FOCUS, ["redundancy", "lsi"], ["higher"]
    assert set(claims) == set(product(*planted))
    mains = where(differences, second="after", channel="G12", quantity="redundancy")
    assert mains["verdict"].tolist() == ["doubtful"] * 2
    assert set(mains["doubts"]) == {"line noise is left in the state after"}
    assert set(table(results / "b/differences.tsv")["verdict"]) == {"not tested"}
    assert "subject b has no recording of during and after" in output
