import sys
from pathlib import Path

import pytest
import yaml
from snakemake.cli import parse_args, parse_config

from eeginfo.cli.commands import main
from eeginfo.cli.options import dropped_options, read_options
from eeginfo.errors import InputError
from support import run, write_cohort


def as_snakemake_reads(*arguments):
    return parse_args(read_options("run", arguments).for_snakemake())[1]


def test_repeated_options_add_up_and_targets_stay_targets():
    parsed = as_snakemake_reads(
        *("first.tsv", "--configfile", "a.yaml", "sensitivity", "-nc2", "--configfile=b.yaml"),
        *("--config", "contrast.samples=1000", "results=01", "results/provenance.json"),
        *("-C", "contrast={start: 2}", "contrast.recordings=my #1: a.csv", "-U", "x", "-U", "y"),
    )
    assert list(map(str, parsed.configfile)) == ["a.yaml", "b.yaml"]
    assert set(parsed.targets) == {"first.tsv", "sensitivity", "results/provenance.json"}
    assert (parsed.dryrun, str(parsed.cores), set(parsed.until)) == (True, "2", {"x", "y"})
    assert parse_config(parsed.config) == {
        "contrast": {"samples": "1000", "start": "2", "recordings": "my #1: a.csv"},
        "results": "01",
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--config", "samples"], "takes key=value"),
        (["--config", "contrast={start: 2"], "not valid YAML"),
        (["-d", "a", "-d", "b"], "names both a and b"),
        (["--confgfile", "a.yaml"], "no option --confgfile"),
    ],
)
def test_a_wrong_option_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        read_options("run", arguments)


def test_plain_snakemake_is_not_allowed_to_drop_settings():
    assert not dropped_options(["--config", "a=1", "b=2", "--configfile", "x", "y"])
    (problem,) = dropped_options(["--config", "a=1", "-C", "b=2", "--configfile=x"])
    assert problem.startswith("--config is given more than once")


@pytest.fixture
def study(tmp_path, monkeypatch):
    (folder := tmp_path / "study").mkdir()
    (folder / "config.yaml").write_text(yaml.safe_dump(write_cohort(folder, ["bébé", "b"])))
    monkeypatch.chdir(tmp_path)
    return folder


def test_the_config_of_the_working_directory_is_used(study, capsys):
    assert main(["check", "-d", "study", "--config", "contrast.samples=700"]) == 0
    assert capsys.readouterr().out.count(" 700 ") == 4


def test_a_config_that_is_passed_over_is_named(study, capsys):
    Path("config.yaml").write_text("seed: 2")
    main(["check", "-d", "study"])
    assert "study/config.yaml is not used" in capsys.readouterr().err


def test_an_ascii_locale_can_open_and_print_any_name(study):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output = run([Path(sys.executable).with_name("eeginfo"), "check"], study, ascii_only)
    assert r"b\xe9b\xe9_eyes_open.edf" in output


def test_ctrl_c_before_any_job_shows_no_traceback(monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("eeginfo.cli.commands.read_options", interrupt)
    assert main(["run"]) == 130
    assert capsys.readouterr().err == "Stopped.\n"
