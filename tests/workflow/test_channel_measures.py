"""Per-channel measures through the whole workflow: regions, maps and `eeginfo.load`."""

import re

import numpy as np

import eeginfo
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise, planned_rules, snakemake, write_cohort

SIZE_MEASURE = "PER_CHANNEL = True\ndef compute(x, sfreq):\n    return x.std(axis=0)\n"
TOO_SHORT_MEASURE = "def compute(x, sfreq):\n    return x.std(axis=0)[1:]\n"


def test_channels_regions_and_maps(tmp_path, monkeypatch):
    subjects = ["01", "NA", *"cdefghijkl"]
    config = write_cohort(tmp_path, subjects) | {"shard_size": 12}
    for number, subject in enumerate(subjects):
        louder = coloured_noise(100 + number) * [1, 1, 1, 4]
        write_edf(tmp_path / f"{subject}_eyes_closed.edf", louder, SFREQ, CHANNELS)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/size.py").write_text(SIZE_MEASURE)
    (tmp_path / "mine/wrong.py").write_text(TOO_SHORT_MEASURE)
    config["contrast"] |= {
        "measures": ["size", "wrong", "scaling", "permutation_entropy"],
        "measure_dirs": ["mine"],
        "regions": {"back": ["Pz", "Oz"]},
        "passband": [None, None],
        "variants": {"alpha_removed": False},
        "outliers": {"measures": []},
        "seconds": 5,
        "epochs": "all",
    }
    output = snakemake(tmp_path, config=config)
    assert planned_rules(output).count("measure") == 1
    assert re.search("returned 3 values, .* each of the 4 channels. NA for: wrong", output)

    run = eeginfo.load(tmp_path / "results")
    assert (run.measures.subject.unique().tolist()[0], run.measures.exact.dtype) == (
        "01",
        "boolean",
    )
    values = run.measures.query("subject == 'NA' and condition == 'eyes_open'").set_index("measure")
    sizes = coloured_noise(2).reshape(2, -1, 4).std(axis=1).mean(axis=0)
    expected = [sizes.mean(), sizes[2:].mean()]
    np.testing.assert_allclose(values.value[["size", "size_back"]], expected, rtol=1e-3)
    significant = run["contrast/channel_effects"].query("measure == 'size' and p_corrected <= 0.05")
    assert (significant.channel.tolist(), significant.estimate.max() < -2) == (["Oz"], True)
    assert "size_back" in set(run.effects.measure)
    # Four times the amplitude on one channel is what another gain would give.
    assert "Oz is stronger relative to the other channels" in significant.doubts.item()
    assert "The finding is doubtful at Oz." in (tmp_path / "results/report.html").read_text()

    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine/size.py").write_text(SIZE_MEASURE.replace("std", "var"))
    snakemake(tmp_path, "results/contrast/measures.tsv", config=config)
    (log,) = (tmp_path / "results/logs/contrast/measure").rglob("*.log")
    assert log.read_text() == "Computing size\n"
    after = eeginfo.load("results").measures.query("subject == 'NA' and condition == 'eyes_open'")
    changed = after.set_index("measure").value.fillna(0) != values.value.fillna(0)
    assert changed[changed].index.tolist() == ["size", "size_back"]


def test_a_measure_that_loads_another_by_name_reruns_when_that_one_is_edited(tmp_path):
    config = write_cohort(tmp_path, "a")
    config["contrast"] |= {"measures": ["one", "ten"], "measure_dirs": ["mine"]}
    (tmp_path / "mine").mkdir()
    ten = "def compute(x, sfreq):\n    return 10 * __import__('one').compute(x, sfreq)\n"
    (tmp_path / "mine/ten.py").write_text(ten)
    for value in (1, 2):
        (tmp_path / "mine/one.py").write_text(f"def compute(x, sfreq):\n    return {value}\n")
        snakemake(tmp_path, "results/contrast/measures.tsv", config=config)
        assert set(eeginfo.load(tmp_path / "results").measures.value) == {value, 10 * value}
