"""Decisions on subjects and recordings reach the results, and rerun only what they concern."""

import hashlib
import json
import re

import numpy as np

from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise, snakemake, table, write_cohort

HEADER = "subject,path,channel,action,reason"
TARGETS = [f"results/contrast/{name}" for name in ("verdicts.tsv", "effects.tsv", "warnings.txt")]


def decide(folder, *rows):
    (folder / "decisions.csv").write_text("\n".join([HEADER, *rows, ""]))


def shards_run(output, rules=("clean", "prepare", "measure")):
    """Return the shards for which the output lists a job of these rules."""
    jobs = re.findall(
        r"^(?:local)?rule (\w+):\n(?:    .*\n)*?    wildcards: .*shard=(\w+)", output, re.M
    )
    return {shard for rule, shard in jobs if rule in rules}


def test_decisions_reach_the_results_and_an_edit_reruns_only_its_shard(tmp_path):
    config = write_cohort(tmp_path, "abcdefgh") | {"shard_size": 4}
    config["contrast"] |= {"decisions": "decisions.csv", "measures": ["lz1"], "resamples": 100}
    rhythm = 300 * np.sin(2 * np.pi * 3 * np.arange(1280) / SFREQ)[:, None]
    write_edf(tmp_path / "a_eyes_open.edf", coloured_noise(0) + rhythm, SFREQ, CHANNELS)
    (tmp_path / "b_eyes_open.edf").write_text("broken")
    results = tmp_path / "results/contrast"
    targets = [*TARGETS, "results/provenance.json"]

    rows = [",b_eyes_open.edf,,drop,amplifier failed", "a,,,keep,real rhythm"]
    decide(tmp_path, *rows)
    assert shards_run(snakemake(tmp_path, *targets, config=config)) == {"shard1", "shard2"}
    (skipped,) = table(results / "skipped.tsv").itertuples()
    assert (skipped.path, skipped.decided_by) == ("b_eyes_open.edf", "manual")
    assert "amplifier failed" in skipped.reason
    outlier = table(results / "outliers.tsv").set_index("subject").loc["a"]
    assert (outlier.outlying, outlier.excluded, outlier.reason) == (True, False, "real rhythm")
    assert "a" in set(table(results / "differences.tsv").subject)
    assert "kept by a decision" in (results / "warnings.txt").read_text()

    decide(tmp_path, *reversed(rows))
    assert shards_run(snakemake(tmp_path, *targets, config=config)) == set()

    decide(tmp_path, "h,,,drop,asleep", *rows)
    assert shards_run(snakemake(tmp_path, *targets, config=config)) == {"shard2"}
    assert set(table(results / "recordings.tsv").subject) == set("acdefg")
    checksum = hashlib.sha256((tmp_path / "decisions.csv").read_bytes()).hexdigest()
    assert checksum in json.dumps(json.loads((tmp_path / "results/provenance.json").read_text()))


def test_a_channel_that_no_file_has_is_refused_with_its_line(tmp_path):
    config = write_cohort(tmp_path, "abc") | {"on_bad_recording": "skip"}
    config["contrast"]["decisions"] = "decisions.csv"
    decide(tmp_path, "a,,Cz,keep,fine", "b,,Fzz,drop,loose")
    output = snakemake(tmp_path, "results/contrast/recordings.tsv", config=config, succeeds=False)
    assert (
        "decisions.csv, line 3: there is no channel Fzz of subject b. Did you mean 'Fz'?" in output
    )
    assert "line 2" not in output.partition("eeginfo found")[2]
