"""Users' measure files are checked, loaded and run, and their failures give NA."""

import numpy as np
import pytest

from eeginfo.errors import InputError
from eeginfo.measuring import loading
from eeginfo.measuring.call import Call
from eeginfo.measuring.catalogue import describe_measure
from eeginfo.measuring.runner import evaluate
from eeginfo.studies.plan import make_plan
from support import coloured_noise, segment_of

COMPUTE = "def compute(x, sfreq):\n    return 1\n"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def compute(x): ...", "needs `def compute"),
        ("def compute(x, sfreq", "not valid Python"),
        (f"LABEL = 3\n{COMPUTE}", "LABEL must be a literal str"),
        (f"LABEL = r'$\\nosuch$'\n{COMPUTE}", "math in LABEL .* cannot be drawn"),
        (f"UNIT = '$x^2^3$'\n{COMPUTE}", "math in UNIT"),
        (f"LABEL = '$\\tau$'\n{COMPUTE}", "Put r before"),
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
    contrast["parameters"] = {"mine": {"k": 2}}
    plan = make_plan({"contrast": contrast}).studies["contrast"]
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
        (
            lambda x, sfreq: x[0, :3],
            "returned 3 values, not one real number or one for each of the 4",
        ),
        (lambda x, sfreq: x[:4], "returned 4 x 4 values"),
        (lambda x, sfreq: np.full(4, np.inf), "no channel has a value"),
        (lambda x, sfreq: None, "not one real number"),
    ],
)
def test_a_failure_is_na_with_its_reason(compute, reason):
    record = evaluate(compute, segment_of(coloured_noise(0)), Call("m", "", "", {}))
    assert np.isnan(record.value)
    assert reason in record.notes[0].note


@pytest.mark.parametrize(
    "source",
    [
        "import _utils\ndef compute(x, sfreq):\n    return _utils.VALUE",
        "def compute(x, sfreq):\n    from _utils import VALUE\n    return VALUE",
        "from _kit.part import VALUE\ndef compute(x, sfreq):\n    return VALUE",
    ],
)
def test_each_folder_has_its_own_helpers(tmp_path, monkeypatch, source):
    monkeypatch.setattr(loading, "watch_files", lambda *folders: None)
    for value in "12":
        (tmp_path / value / "_kit").mkdir(parents=True)
        for name in ("_utils.py", "_kit/part.py"):
            (tmp_path / value / name).write_text(f"VALUE = {value}")
        (tmp_path / value / f"m{value}.py").write_text(source)
    computes = [loading.load_compute(tmp_path / value / f"m{value}.py") for value in "12"]
    assert [compute(None, 1) for compute in computes * 2] == [1, 2, 1, 2]
