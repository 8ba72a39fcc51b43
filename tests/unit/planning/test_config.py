"""The config is validated, and every setting is documented."""

import re

import pytest
import yaml
from tools.reference import settings_markdown

from eeginfo.core import bundle
from eeginfo.errors import InputError
from eeginfo.planning.config import setting_names
from eeginfo.studies.plan import make_plan
from support import ROOT, lines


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
def test_a_bad_setting_is_reported(contrast, message):
    assert message in problems({"contrast": contrast})


def test_numbers_given_as_text_are_numbers():
    plan = make_plan({"seed": "7", "contrast": {"samples": "1e3", "passband": ["0.5", "null"]}})
    assert plan.run.seed == 7
    assert plan.studies["contrast"].preparation.samples == 1000
    assert plan.studies["contrast"].preparation.passband == [0.5, None]


def test_a_repeated_key_and_an_octal_number_are_refused(tmp_path):
    (tmp_path / "my.yaml").write_text("contrast: {start: 010}\ncontrast: {}\n")
    messages = problems({}, tmp_path / "my.yaml")
    assert "line 2: the key 'contrast' appears twice" in messages
    assert "line 1: YAML reads 010 as octal" in messages


def test_every_setting_is_documented():
    assert (ROOT / "config/README.md").read_text().endswith(settings_markdown())
    documented = set(re.findall(r"^\| `([\w.*]+)`", (ROOT / "config/README.md").read_text(), re.M))
    names = setting_names(yaml.safe_load(bundle.SCHEMA.read_text()))
    leaves = {name for name in names if not any(other.startswith(f"{name}.") for other in names)}
    leaves = {re.sub(r"(?<=cleaning)\..*", "", name) for name in leaves}  # one row has the steps
    shared = {name: re.sub(r"^(contrast|triplets|networks)\.", "*.", name) for name in leaves}
    assert {name if name in documented else shared[name] for name in leaves} == documented


def test_the_template_has_the_defaults_except_for_its_recommendations():
    template = yaml.safe_load((bundle.LIBRARY / "cli/init/templates/config.yaml").read_text())
    template["contrast"]["recordings"] = None
    recommended = {"contrast": {"cleaning": "auto", "seconds": 10, "epochs": "all"}}
    recommended["contrast"] |= {"passband": [1, 40], "resample": 90}
    assert make_plan(template).config == make_plan(recommended).config


@pytest.mark.parametrize("samples", [None, 1000])
def test_cleaned_networks_warn_unless_samples_is_set(samples):
    warnings = lines(make_plan({"networks": {"cleaning": "auto", "samples": samples}}).warnings)
    assert any("`networks.samples`" in warning for warning in warnings) == (samples is None)
