import hashlib
import json
import shutil
import tarfile
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import signal
from statsmodels.stats.multitest import multipletests

import eeginfo
from eeginfo.core.records import write_records
from eeginfo.errors import InputError, MeasureWarning
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.recordings.quality.signature import SignatureBuilder
from eeginfo.recordings.report import Report
from support import ROOT, coloured_noise, grouped, verdicts_of

OPEN_AND_CLOSED = ("open", "closed")


@cache
def verdicts(seed=0, conditions=OPEN_AND_CLOSED, groups=("all",), shift=1.5):
    """Return real verdicts. Measure a is higher when open, and twice as much so in patients."""
    sizes = dict.fromkeys(sorted(groups), 14) | ({"patient": 18} if "patient" in groups else {})
    values, design, layout = grouped(sizes, sorted(conditions), "ab", seed)
    is_shifted = (values.condition == "open") & (values.measure == "a")
    values["value"] += shift * is_shifted * (1 + (values.group == "patient"))
    order = {"conditions": list(conditions), "groups": list(groups) if len(groups) > 1 else []}
    return verdicts_of(values, design, type(layout)(**vars(layout) | order))


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()


@pytest.fixture
def write_run(tmp_path, monkeypatch):
    """Return a function that writes a study's results. `files` maps paths to their contents."""
    monkeypatch.chdir(tmp_path)

    def write(name, table=None, files=None, sfreq=100, samples=500, study="contrast", **settings):
        folder = tmp_path / name / "results"
        (folder / study).mkdir(parents=True)
        files = files or {"1.edf": name}
        write_table(folder / study / "verdicts.tsv", verdicts() if table is None else table)
        paths = [path for path in files if path.endswith((".edf", ".vhdr"))] or ["channels/*.txt"]
        recordings = pd.DataFrame({"subject": name, "path": paths, "channels": "Cz"})
        write_table(
            folder / study / "recordings.tsv", recordings.assign(sfreq=sfreq, samples=samples)
        )
        inputs = [{"path": path, "sha256": digest(text)} for path, text in files.items()]
        provenance = {"config": {study: {"primary": None} | settings}, "inputs": inputs}
        (folder / "provenance.json").write_text(json.dumps(provenance))
        return folder

    return write


def compare(*runs, **options):
    return eeginfo.compare(*runs, quiet=True, **options)


def line_of(compared, kind):
    (line,) = [notice.line() for notice in compared.notices if notice.kind == kind]
    return line


def test_independent_cohorts_are_pooled_and_written(write_run, tmp_path):
    tables = verdicts(1), verdicts(2)
    write_run("a", tables[0]), write_run("b", tables[1])
    compared = compare("a", "b", out="comparison")
    pooled = read_table(tmp_path / "comparison/pooled.tsv")
    estimates = np.array([table.estimate for table in tables])
    weights = 1 / (1 / 14 + estimates**2 / 26)
    expected = np.average(estimates, axis=0, weights=weights)
    assert pooled.fixed_estimate.to_numpy() == pytest.approx(expected, abs=0.005)
    assert pooled.fixed_verdict.tolist() == ["higher", "not shown"]
    assert pooled.subjects.tolist() == [28, 28]
    for model in ("", "fixed_"):
        holm = multipletests(pooled[f"{model}p"], method="holm")[1]
        assert pooled[f"{model}p_corrected"].to_numpy() == pytest.approx(holm)
    assert compared.effects.groupby("measure").weight.sum().tolist() == pytest.approx([1, 1])


def test_enough_cohorts_give_a_random_effects_verdict(write_run):
    runs = [write_run(f"c{seed}", verdicts(seed, shift=-1.5)) for seed in range(5)]
    assert compare(runs).pooled.verdict.tolist() == ["lower", "not shown"]


@pytest.mark.parametrize("conditions", [OPEN_AND_CLOSED, OPEN_AND_CLOSED[::-1]])
@pytest.mark.parametrize("groups", [("patient", "control"), ("control", "patient")])
def test_sides_in_another_order_are_turned(write_run, conditions, groups):
    write_run("a", verdicts(groups=("patient", "control")))
    write_run("b", verdicts(conditions=conditions, groups=groups))
    compared = compare("a", "b")
    a, b = (rows for _, rows in compared.effects.groupby("run"))
    assert len(a) == 12
    numbers = ["estimate", "ci_low", "ci_high", "standard_error", "n_first", "n_second"]
    assert b[numbers].to_numpy() == pytest.approx(a[numbers].to_numpy(), abs=1e-6)
    assert b.verdict.tolist() == a.verdict.tolist()
    assert ((compared.pooled.kind == "paired") == (compared.pooled.effect_size == "d_z")).all()


def test_other_names_are_matched_only_as_stated(write_run):
    write_run("a")
    write_run("b", verdicts().assign(first="R01", second="R02"))
    with pytest.raises(InputError, match=r"nothing in common.*R01 minus R02.*`match`"):
        compare("a", "b")
    effects = compare("a", "b", match={"b": {"R02": "Open", "R01": "closed"}}).effects
    assert effects.estimate[1] == -effects.estimate[0]
    assert effects.verdict[:2].tolist() == ["higher", "lower"]
    for match, message in [
        ({"R03": "open"}, "not a condition or group"),
        ({"R01": "open", "R02": "open"}, "would both be called"),
        ({"c": {"R01": "open"}}, "names the run 'c'"),
    ]:
        with pytest.raises(InputError, match=message):
            compare("a", "b", match=match)


def test_conditions_never_match_groups_of_the_same_names(write_run):
    write_run("a"), write_run("b", verdicts().assign(kind="groups"))
    with pytest.raises(InputError, match="paired comparison never matches"):
        compare("a", "b")


def test_runs_that_test_only_predictors_are_told_that_those_are_not_compared(write_run):
    runs = [write_run(name, verdicts().head(0), predictors=["dose"]) for name in "ab"]
    with pytest.raises(InputError, match=r"no verdict on conditions or groups.*Predictors"):
        compare(runs)


def test_of_runs_that_share_data_only_the_first_is_pooled(write_run):
    write_run("a", files={"1.edf": "x"})
    write_run("again", verdicts(1), files={"renamed.edf": "x"})
    write_run("b", verdicts(2))
    assert compare("a", "again").pooled.empty
    for first, second in [("a", "again"), ("again", "a")]:
        compared = compare(first, second, "b")
        pd.testing.assert_frame_equal(compared.pooled, compare(first, "b").pooled)
        assert f"pooled with {first} in 2 effects" in line_of(compared, "shared_data")
        assert compared.effects.pooled.tolist() == [True, False, True] * 2


def test_a_chain_of_partly_shared_data_is_one_cohort(write_run):
    for name, contents in {"a": "12", "c": "34", "b": "23"}.items():
        write_run(name, files={f"{number}.edf": number for number in contents})
    compared = compare("a", "c", "b")
    assert compared.pooled.empty
    assert compared.runs.shares_data_with.tolist() == ["b", "b", "a, c"]
    assert "1 of 2 in a, 1 of 2 in c, 2 of 2 in b" in line_of(compared, "shared_data")
    assert len(compare("a", "c").pooled) == 2
    assert compare("a", "c", same_people=[["a", "c"]]).pooled.empty


def test_only_the_files_with_samples_count_as_shared(write_run):
    write_run("a", files={"s.vhdr": "header", "s.eeg": "a", "sheet.tsv": "sheet"})
    write_run("b", files={"s.vhdr": "header", "s.eeg": "b", "sheet.tsv": "sheet"})
    write_run("renamed", files={"t.vhdr": "edited", "t.eeg": "a"})
    write_run("c", files={"channels/Cz.txt": "1", "channels/Pz.txt": "2"})
    write_run("d", files={"channels/A.txt": "2", "channels/B.txt": "1"})
    assert compare("a", "b", "renamed", "c", "d").runs.cohort.tolist() == [1, 2, 1, 3, 3]


def test_a_converted_copy_is_found_by_its_signal(write_run):
    x = coloured_noise(0, samples=4000)
    signals = {"a": (x, 128), "copy": (3 * signal.resample(x, 8000), 256)}
    for name, (samples, sfreq) in (signals | {"b": (coloured_noise(1, 4000), 128)}).items():
        builder = SignatureBuilder(sfreq)
        builder.add_epoch(samples, 0)
        reports = write_run(name) / "work/contrast/reports"
        reports.mkdir(parents=True)
        write_records(reports / "1.json", [Report("s", "", "1.edf", signature=builder.signature())])
    compared = compare("a", "copy", "b")
    assert compared.runs.cohort.tolist() == [1, 1, 2]
    assert "no_signatures" not in {notice.kind for notice in compared.notices}


def test_a_run_without_fingerprints_is_shown_but_not_pooled(write_run):
    write_run("a")
    (write_run("b") / "provenance.json").unlink()
    compared = compare("a", "b")
    assert (len(compared.effects), len(compared.pooled)) == (4, 0)
    assert line_of(compared, "no_provenance").startswith("b: ")


def test_simulated_recordings_beside_real_ones_are_warned_of(write_run):
    write_run("a", recordings="sheet.tsv", files={"simulated/1.edf": "a"})
    write_run("b", files={"results/simulated/contrast/1.edf": "b"})
    compared = compare("a", "b")
    assert compared.runs.simulated.tolist() == [False, True]
    assert line_of(compared, "simulated").startswith("b: ")


def test_a_doubt_stays_on_the_pooled_row(write_run):
    write_run("a"), write_run("b", verdicts(1).assign(doubts="more noise"))
    pooled = compare("a", "b").pooled
    assert pooled.doubts.tolist() == ["b: more noise"] * 2
    assert pooled.fixed_verdict.tolist() == ["doubtful", "not shown"]


def test_cohorts_that_contradict_each_other_give_no_finding(write_run):
    runs = [write_run(f"c{n}", verdicts(n, shift=-1 if n == 0 else 2)) for n in range(4)]
    row = compare(runs).pooled.iloc[0]
    assert row.fixed_verdict == "doubtful" and "opposite directions" in row.doubts


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        ({"sfreq": 200, "samples": 1000}, "rate", "100 in a, 200 in b"),
        ({"samples": 200}, "epoch", "5 in a, 2 in b"),
        ({"passband": [1, 40]}, "band", "[1, null] in a, [1, 40] in b"),
        ({"variants": {"v": {"stopband": [8, 13]}}}, "band", "variants.v"),
        ({"reference": "average"}, "reference", "average in b"),
        ({"parameters": {"a": {"delay": 2}}}, "parameters", "{delay: 2} in b"),
        ({"parameters": {"unshared_a": {"delay": 2}}, "resamples": 99}, None, ""),
        ({"passband": [1.0, None]}, None, ""),
    ],
)
def test_only_differences_in_what_is_measured_are_warned_of(write_run, change, kind, words):
    write_run("a", variants={"v": {}}), write_run("b", **{"variants": {"v": {}}} | change)
    warned = [notice for notice in compare("a", "b").notices if notice.kind.startswith("differs")]
    assert [notice.kind for notice in warned] == ([f"differs_{kind}"] if kind else [])
    assert all(words in notice.line() for notice in warned)


def test_a_run_that_leaves_a_variant_out_does_not_differ_in_its_band(write_run):
    both = pd.concat([verdicts(), verdicts().assign(variant="w")])
    for name in "ab":
        write_run(name, both, variants={"v": {}, "w": {"stopband": [8, 13]}})
    write_run("c", variants={"v": {}, "w": False})
    assert "differs_band" not in {notice.kind for notice in compare("a", "b", "c").notices}


def test_a_variant_of_one_run_alone_is_a_differing_setting(write_run):
    write_run("a", variants={"v": {}})
    write_run("b", variants={"v": {}, "w": {"stopband": [4, 8]}})
    listed = compare("a", "b").settings.to_numpy().tolist()
    assert listed == [["contrast", "variants.w", "not set", "{stopband: [4, 8]}"]]


@pytest.mark.parametrize(("lowpass", "is_warned"), [(30, True), (45, False)])
def test_a_files_own_filter_counts_where_it_narrows_the_band(write_run, lowpass, is_warned):
    for name, stated in {"a": np.nan, "b": lowpass}.items():
        file = write_run(name, passband=[1, 40]) / "contrast/recordings.tsv"
        write_table(file, read_table(file).assign(highpass=0.1, lowpass=stated))
    lines = [notice.line() for notice in compare("a", "b").notices]
    assert any("none in a, low-pass" in line for line in lines) == is_warned


def test_the_networks_are_matched_by_method_and_band(write_run):
    table = verdicts().drop(columns="variant").assign(method="pli", band=["theta", "alpha1"])
    write_run("a", table, study="networks")
    write_run("b", table.assign(band="theta"), study="networks", band_edges={"theta": [4, 7]})
    write_run("c")
    compared = compare("a", "b")
    assert compared.pooled[["study", "band", "measure"]].values.tolist() == [
        ["networks", "theta", "a"]
    ]
    assert "[4, 8] in a, [4, 7] in b" in line_of(compared, "differs_band")
    with pytest.raises(InputError, match="a has verdicts of the networks; c has verdicts of the c"):
        compare("a", "c")


def test_runs_may_be_studies_folders_or_loaded_results(write_run, tmp_path):
    write_run("a").rename(tmp_path / "a/out")
    (tmp_path / "a/config.yaml").write_text("results: out")
    with pytest.warns(MeasureWarning, match="no signatures"):
        compared = eeginfo.compare({"one": "a", "two": eeginfo.load(write_run("b"))})
    assert compared.settings.empty
    assert compared.runs.run.tolist() == ["one", "two"]


def test_bad_input_is_named(write_run, tmp_path):
    write_run("a"), write_run("b"), write_run("other", verdicts().assign(variant="w"))
    (write_run("cut") / "contrast/verdicts.tsv").write_text("")
    (tmp_path / "empty").mkdir()
    for runs, options, message in [
        (["a"], {}, "two or more"),
        (["a", "empty"], {}, "empty holds no results"),
        (["a", "typo"], {}, "there is no folder typo"),
        (["a", "a/results"], {}, "the same results folder"),
        (["a", "other"], {}, "nothing in common.*common measure"),
        (["a", "cut"], {}, "verdicts.tsv: this file is not as a run writes it"),
        ([["a", "b"], "out"], {}, "`out=`"),
        (["a", "b"], {"out": "a/results"}, "would overwrite"),
        (["a", "b"], {"out": "a/results/contrast"}, "would overwrite"),
        (["a", "b"], {"same_people": [["a", "c"]]}, "names the run 'c'"),
    ]:
        with pytest.raises(InputError, match=message):
            compare(*runs, **options)


def test_the_results_of_every_release_can_be_compared(tmp_path):
    for release in ("v1", "v2", "v3"):
        with tarfile.open(ROOT / "tests/releases" / release / "written.tar.xz") as archive:
            tables = (m for m in archive if m.name.endswith((".tsv", "provenance.json")))
            archive.extractall(tmp_path / release, tables, filter="data")
    shutil.copytree(tmp_path / "v2", tmp_path / "copy")
    match = {"eyes_open": "open", "eyes_closed": "closed", "rest": "closed", "task": "open"}
    compared = compare([tmp_path / name for name in ("v1", "v2", "copy", "v3")], match=match)
    assert compared.runs.cohort.tolist() == [1, 2, 2, 3]
    which = (
        "kind == 'paired' and within == 'all' and measure == 'lz1' and variant == 'alpha_present'"
    )
    # As stored, with the sign turned where closed came first.
    stored = [0.3250014, 2.1478941, 2.1478941, 1.0710966]
    assert compared.effects.query(which).estimate.tolist() == pytest.approx(stored)
    row = compared.pooled.query(which).iloc[0]
    assert (row.runs, row.subjects) == ("v1, v2, v3", 36)
    assert row.doubts == "v3: it cannot be told from muscle or equipment"
