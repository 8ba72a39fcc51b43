import shutil
import sys

import pytest

from eeginfo.core import bundle
from eeginfo.planning.config import default_config
from eeginfo.studies.registry import STUDIES
from support import run

DIGESTS_OF_SECTIONS = """
from eeginfo.core.fingerprints import value_digest
from eeginfo.studies.registry import STUDIES
print(*(value_digest(STUDIES[name].report_section) for name in ("networks", "triplets")))
"""


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_a_registered_study_has_settings_rules_and_entry_points(study):
    assert "recordings" in default_config()[study.name]
    assert (bundle.RULES / study.name / f"{study.name}.smk").is_file()
    for entry_point in (study.plan, study.report_section, study.simulations):
        assert callable(entry_point.load())


def test_an_edit_behind_an_entry_point_changes_its_fingerprint_and_no_other(tmp_path):
    shutil.copytree(bundle.LIBRARY, tmp_path / "eeginfo", ignore=shutil.ignore_patterns("__py*"))
    command = [sys.executable, "-c", DIGESTS_OF_SECTIONS]
    networks, triplets = run(command, tmp_path).split()

    with (tmp_path / "eeginfo/studies/networks/settings.py").open("a") as imported_by_section:
        imported_by_section.write("EDITED = True\n")
    networks_after, triplets_after = run(command, tmp_path).split()
    assert networks_after != networks
    assert triplets_after == triplets
