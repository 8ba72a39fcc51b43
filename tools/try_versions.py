"""Run the tests at the lowest declared versions (`oldest`), or with all at their newest (`newest`).

Further arguments go to pytest. The newest Python comes from conda-forge. Snakemake stays at
its tested version, whose exact reruns and progress display many tests expect.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from eeginfo.snakemake_ext.compatibility import TESTED_VERSION

ROOT = Path(__file__).resolve().parents[1]
# These tests check the pinned versions, which are not the ones installed here.
PIN_TESTS = "--ignore=tests/unit/test_pins.py"


def main() -> None:
    which, *arguments = sys.argv[1:]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = [
        f"snakemake=={TESTED_VERSION}" if requirement.startswith("snakemake>") else requirement
        for requirement in project["project"]["dependencies"]
    ]
    home = ROOT / f".venv-{which}"
    python = home / "bin/python"
    uv = [sys.executable, "-m", "uv"]
    if which == "oldest":
        needed = [_pinned_to_lower_bound(requirement) for requirement in needed]
        create = [*uv, "venv", "--quiet", f"--python={sys.executable}", str(home)]
    else:
        conda = shutil.which("micromamba") or shutil.which("conda")
        if not conda:
            sys.exit("The newest Python needs conda or micromamba on the PATH.")
        version = project["tool"]["eeginfo"]["newest-python"]
        create = [conda, "create", "--quiet", "--yes", f"--prefix={home}", "--override-channels"]
        create += ["--channel=conda-forge", f"python={version}", "hdf5"]
        os.environ["HDF5_DIR"] = str(home)  # h5py is built from source until it has a wheel
    if not python.exists():
        subprocess.run(create, check=True)
    install = [*uv, "pip", "install", "--quiet", "--compile-bytecode", f"--python={python}"]
    tests = project["dependency-groups"]["test"]
    subprocess.run([*install, "--upgrade", *needed, *tests, "--editable", str(ROOT)], check=True)
    pytest = [str(python), "-m", "pytest", "--numprocesses=2", "--dist=loadfile", PIN_TESTS]
    sys.exit(subprocess.run([*pytest, *arguments], cwd=ROOT).returncode)


def _pinned_to_lower_bound(requirement: str) -> str:
    return requirement.partition(",")[0].replace(">=", "==")


if __name__ == "__main__":
    main()
