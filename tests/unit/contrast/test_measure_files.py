import numpy as np
import pytest

from eeginfo.command.plan import make_plan
from eeginfo.contrast.measuring.call import Call
from eeginfo.contrast.measuring.catalogue import describe_measure
from eeginfo.contrast.measuring.runner import evaluate
from eeginfo.errors import InputError
from eeginfo.recordings.segment import Segment
from support import coloured_noise

COMPUTE = "def compute(x, sfreq):\n    return 1\n"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def compute(x): ...", "needs `def compute"),
        ("def compute(x, sfreq", "not valid Python"),
        (f"LABEL = 3\n{COMPUTE}", "LABEL must be a literal str"),
        (f"CONDA_ENV = 'mine.yaml'\n{COMPUTE}", "does not exist"),
    ],
)
def test_a_faulty_file_is_refused_without_being_run(tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(InputError, match=message):
        describe_measure(tmp_path / "mine.py")


def test_a_measure_gets_its_own_environment_and_parameters(tmp_path):
    (tmp_path / "mine.yaml").touch()
    source = "import absent\nCONDA_ENV = 'mine.yaml'\ndef compute(x, sfreq, k): ..."
    (tmp_path / "mine.py").write_text(source)
    contrast = {"measures": ["mine"], "measure_dirs": [str(tmp_path)]}
    with pytest.raises(InputError, match=r"needs a value for `contrast\.parameters\.mine\.k`"):
        make_plan({"contrast": contrast})
    plan = make_plan({"contrast": contrast | {"parameters": {"mine": {"k": 2}}}}).contrast
    assert plan.measure_env("mine") == str(tmp_path / "mine.yaml")
    assert plan.calls["mine"].arguments == {"k": 2}


def test_a_built_in_measure_cannot_be_shadowed(tmp_path):
    (tmp_path / "lz1.py").write_text(COMPUTE)
    with pytest.raises(InputError, match="Rename yours"):
        make_plan({"contrast": {"measure_dirs": [str(tmp_path)]}})


@pytest.mark.parametrize(
    ("compute", "reason"),
    [
        (lambda x, sfreq: 1 / 0, "ZeroDivisionError"),
        (lambda x, sfreq: np.nan, "returned nan"),
        (lambda x, sfreq: x.mean(axis=0), "not one real number"),
        (lambda x, sfreq: None, "not one real number"),
    ],
)
def test_a_failure_is_na_with_its_reason(compute, reason):
    record = evaluate(
        compute, Segment("s", "c", "v", 100, 4, coloured_noise(0)), Call("m", "", "", {})
    )
    assert np.isnan(record.value)
    assert reason in record.notes[0]
