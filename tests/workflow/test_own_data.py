"""The workflow on a user's recordings: reproducibility, reruns and bad input."""

import re

import numpy as np
import pytest
from tools.public_data.studies import python_blocks

from eeginfo.recordings.writing import write_edf
from support import (
    CHANNELS,
    SFREQ,
    coloured_noise,
    planned_rules,
    snakemake,
    table,
    write_cohort,
)

EFFECTS = "results/contrast/effects.tsv"


@pytest.mark.thorough
def test_results_do_not_depend_on_cores_shards_or_the_order_of_the_sheet(tmp_path):
    config = write_cohort(tmp_path, ["01", "001", "NA", "é {x}"])
    snakemake(tmp_path, EFFECTS, config=config, cores=1)
    header, *rows = (tmp_path / "sheet.tsv").read_text().splitlines()
    (tmp_path / "sheet.tsv").write_text("\n".join([header, *reversed(rows)]))
    assert "Nothing to be done" in snakemake(tmp_path, EFFECTS, config=config)

    snakemake(
        tmp_path, "b c/contrast/effects.tsv", config=config | {"results": "b c", "shard_size": 3}
    )
    files = list((tmp_path / "results/contrast").glob("*.tsv"))
    assert len(files) >= 8
    for file in files:
        assert file.read_bytes() == (tmp_path / "b c/contrast" / file.name).read_bytes()

    with (tmp_path / "sheet.tsv").open("a") as sheet:
        sheet.write("\n0\teyes_open\t01_eyes_open.edf\n0\teyes_closed\t001_eyes_open.edf")
    config |= {"results": "b c", "shard_size": 3}
    rules = planned_rules(snakemake(tmp_path, "b c/contrast/effects.tsv", "-n", config=config))
    assert (rules.count("prepare"), rules.count("measure")) == (1, 1)


@pytest.mark.thorough
def test_the_worked_example_of_the_docs_adds_a_measure(tmp_path):
    config = write_cohort(tmp_path)
    config["contrast"]["variants"] = {"alpha_removed": False}
    snakemake(tmp_path, config=config)

    (tmp_path / "my_measures").mkdir()
    file = tmp_path / "my_measures/line_length.py"
    file.write_text(python_blocks("adding-a-measure.md")[0])
    config["contrast"] |= {
        "measure_dirs": ["my_measures"],
        "measures": ["lz1", "psi_p1", "line_length"],
    }
    rules = planned_rules(snakemake(tmp_path, config=config))
    assert rules.count("measure") == 1
    assert not {"prepare", "assess_quality", "draw_spectra"} & set(rules)
    (log,) = (tmp_path / "results/logs/contrast/measure").rglob("*.log")
    assert log.read_text() == "Computing line_length\n"

    contrast_dir = tmp_path / "results/contrast"
    for name in ["1", "3", "5", "s1", "s3", "s5", "s7"]:
        assert "Line length" in (contrast_dir / f"tables/table_{name}.tex").read_text()
    value = table(contrast_dir / "measures.tsv").query("measure == 'line_length'").value.iloc[0]
    unfiltered = np.abs(np.diff(coloured_noise(0)[:1000], axis=0)).mean() * SFREQ
    assert value == pytest.approx(unfiltered, rel=0.01)

    file.write_text(file.read_text().replace("mean()", "max()"))
    assert planned_rules(snakemake(tmp_path, "-n", config=config)).count("measure") == 1


def test_config_and_sheet_problems_are_reported_together_without_a_traceback(tmp_path):
    config = write_cohort(tmp_path) | {"sead": 2}
    (tmp_path / "a_eyes_open.edf").unlink()
    with (tmp_path / "sheet.tsv").open("a") as sheet:
        sheet.write("b\teyes_open\tb_eyes_open.edf\nf\teyes_open\tb_eyes_open.edf\n")
    output = snakemake(tmp_path, config=config, succeeds=False)
    for part in ["'seed'?", "a_eyes_open.edf does not exist", "duplicate row", "f has no row"]:
        assert part in output
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_all_bad_recordings_are_listed_before_any_measure_runs(tmp_path):
    config = write_cohort(tmp_path) | {"shard_size": 3}
    write_edf(tmp_path / "a_eyes_open.edf", coloured_noise(0, samples=640), SFREQ, CHANNELS)
    write_edf(tmp_path / "c_eyes_open.edf", coloured_noise(0), SFREQ, ["Fz", "Cz", "Pz", "O1"])
    (tmp_path / "e_eyes_open.edf").write_text("not a recording")
    output = snakemake(tmp_path, config=config, succeeds=False)
    assert "a_eyes_open.edf: the record is too short" in output
    assert "c_eyes_open.edf: channel Oz is missing" in output
    assert "e_eyes_open.edf: cannot be read" in output
    assert "Traceback" not in output
    assert "measure" not in planned_rules(output)


def test_a_rank_deficient_recording_is_na_and_the_run_goes_on(tmp_path):
    config = write_cohort(tmp_path)
    config["contrast"]["variants"] = {"alpha_removed": False, "no_beta": {"stopband": [13, 30]}}
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/never.py").write_text("def compute(x, sfreq):\n    raise ValueError('no')")
    config["contrast"] |= {"measure_dirs": ["mine"], "measures": ["lz1", "psi_p1", "never"]}
    x = coloured_noise(0)
    write_edf(tmp_path / "a_eyes_open.edf", x - x.mean(axis=1, keepdims=True), SFREQ, CHANNELS)

    output = snakemake(tmp_path, config=config)
    assert re.search(r"a_eyes_open.edf: .*rank-deficient.*leave 1 .* NA for: psi_p1", output)
    contrast_dir = tmp_path / "results/contrast"
    missing = table(contrast_dir / "measures.tsv").query("value.isna() and measure != 'never'")
    assert set(zip(missing.subject, missing.measure, strict=True)) == {("a", "psi_p1")}
    assert missing.note.str.contains("rank-deficient").all()
    effects = table(contrast_dir / "all_subjects/tables/table_3_no_beta.tsv").set_index("measure")
    assert effects.n.to_dict() == {"lz1": 5, "psi_p1": 4, "never": 0}
    assert "1 of 5 subjects left out" in effects.note["psi_p1"]


def test_a_measure_reruns_when_the_check_of_the_recordings_does_too(tmp_path):
    config, target = write_cohort(tmp_path, "abc"), "results/contrast/measures.tsv"
    config["contrast"] |= {"measures": ["psi_bic"], "outliers": {"measures": []}}
    snakemake(tmp_path, target, config=config)
    config["contrast"] |= {"on_bad_recording": "skip", "max_order": 5}
    rules = planned_rules(snakemake(tmp_path, target, "-n", config=config))
    assert sorted(rules) == ["check_recordings", "collect_measures", "measure"]
