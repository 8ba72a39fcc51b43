"""Run the tests at the lowest declared versions (`oldest`), or with all at their newest (`newest`).

Further arguments go to pytest. The newest Python comes from conda-forge.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# They describe the pins, which these environments do not have.
PIN_TESTS = "--ignore=tests/unit/test_pins.py"


def main() -> None:
    which, *arguments = sys.argv[1:]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    home, needed = ROOT / f".venv-{which}", project["project"]["dependencies"]
    python, uv = home / "bin/python", [sys.executable, "-m", "uv"]
    if which == "oldest":
        needed = [_at_its_bound(requirement) for requirement in needed]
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


def _at_its_bound(requirement: str) -> str:
    return requirement.partition(",")[0].replace(">=", "==")


if __name__ == "__main__":
    main()
