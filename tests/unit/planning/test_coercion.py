"""Settings get their intended types, however YAML or the command line parsed them."""

from pathlib import Path

import pytest
import yaml

from eeginfo.errors import InputError
from eeginfo.planning.coercion import with_typed_parameters
from eeginfo.planning.config_files import config_file_problems
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.quality.cohort import check_cohort
from eeginfo.studies.plan import make_plan
from support import write_cohort


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_cohort(tmp_path, ["a", "b", "c"])


def with_conditions(config, first, second, typed):
    text = Path("sheet.tsv").read_text()
    Path("sheet.tsv").write_text(
        text.replace("\teyes_open", f"\t{first}").replace("\teyes_closed", f"\t{second}")
    )
    config["contrast"]["conditions"] = yaml.safe_load(typed)
    return config


@pytest.mark.parametrize(
    ("names", "typed"),
    [(["01", "02"], "[01, 02]"), (["0.5", "1.0"], "[0.5, 1.0]"), (["1.10", "2"], "[1.10, 02]")],
)
def test_conditions_that_look_like_numbers_match_the_sheet(config, names, typed):
    plan = make_plan(with_conditions(config, *names, typed)).studies["contrast"]
    assert plan.layout.conditions == names
    assert {source.condition for source in plan.cohort} == set(names)


def test_a_number_with_two_spellings_in_the_sheet_needs_quotes(config):
    with pytest.raises(InputError, match=r"could be 1\.1 or 1\.10 .* Put quotes"):
        make_plan(with_conditions(config, "1.1", "1.10", "[1.10, '1.1x']"))
    config["contrast"]["conditions"] = ["1.10", "1.1"]
    assert make_plan(config).studies["contrast"].layout.conditions == ["1.10", "1.1"]


@pytest.mark.parametrize(
    ("key", "typed", "expected"),
    [
        ("reference", "Cz", ["Cz"]),
        ("reference", "Average", "average"),
        ("channels", "ALL", "all"),
        ("exclude_channels", 7, ["7"]),
        ("measures", "c_n", ["c_n"]),
        ("notch", "50", 50),
    ],
)
def test_a_list_of_one_needs_no_brackets(key, typed, expected):
    assert make_plan({"contrast": {key: typed}}).config["contrast"][key] == expected


def test_keywords_among_the_parameters_are_parsed_only_from_the_command_line():
    typed = {"off": "false", "nothing": "null", "mode": "none", "flags": ["True"]}
    options = {"contrast": {"parameters": {"m": typed}}}
    config = {"contrast": {"parameters": {"m": typed | {"quoted": "false"}}}}
    assert with_typed_parameters(config, options)["contrast"]["parameters"]["m"] == {
        "off": False,
        "nothing": None,
        "mode": "none",
        "flags": [True],
        "quoted": "false",
    }


def test_variables_in_paths_are_expanded_or_reported(config, tmp_path, monkeypatch):
    monkeypatch.setenv("STUDY", str(tmp_path))
    sheet = Path("sheet.tsv")
    sheet.write_text(sheet.read_text().replace("\ta_eyes", "\t$STUDY/a_eyes"))
    config["contrast"]["recordings"] = "$STUDY/sheet.tsv"
    plan = make_plan(config | {"results": "${STUDY}/out"})
    assert plan.results == tmp_path / "out"
    assert all(Path(source.path).parent == tmp_path for source in plan.studies["contrast"].cohort)
    with pytest.raises(InputError, match=r"results: \$\{NOWHERE\} is not set"):
        make_plan(config | {"results": "${NOWHERE}/out"})


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("seed: 1\ncontrast:\n\u00a0\u00a0start: 2", 3),
        ("seed:\u00a02", 1),
        ("results: out\u00a0", 1),
        ("contrast: {parameters: {m: {k:\u202f5}}}", 1),
        ("seed: 2  # a\u00a0 remark\nresults: my\u00a0folder", None),
    ],
)
def test_an_invisible_space_is_reported(tmp_path, text, line):
    (tmp_path / "my.yaml").write_text(text, encoding="utf-8")
    messages = map(str, config_file_problems(tmp_path / "my.yaml"))
    assert [f"line {line}:" in problem and "space" in problem for problem in messages] == (
        [True] if line else []
    )


def test_a_subject_without_a_pair_is_dropped_and_named_when_skipping(config):
    sheet = Path("sheet.tsv")
    sheet.write_text("".join(sheet.read_text().splitlines(keepends=True)[:-1]))
    plan = make_plan(config | {"on_bad_recording": "skip"}).studies["contrast"]
    reports = [prepare(source, plan.preparation)[1] for source in plan.cohort]
    kept, (dropped,) = check_cohort(reports, plan.cohort_rules)
    assert {report.subject for report in kept} == {"a", "b"}
    assert (dropped.subject, list(map(str, dropped.problems))) == (
        "c",
        ["the subject has no recording of eyes_closed."],
    )
