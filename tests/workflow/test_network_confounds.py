from dataclasses import replace

import pandas as pd

from eeginfo.publishing.tsv import read_table, where
from eeginfo.validation.contrast.sessions import write_rest
from eeginfo.validation.network_verdicts import CHANNELS, CZ, LAGGED, PLANTED_EDGE
from support import snakemake


def test_another_reference_makes_smi_doubtful_and_a_true_lag_passes_its_recheck(tmp_path):
    case = replace(LAGGED, changes=[*LAGGED.changes, *CZ.changes])
    rows = []
    for number in range(20):
        (session,) = write_rest(tmp_path, case, ["rest"], number, number % 2)
        rows.append((f"s{number}", ["cz", "ears"][number % 2], session.source.path))
    sheet = pd.DataFrame(rows, columns=["subject", "group", "path"])
    sheet.to_csv(tmp_path / "sheet.tsv", sep="\t", index=False)
    networks = {"recordings": "sheet.tsv", "channels": CHANNELS[3:9], "resample": 100}
    networks |= {"methods": ["smi", "pli", "dwpli"], "permutations": 999}
    networks |= {"power_bands": ["theta", "alpha1"], "classifiers": ["knn"], "runs": 1}
    names = ("verdicts", "edge_effects", "nbs", "doubts", "confounds", "confound_tests")
    paths = [f"results/networks/{name}.tsv" for name in names]
    others = ["separation.tsv", "tables/table_s1.tex", "warnings.txt"]
    others = [f"results/networks/{name}" for name in others]
    snakemake(tmp_path, *paths, *others, config={"networks": networks})
    measures, edges, components, doubts, confounds, tests = (
        read_table(tmp_path / path) for path in paths
    )

    assert confounds.subject.tolist() == sheet.subject.tolist()
    assert tests[tests.flagged].analyses.str.contains("average_reference").any()
    verdicts = pd.concat([measures, edges, components])
    symbolic = verdicts[(verdicts.method == "smi") & (verdicts.p_corrected <= 0.05)]
    assert set(symbolic.verdict) == {"doubtful"}
    assert symbolic.doubts.str.contains("reference").all()
    for method in ("pli", "dwpli"):
        planted = where(edges, method=method, **PLANTED_EDGE).iloc[0]
        assert planted.verdict == "higher"
        assert planted.p_average_reference <= 0.05
    assert doubts[doubts.method == ""].doubt.str.contains("reference").any()
    for path in others:
        assert doubts.doubt[0] in (tmp_path / path).read_text()
