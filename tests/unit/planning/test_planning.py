import re
from pathlib import Path

import pytest
import yaml
from tools.reference import settings_markdown

from eeginfo.core import bundle
from eeginfo.core.fingerprints import _imported_files, _imported_names, code_digest
from eeginfo.errors import InputError
from eeginfo.planning.config import setting_names
from eeginfo.planning.shards import earlier_shards, remember_shards, shard_sources
from eeginfo.recordings.source import Source
from eeginfo.studies.plan import make_plan
from support import ROOT, lines, write_cohort


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_cohort(tmp_path, ["a", "b"])


def problems(config, *files):
    with pytest.raises(InputError) as caught:
        make_plan(config, files)
    return "\n".join(caught.value.problems)


@pytest.mark.parametrize(
    ("contrast", "message"),
    [
        ({"sampels": 1}, "unknown key contrast.sampels. Did you mean 'samples'?"),
        ({"seed": 1}, "Did you mean 'seed'? Check the indentation"),
        ({"samples": 0.5}, "contrast.samples is 0.5. It must be a whole number"),
        ({"start": float("nan")}, "contrast.start is nan"),
        ({"passband": [40, 1]}, "the lower first"),
        ({"conditions": [True, False]}, "Put quotes around"),
        ({"channels": "Fz, Cz"}, "`all` or a list"),
        ({"channels": ["T3", "t7"]}, "two spellings"),
        ({"measures": ["lz"]}, "there is no measure 'lz'. Did you mean 'lz"),
        ({"parameters": {"psi_bic": {"lag": 3}}}, "no parameter 'lag'"),
        ({"variants": {"beta": {"stop": [13, 30]}}}, "Did you mean 'stopband'?"),
        ({"variants": {"alpha_present": None}}, "false to drop"),
        ({"variants": {"alpha_remved": False}}, "no variant 'alpha_remved' to drop"),
        ({"variants": {"../up": {}}}, "letters, digits"),
        ({"measure_dirs": ["nowhere"]}, "the folder nowhere does not exist"),
        ({"recordings": "nowhere.tsv"}, "nowhere.tsv: cannot be read"),
        (None, "contrast is empty"),
    ],
)
def test_a_bad_setting_is_named(contrast, message):
    assert message in problems({"contrast": contrast})


def test_numbers_given_as_text_are_numbers():
    plan = make_plan({"seed": "7", "contrast": {"samples": "1e3", "passband": ["0.5", "null"]}})
    assert plan.run.seed == 7
    assert plan.studies["contrast"].preparation.samples == 1000
    assert plan.studies["contrast"].preparation.passband == [0.5, None]


def test_a_repeated_key_and_an_octal_number_are_refused(tmp_path):
    (tmp_path / "my.yaml").write_text("contrast: {start: 010}\ncontrast: {}\n")
    found = problems({}, tmp_path / "my.yaml")
    assert "line 2: the key 'contrast' appears twice" in found
    assert "line 1: YAML reads 010 as octal" in found


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["c\teyes_open\ta_eyes_open.edf"], "subject c has no row for eyes_closed"),
        (["a\tEyes Open\ta_eyes_open.edf"], "line 6: duplicate row"),
        (["c\teyes_open\tgone.edf"], "line 6: the file gone.edf does not exist"),
        (["\teyes_open\ta_eyes_open.edf"], "the cell under 'subject' is empty"),
        (["c\teyes_open\tsheet.tsv", "c\teyes_closed\tsheet.tsv"], "serves two conditions"),
    ],
)
def test_a_bad_row_is_named(config, rows, message):
    with Path("sheet.tsv").open("a") as sheet:
        sheet.write("\n".join(rows))
    assert message in problems(config)


def test_wrong_conditions_get_one_message_with_the_right_ones(config):
    config["contrast"]["conditions"] = ["rest", "task"]
    assert re.fullmatch(
        r".*to some of those in the sheet: eyes_closed, eyes_open\.", problems(config)
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", ["\t", ";"])
def test_a_spreadsheets_export_reads_like_a_clean_sheet(config, encoding, separator):
    rows = [["My study"], [], [" Subject", "Condition ", "PATH", "Start"]]
    for subject in ["001", "01", "NA", "1_2"]:
        rows += [[subject, "Eyes open", "a_eyes_open.edf", "0,5"]]
        rows += [[subject, "EYES_CLOSED", "a_eyes_closed.edf", ""]]
    Path("sheet.tsv").write_text("\r\n".join(map(separator.join, rows)), encoding=encoding)
    assert {
        (s.subject, s.condition, s.start) for s in make_plan(config).studies["contrast"].cohort
    } == {
        (subject, condition, start)
        for subject in ["001", "01", "NA", "1_2"]
        for condition, start in [("eyes_open", 0.5), ("eyes_closed", 0)]
    }


def test_a_new_subject_changes_one_shard(tmp_path):
    sources = [Source(f"s{number * 37 % 200}", "open", "", 0) for number in range(200)]
    before = shard_sources(sources[:100], 16, {})
    for count in range(101, 200):
        remember_shards(tmp_path, "contrast", 16, before)
        after = shard_sources(sources[:count], 16, earlier_shards(tmp_path, "contrast", 16))
        assert sum(before.get(name) != after[name] for name in after) == 1
        assert max(map(len, after.values())) <= 16
        assert sum(map(len, after.values())) == count
        before = after


def test_a_digest_follows_imports_and_nothing_else(tmp_path):
    def digest(folder, helper, other):
        (tmp_path / folder).mkdir()
        for name, text in {"m": "import _helper", "_helper": helper, "other": other}.items():
            (tmp_path / folder / f"{name}.py").write_text(text)
        return code_digest(tmp_path / folder / "m.py")

    assert digest("a", "x = 1", "") == digest("b", "x = 1", "y = 1") != digest("c", "x = 2", "")


def test_every_setting_is_documented():
    assert (ROOT / "config/README.md").read_text().endswith(settings_markdown())
    documented = set(re.findall(r"^\| `([\w.*]+)`", (ROOT / "config/README.md").read_text(), re.M))
    names = setting_names(yaml.safe_load(bundle.SCHEMA.read_text()))
    leaves = {name for name in names if not any(other.startswith(f"{name}.") for other in names)}
    leaves = {re.sub(r"(?<=cleaning)\..*", "", name) for name in leaves}  # one row has the steps
    shared = {name: re.sub(r"^(contrast|triplets|networks)\.", "*.", name) for name in leaves}
    assert {name if name in documented else shared[name] for name in leaves} == documented


def test_the_template_shows_the_defaults_but_for_what_it_recommends():
    template = yaml.safe_load((bundle.LIBRARY / "cli/init/templates/config.yaml").read_text())
    template["contrast"]["recordings"] = None
    recommended = {"contrast": {"cleaning": "auto", "seconds": 10, "epochs": "all"}}
    recommended["contrast"] |= {"passband": [1, 40], "resample": 90}
    assert make_plan(template).config == make_plan(recommended).config


def test_a_digest_follows_an_import_path_of_an_earlier_release(tmp_path):
    def reached(line):
        (tmp_path / "m.py").write_text(line)
        _imported_names.cache_clear()
        return _imported_files.__wrapped__(tmp_path / "m.py", tmp_path)

    assert bundle.LIBRARY / "core/seeds.py" in reached("from eeginfo.seeds import random_stream")


def test_a_sheet_beside_the_time_courses_may_have_remarks_but_its_strangers_are_named(config):
    Path("bis.csv").write_text("subject,time,bis,remarks\na,0,97.5,checked\nTotal,0,97.5,\n")
    config["contrast"]["time_course"] = {"seconds": 2, "beside": "bis.csv"}
    assert "bis.csv: subject Total is not in the study, so is not drawn." in lines(
        make_plan(config).warnings
    )
    Path("bis.csv").write_text("subject,time,remarks\na,0,checked\n")
    assert "needs a column of numbers" in problems(config)


@pytest.mark.parametrize("samples", [None, 1000])
def test_cleaned_networks_ask_for_one_length(samples):
    warnings = lines(make_plan({"networks": {"cleaning": "auto", "samples": samples}}).warnings)
    assert any("`networks.samples`" in warning for warning in warnings) == (samples is None)
