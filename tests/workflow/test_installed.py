"""The wheel, installed outside the checkout in a folder with a space in its name."""

import sys
import sysconfig
import venv

from support import ROOT, run, table, write_cohort


def test_init_then_run(tmp_path):
    run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], ROOT)
    home, study = tmp_path / "my tools", tmp_path / "study"
    venv.create(home, symlinks=True)
    install = ["pip", "install", "--offline", "--no-deps", "--python", home / "bin/python"]
    run([sys.executable, "-m", "uv", *install, *tmp_path.glob("*.whl")], tmp_path)
    # A plain path brings the dependencies, but not the editable install of the checkout.
    packages = next(home.glob("lib/python*/site-packages"))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    eeginfo = home / "bin/eeginfo"

    run([eeginfo, "init", study], tmp_path)
    assert "data/s01_open.edf does not exist" in run([eeginfo, "run"], study, succeeds=False)

    write_cohort(study)
    (study / "sheet.tsv").replace(study / "recordings.tsv")
    config = (study / "config.yaml").read_text().replace("10000", "1000")
    config = config.replace(", F3, F4, C3, C4, P3, P4", "")
    (study / "config.yaml").write_text(config, encoding="utf-16")
    assert "Nothing was written" in run([eeginfo, "init"], study, succeeds=False)
    said = run([eeginfo, "run", "results/contrast/quality.tsv"], study)
    assert str(ROOT / "Snakefile") not in said
    assert len(table(study / "results/contrast/quality.tsv")) == 5 * 2 * 2
