"""The tutorial's commands, as they stand on its page."""

import os
import re
import sys
from pathlib import Path

from eeginfo.recordings.writing import write_edf
from support import CHANNELS, ROOT, SFREQ, coloured_noise, run, table


def test_the_tutorial_leads_from_raw_files_to_a_report(tmp_path):
    (tmp_path / "data").mkdir()
    names = [f"P0{number}-{eyes}.edf" for number in range(1, 5) for eyes in ("EO", "EC")]
    for seed, name in enumerate(names):
        write_edf(tmp_path / "data" / name, coloured_noise(seed), SFREQ, CHANNELS)
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    run(["sh", "-ec", script], tmp_path, env={"PATH": path})

    assert "Methods" in (tmp_path / "supplement/report.html").read_text(encoding="utf-8")
    compared = table(tmp_path / "supplement/verdicts.tsv")
    assert set(zip(compared["first"], compared["second"], strict=True)) == {("EO", "EC")}
    assert compared.estimate.notna().all()
