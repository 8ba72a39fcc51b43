"""ICA in the workflow: its table, its decisions, its Methods and the sensitivity check."""

import os
import sys

import mne
import numpy as np
import pytest

from artefacts import CAP, blinks, save
from bursts import SFREQ, bursty_brain
from eeginfo import compute
from support import planned_rules, run, snakemake, table

CHOICES = [
    "resample",
    "length",
    "position",
    "reference",
    "filter_order",
    "normal_transform",
    "orders",
]


@pytest.fixture
def config(tmp_path):
    rows = ["subject\tcondition\tpath"]
    for seed, subject in enumerate("abc"):
        rng = np.random.default_rng(seed)
        x = bursty_brain(rng, 40)
        halves = np.split(x + blinks(CAP, len(x), SFREQ, rng), 2)
        for condition, half in zip(["rest", "task"], halves, strict=True):
            save(tmp_path / f"{subject}_{condition}_raw.fif", half)
            rows.append(f"{subject}\t{condition}\t{subject}_{condition}_raw.fif")
    (tmp_path / "sheet.tsv").write_text("\n".join(rows) + "\n")
    contrast = {
        "recordings": "sheet.tsv",
        "conditions": ["rest", "task"],
        "channels": ["Fp1", "C3", "C4", "O1"],
        "cleaning": {"ica": True},
        "resample": None,
        "seconds": 5,
        "epochs": "all",
        "measures": ["c_n"],
        "variants": {"alpha_removed": False},
        "outliers": {"measures": []},
    }
    return {"contrast": contrast}


def test_a_run_publishes_its_components_and_refuses_one_that_is_not_there(tmp_path, config):
    config["contrast"]["decisions"] = "decisions.tsv"
    sheet = tmp_path / "decisions.tsv"
    sheet.write_text("subject\tcomponent\taction\treason\nb\t0\tkeep\tfrontal delta\n")
    snakemake(tmp_path, "all", "derivatives", config=config)
    components = table(tmp_path / "results/contrast/components.tsv")
    first = components[components["component"] == 0].drop_duplicates("subject")
    assert list(first["label"]) == ["eye"] * 3
    assert list(first["removed"]) == [True, False, True]
    assert list(first["decided_by"]) == ["automatic", "manual", "automatic"]
    report = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert "Pion-Tonachini" in report and "except for 1 that was decided manually" in report
    (file,) = (tmp_path / "results/derivatives/sub-a").rglob("*rest*_epo.fif")
    values = table(tmp_path / "results/contrast/measures.tsv")
    expected = values.query("subject == 'a' and condition == 'rest'")["value"].item()
    computed = compute(mne.read_epochs(file, verbose="error"), ["c_n"])["value"].mean()
    assert computed == pytest.approx(expected)

    header = "subject\tcomponent\tcomponent_map\taction\treason\n"
    sheet.write_text(header + "b\t40\t\tdrop\theart\nb\t1\tmapyY\tdrop\tmuscle\n")
    output = snakemake(tmp_path, config=config, succeeds=False)
    assert "line 2" in output and "there is no component 40 of subject b" in output
    assert "line 3" in output and "component 1 of subject b was marked in another ICA" in output


@pytest.mark.thorough
def test_ica_is_a_choice_of_the_sensitivity_check(tmp_path, config):
    grid = {choice: [] for choice in CHOICES} | {"cleaning": [{"ica": True}]}
    config["contrast"] |= {"cleaning": None, "checks": ["sensitivity"], "sensitivity": grid}
    rules = planned_rules(snakemake(tmp_path, "results/contrast/sensitivity.tsv", config=config))
    assert "clean_otherwise_with_ica" in rules and "clean_with_ica" not in rules
    points = table(tmp_path / "results/contrast/sensitivity.tsv")
    assert set(points["cleaning"]) == {"none", "ica"}


@pytest.mark.thorough
def test_the_networks_are_built_on_what_ica_leaves(tmp_path, config):
    (tmp_path / "groups.tsv").write_text(
        "subject\tgroup\tpath\n"
        + "".join(
            f"{subject}{group}\t{group}\t{subject}_{group}_raw.fif\n"
            for subject in "abc"
            for group in ["rest", "task"]
        )
    )
    for seed, path in enumerate(sorted(tmp_path.glob("*.fif"))):
        rng = np.random.default_rng(seed)
        x = bursty_brain(rng, 32)
        save(path, x + blinks(CAP, len(x), SFREQ, rng))
    networks = {"recordings": "groups.tsv", "groups": ["rest", "task"], "cleaning": {"ica": True}}
    targets = ["results/networks/components.tsv", "results/networks/recordings.tsv"]
    snakemake(tmp_path, *targets, config={"networks": networks | {"channels": "all"}})
    components = table(tmp_path / targets[0])
    assert components.query("label == 'eye' and removed")["subject"].nunique() == 6


def test_a_missing_extra_stops_a_run_and_a_check_before_any_work(tmp_path, config):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(
        "import sys\nsys.modules['onnxruntime'] = None\n"
    )
    env = {
        "PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), os.environ.get("PYTHONPATH", "")])
    }
    output = snakemake(tmp_path, config=config, env=env, succeeds=False)
    assert "eeginfo[ica]" in output and not (tmp_path / "results/work/contrast").exists()
    check = [sys.executable, "-m", "eeginfo.cli", "check", "--configfile", "my.yaml"]
    output = run(check, tmp_path, env, succeeds=False)
    assert "eeginfo[ica]" in output and "Traceback" not in output
