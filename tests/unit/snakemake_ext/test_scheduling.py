"""A warm process that dies costs only time, since jobs then start cold. So no run would show it."""

import pytest

from eeginfo.snakemake_ext.scheduling import MODULES, WarmProcess


@pytest.mark.parametrize("modules", MODULES.values(), ids=MODULES)
def test_a_warm_process_runs_a_script_with_its_modules_imported(modules, tmp_path):
    script = tmp_path / "job.py"
    script.write_text(f"import sys; sys.exit(not set({modules}) <= set(sys.modules))")
    process = WarmProcess(modules)
    assert process.run(str(script)) == 0
    process.end()
