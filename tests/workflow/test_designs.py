"""Designs beyond two paired conditions, from the sheet to the report."""

import numpy as np
import pytest
from scipy import signal, stats

from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, planned_rules, snakemake, table, write_cohort

MEASURE = "def compute(x, sfreq):\n    return x.std()\n"


def write_study(folder, conditions, **contrast):
    """Write a study of 8 patients and 8 controls, and return its config.

    Patients have twice the amplitude in the first condition. Subject s0 lacks a third condition.
    """
    rng, lines = np.random.default_rng(0), ["subject\tcondition\tpath\tgroup\tage\tdose"]
    for number in range(16):
        group = "patient" if number < 8 else "control"
        for index, condition in enumerate(conditions[:2] if number == 0 else conditions):
            gain = rng.uniform(9, 11) * (2 if (group, index) == ("patient", 0) else 1)
            x = gain * signal.lfilter([1], [1, -0.5], rng.normal(size=(640, 4)), axis=0)
            write_edf(folder / f"{number}{condition}.edf", x, SFREQ, CHANNELS)
            cells = f"s{number}", condition, f"{number}{condition}.edf", group, 60 - number, gain
            lines.append("\t".join(map(str, cells)))
    (folder / "sheet.tsv").write_text("\n".join(lines) + "\n")
    (folder / "mine").mkdir()
    (folder / "mine/size.py").write_text(MEASURE)
    contrast |= {"recordings": "sheet.tsv", "conditions": conditions, "channels": CHANNELS}
    contrast |= {"measures": ["size", "c_n"], "measure_dirs": ["mine"], "samples": 600}
    contrast |= {"variants": {"alpha_removed": False}, "outliers": {"measures": []}}
    return {"contrast": contrast | {"resamples": 400, "max_order": 4, "surrogate_repeats": 1}}


@pytest.mark.thorough
def test_three_conditions_in_two_groups_with_every_check(tmp_path):
    choices = ["resample", "length", "position", "reference", "normal_transform", "orders"]
    config = write_study(
        tmp_path,
        ["x", "y", "z"],
        groups=["patient", "control"],
        covariates=["age"],
        scores=["dose"],
        checks=["sensitivity", "surrogates", "reliability"],
        sensitivity={choice: [] for choice in choices},
    )
    # This recording is too short. Its subject loses that condition, and the checks still run.
    write_edf(tmp_path / "0z.edf", np.random.default_rng(0).normal(size=(128, 4)), SFREQ, CHANNELS)
    with (tmp_path / "sheet.tsv").open("a") as sheet:
        sheet.write("s0\tz\t0z.edf\tpatient\t60\t10\n")
    config["on_bad_recording"] = "skip"
    output = snakemake(tmp_path, config=config)
    contrast_dir = tmp_path / "results/contrast"
    assert "'age' differs between the groups" in output

    rows = table(contrast_dir / "comparisons.tsv").query("measure == 'size'")
    rows = rows.set_index(["first", "second", "within"])
    assert rows.n_first["x"].to_dict() == {
        **{("y", "all"): 16, ("y", "patient"): 8, ("y", "control"): 8},
        **{("z", "all"): 15, ("z", "patient"): 7, ("z", "control"): 8},
    }
    verdicts = rows.test_verdict["patient", "control"]
    higher = [within for within, verdict in verdicts.items() if verdict == "higher"]
    assert higher == ["x", "x - y", "x - z"]
    values = (
        table(contrast_dir / "measures.tsv").query("measure == 'size' and condition == 'y'").value
    )
    welch = stats.ttest_ind(values[:8], values[8:], equal_var=False)
    expected = max(welch.pvalue, stats.brunnermunzel(values[:8], values[8:]).pvalue)
    assert rows.p["patient", "control", "y"] == pytest.approx(expected)

    models = table(contrast_dir / "models.tsv").query("measure == 'size'").set_index("term")
    assert models.p_holm["condition:group"] < 0.001
    assert table(contrast_dir / "associations.tsv").query("measure == 'size'").estimate.min() > 0.95
    for name in ("ranking", "sample_size", "sensitivity", "surrogates"):
        assert table(contrast_dir / f"{name}.tsv").within.unique().tolist() == ["all"]
        assert table(contrast_dir / f"by_comparison/{name}.tsv").kind.nunique() == 3
    assert table(contrast_dir / "effects.tsv").estimate[0] == rows.estimate["x", "y", "all"]
    # The gain is the same on all channels and at all frequencies, so it is not taken for noise.
    verdicts = table(contrast_dir / "verdicts.tsv").query("measure == 'size' and kind == 'groups'")
    assert verdicts.verdict.tolist() == ["higher", "not shown", "not shown"]
    assert "Higher in patient" in (tmp_path / "results/report.html").read_text()

    sheet = tmp_path / "sheet.tsv"
    sheet.write_text(sheet.read_text().replace("patient\t60", "patient\t61"))
    rerun = set(planned_rules(snakemake(tmp_path, "--dry-run", config=config)))
    assert "compare" in rerun
    assert not rerun & {"prepare", "measure", "reanalyse"}


def test_one_condition_with_a_score_compares_nothing(tmp_path):
    config = write_study(tmp_path, ["x"], scores=["dose"])
    assert "nothing is compared" in snakemake(tmp_path, config=config)
    contrast_dir = tmp_path / "results/contrast"
    values = table(contrast_dir / "measures.tsv").value[::2]
    doses = table(contrast_dir / "design.tsv").dose
    association = table(contrast_dir / "associations.tsv").iloc[0]
    assert association.estimate == pytest.approx(stats.pearsonr(values, doses).statistic)
    assert table(contrast_dir / "comparisons.tsv").empty
    assert "needs two conditions" in snakemake(
        tmp_path, "surrogates", config=config, succeeds=False
    )


def test_a_design_without_any_comparison_can_be_planned(tmp_path):
    config = write_cohort(tmp_path, "ab")
    config["contrast"]["conditions"] = ["eyes_open"]
    assert "write_report" in planned_rules(snakemake(tmp_path, "--dry-run", config=config))
