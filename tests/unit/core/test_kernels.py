"""Compiled kernels load lazily, and run in a read-only install."""

import os
import shutil
import sys

import pytest

from eeginfo.core import bundle
from support import run


def test_importing_the_package_loads_nothing_heavy(tmp_path):
    code = "import sys, eeginfo; print({'numpy', 'numba', 'scipy', 'mne'} & set(sys.modules))"
    assert run([sys.executable, "-c", code], tmp_path).strip() == "set()"


@pytest.mark.parametrize("cache", ["cache", f"{os.devnull}/nowhere"])
def test_kernels_run_where_nothing_can_be_written_beside_them(tmp_path, cache):
    shutil.copytree(
        bundle.LIBRARY, tmp_path / "eeginfo", ignore=shutil.ignore_patterns("__pycache__")
    )
    # Permissions do not stop root, but a file in the folder's place does.
    (tmp_path / "eeginfo/symbolic/__pycache__").touch()
    code = "import eeginfo; print(eeginfo.lempel_ziv('1001111011000010'))"
    env = {"XDG_CACHE_HOME": str(tmp_path / cache)}
    assert run([sys.executable, "-c", code], tmp_path, env).strip() == "6"
    assert any(tmp_path.glob("cache/**/*.nbi")) == (cache == "cache")
