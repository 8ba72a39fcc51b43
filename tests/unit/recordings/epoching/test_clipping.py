"""A signal that rests on the amplifier's limit is clipped, and one that rests elsewhere is lost."""

import numpy as np
import pytest

from artefacts import Study, brain, save
from eeginfo.recordings.quality.attrition import loss_warnings, time_course_warnings
from support import texts


def report_of(tmp_path, level, offset=0, cleaning=None):
    x = np.clip(brain(np.random.default_rng(0), 30)[:, :1], -60, 60) + offset
    x[1400:1440] = x[3400:3440] = level
    path = save(tmp_path / "a_raw.fif", x, names=["Fp1"])
    return Study({"a": path}, cleaning).reports[0]


@pytest.mark.parametrize("cleaning", [None, {"reject": True}])
@pytest.mark.parametrize(
    ("level", "offset", "reason"),
    [(62.5, 0, "clipping"), (-62.5, 0, "clipping"), (3, 0, "no signal"), (0, 500, "no signal")],
)
def test_a_constant_stretch_is_named_by_its_level(tmp_path, level, offset, reason, cleaning):
    assert report_of(tmp_path, level, offset, cleaning).reasons == ["", reason, "", reason, "", ""]


def test_the_warnings_count_what_clipping_cost(tmp_path):
    report = report_of(tmp_path, 62.5)
    (of_epochs,) = texts(loss_warnings([report], {report.cell}, {}, 1))
    (of_course,) = texts(time_course_warnings([report]))
    assert "clipped in 2 of 6 epochs" in of_epochs
    assert "lack 2 of 6 windows: 2 for clipping" in of_course


def test_no_signal_is_not_reported_as_clipping(tmp_path):
    report = report_of(tmp_path, 3)
    assert loss_warnings([report], {report.cell}, {}, 1) == []
    assert "2 for no signal" in texts(time_course_warnings([report]))[0]
