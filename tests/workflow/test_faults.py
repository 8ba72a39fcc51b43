import os
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import yaml

from eeginfo.cli.lock import lock_results
from eeginfo.errors import InputError
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, ROOT, SFREQ, coloured_noise, run, snakemake, table, write_cohort

EFFECTS = "results/contrast/effects.tsv"
STALLING_MEASURE = """
import pathlib, time

def compute(x, sfreq):
    if pathlib.Path("stall").exists():
        pathlib.Path("stalled").touch()
        time.sleep(600)
    return x.std()
"""


def test_a_killed_run_resumes_to_identical_results(tmp_path):
    config = write_cohort(tmp_path)
    (tmp_path / "stalling.py").write_text(STALLING_MEASURE)
    config["contrast"] |= {"measure_dirs": ["."], "measures": ["lz1", "stalling"]}
    inputs = {path: path.read_bytes() for path in tmp_path.glob("*.edf")}
    snakemake(tmp_path, EFFECTS, config=config)
    (tmp_path / "results").rename(tmp_path / "whole")

    (tmp_path / "stall").touch()
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        ROOT / "Snakefile",
        "-c2",
        "--configfile=my.yaml",
        EFFECTS,
    ]
    victim = subprocess.Popen(
        command,
        cwd=tmp_path,
        start_new_session=True,
        stderr=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
    )
    try:
        while not (tmp_path / "stalled").exists():
            assert victim.poll() is None
            time.sleep(0.05)
        assert "another run is writing" in snakemake(
            tmp_path, EFFECTS, config=config, succeeds=False
        )
    finally:
        os.killpg(victim.pid, signal.SIGKILL)
        victim.wait()
    (tmp_path / "stall").unlink()
    (tmp_path / "results/work/contrast/measures/common/shard1.json").write_text('[{"half')

    snakemake(tmp_path, EFFECTS, config=config)
    for file in (tmp_path / "whole/contrast").glob("*.tsv"):
        assert file.read_bytes() == (tmp_path / "results/contrast" / file.name).read_bytes()
    assert inputs == {path: path.read_bytes() for path in inputs}


def test_check_lists_every_recording_and_computes_nothing(tmp_path):
    write_cohort(tmp_path)
    (tmp_path / "b_eyes_open.edf").unlink()
    write_edf(tmp_path / "c_eyes_open.edf", coloured_noise(0, samples=640), SFREQ, CHANNELS)
    option = "contrast={recordings: sheet.tsv, channels: [Fz, Oz], samples: 1000}"
    code = "import sys, eeginfo.cli; sys.exit(eeginfo.cli.main())"
    said = run([sys.executable, "-c", code, "check", "--config", option], tmp_path, succeeds=False)
    assert len(re.findall(r"edf +128 +10 +2 +1 of 1 +1000 +0 s", said)) == 8
    assert said.count("Channels in 9 files: Fz, Oz") == 1
    assert "b_eyes_open.edf does not exist" in said
    assert "c_eyes_open.edf: the record is too short" in said
    assert not (tmp_path / "results").exists()


def test_skipping_bad_recordings_in_all_studies_with_awkward_names(tmp_path):
    awkward = "../<b>é {x} $a_$ 5%"
    config = write_cohort(tmp_path, list("abcdefg")) | {"on_bad_recording": "skip"}
    config["contrast"]["variants"] = {"alpha_removed": False}
    (tmp_path / "a_eyes_open.edf").write_text("broken")
    (tmp_path / "b_eyes_closed.edf").unlink()
    groups = [f"{s}\t{awkward if s in 'abc' else '=2+2'}\t{s}_eyes_open.edf" for s in "abcde"]
    (tmp_path / "groups.tsv").write_text("\n".join(["subject\tgroup\tpath", *groups]))
    config["networks"] = {
        "recordings": "groups.tsv",
        "methods": ["pli"],
        "runs": 1,
        "max_features": 2,
    }
    files = [f"{awkward}\t{name}_eyes_open.edf" for name in "abc"] + ["lost\tb_eyes_closed.edf"]
    (tmp_path / "grids.tsv").write_text("\n".join(["subject\tpath", *files]))
    contacts = [
        f"{s}\t{c}\t1\t{i}"
        for s in (awkward, "lost")
        for i, c in zip([1, 2, 3, 5], CHANNELS, strict=True)
    ]
    (tmp_path / "contacts.tsv").write_text("\n".join(["subject\tchannel\trow\tcolumn", *contacts]))
    config["triplets"] = {
        "recordings": "grids.tsv",
        "electrodes": "contacts.tsv",
        "sfreq": None,
        "window": 500,
    }
    config["triplets"] |= {
        "bands": ["alpha"],
        "estimators": ["gaussian"],
        "surrogates": 99,
        "fixed": ["Cz"],
    }

    said, out = snakemake(tmp_path, config=config), tmp_path / "results"
    assert set(table(out / "contrast/skipped.tsv").subject) == {"a", "b"}
    assert set(table(out / "contrast/measures.tsv").subject) == set("cdefg")
    assert np.load(out / "networks/pli/alpha1/graphs.npz")["subjects"].tolist() == list("bcde")
    (folder,) = [path for path in out.glob("triplets/*/ii.tsv") if "lost" not in str(path)]
    # Each of the two good files holds two windows; five would mean one across them.
    assert set(table(folder.with_name("significance.tsv")).windows) == {4}
    page = (out / "report.html").read_text()
    assert "b_eyes_closed.edf of subject b was dropped" in said
    assert "b_eyes_closed.edf of subject b was dropped" in page
    assert "&lt;b&gt;é {x}" in page
    assert "<b>" not in page
    assert "\t=2+2" not in (out / "networks/metrics.tsv").read_text()


@pytest.mark.parametrize("cold", ["", "1"])
def test_a_job_ends_with_its_killed_run(tmp_path, cold):
    config = write_cohort(tmp_path)
    (tmp_path / "stalling.py").write_text(STALLING_MEASURE)
    config["contrast"] |= {"measure_dirs": ["."], "measures": ["stalling"]}
    (tmp_path / "my.yaml").write_text(yaml.safe_dump(config))
    (tmp_path / "stall").touch()
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-c1"]
    command += ["--configfile=my.yaml", "--", EFFECTS]
    env = os.environ | {"EEGINFO_COLD_JOBS": cold}
    with subprocess.Popen(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE) as victim:
        while not (tmp_path / "stalled").exists():
            assert victim.poll() is None
            time.sleep(0.05)
        victim.kill()
        victim.wait()
        # The pipe closes once every process of the run is gone. The measure sleeps far longer.
        victim.communicate(timeout=120)
    assert not (tmp_path / "results/contrast/measures.tsv").exists()


def test_a_measure_that_exits_costs_only_its_values(tmp_path):
    config = write_cohort(tmp_path)
    (tmp_path / "quitter.py").write_text("import sys\ndef compute(x, sfreq):\n    sys.exit(3)\n")
    config["contrast"] |= {"measure_dirs": ["."], "measures": ["lz1", "quitter"]}
    snakemake(tmp_path, "results/contrast/measures.tsv", config=config)
    values = table(tmp_path / "results/contrast/measures.tsv").set_index("measure")
    assert values.value["lz1"].notna().all()
    assert set(values.note["quitter"]) == {"SystemExit: 3"}


def test_a_time_course_without_a_window_is_refused(tmp_path):
    config = write_cohort(tmp_path)
    config["contrast"]["time_course"] = {"seconds": 0.01}
    assert "no file has a window of 0.01 s" in snakemake(tmp_path, config=config, succeeds=False)


def test_a_folder_that_cannot_be_written_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(
        os, "access", lambda path, mode: path != tmp_path
    )  # root may write anywhere
    with pytest.raises(InputError, match=f"{tmp_path} cannot be written to"):
        lock_results(tmp_path / "results")
