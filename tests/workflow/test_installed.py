"""The wheel, installed outside the checkout in a folder with a space in its name."""

import sys
import sysconfig
import venv

import pytest
from tools.public_data.studies import python_blocks

from eeginfo.recordings.writing import write_edf
from support import ROOT, SFREQ, coloured_noise, run, table, write_cohort


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("installed")
    run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], ROOT)
    home = tmp_path / "my tools"
    venv.create(home, symlinks=True)
    install = ["pip", "install", "--offline", "--no-deps", "--python", home / "bin/python"]
    run([sys.executable, "-m", "uv", *install, *tmp_path.glob("*.whl")], tmp_path)
    # A plain path brings the dependencies, but not the editable install of the checkout.
    packages = next(home.glob("lib/python*/site-packages"))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return home


def test_init_then_run(home, tmp_path):
    eeginfo, study = home / "bin/eeginfo", tmp_path / "study"
    run([eeginfo, "init", study], tmp_path)
    assert "data/s01_open.edf does not exist" in run([eeginfo, "run"], study, succeeds=False)

    write_cohort(study)
    (study / "sheet.tsv").replace(study / "recordings.tsv")
    config = (study / "config.yaml").read_text().replace("10000", "1000")
    config = config.replace(", F3, F4, C3, C4, P3, P4", "")
    (study / "config.yaml").write_text(config, encoding="utf-16")
    assert "Nothing was written" in run([eeginfo, "init"], study, succeeds=False)
    output = run([eeginfo, "run", "results/contrast/quality.tsv"], study)
    assert str(ROOT / "Snakefile") not in output
    assert len(table(study / "results/contrast/quality.tsv")) == 5 * 2 * 2


def test_the_examples_of_the_notebook_guide(home, tmp_path):
    """The subjects with epilepsy have smoother signals here, which every model must find."""
    channels = ["AF3", "AF4", "F3", "F4", "FC5", "FC6", "P7", "P8", "O1", "O2"]
    rows = ["subject\tcondition\tpath\tgroup"]
    for seed in range(20):
        subject, eyes = f"gb{seed // 2 + 1:02}", ["open", "closed"][seed % 2]
        x = coloured_noise(seed, channels=10)
        x[1:] += x[:-1] * (seed < 10)
        write_edf(tmp_path / f"{subject}_{eyes}.edf", x, SFREQ, channels)
        group = "epilepsy" if seed < 10 else "control"
        rows.append(f"{subject}\teyes_{eyes}\t{subject}_{eyes}.edf\t{group}")
    (tmp_path / "recordings.tsv").write_text("\n".join(rows))
    checks = f"""
assert eeginfo.__file__.startswith({str(home)!r})
assert values["value"].notna().all() and len(channels) == 10
assert results.verdicts["estimate"].notna().all()
assert all(folds.mean() > 0.9 for folds in scores.values()) and chance_of_epilepsy > 0.5
"""
    script = "".join(python_blocks("functions.md")) + checks
    assert "Report:" in run([home / "bin/python", "-c", script], tmp_path)
