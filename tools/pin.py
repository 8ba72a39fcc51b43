"""Write requirements.txt and envs/*.yaml from the dependencies in pyproject.toml.

Existing pins are kept where they still fit. Arguments go to `uv pip compile`, so `--upgrade`
moves to the newest releases.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REQUIREMENTS = ROOT / "requirements.txt"
HEADER = "# Generated from pyproject.toml by `make pins`. Do not edit.\n"


def resolve(packages: list[str], python: str, options: list[str]) -> list[str]:
    """Return exact pins for the packages and all that they need, on any platform."""
    with tempfile.TemporaryDirectory() as folder:
        pins = Path(folder, "pins.txt")
        if REQUIREMENTS.exists():
            pins.write_text(REQUIREMENTS.read_text())
        command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--output-file", str(pins)]
        command += ["--universal", "--fork-strategy=fewest", f"--python-version={python}"]
        command += ["--no-header", "--no-annotate", "--quiet", *options]
        subprocess.run(command, input="\n".join(packages), text=True, check=True)
        return pins.read_text().splitlines()


def conda_environment(conda_pins: dict[str, str], pip_pins: list[str]) -> str:
    # No `nodefaults`: recent conda fetches it as a channel, which a mirror may not have.
    lines = ["channels:", "  - conda-forge", "dependencies:"]
    lines += [f"  - conda-forge::{name}={version}" for name, version in conda_pins.items()]
    others = [pin for pin in pip_pins if pin.partition("==")[0] not in conda_pins]
    lines += ["  - pip:", *(f"      - {pin}" for pin in others)]
    return HEADER + "\n".join(lines) + "\n"


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    groups = project["dependency-groups"]
    conda_pins = project["tool"]["eeginfo"]["conda"]
    python = conda_pins["python"].rpartition(".")[0]

    optional = [*project["project"]["optional-dependencies"].values(), *groups.values()]
    everything = project["project"]["dependencies"] + [p for g in optional for p in g]
    REQUIREMENTS.write_text(HEADER + "\n".join(resolve(everything, python, sys.argv[1:])) + "\n")
    for group, packages in groups.items():
        if group.startswith("env-"):
            pins = resolve(packages, python, ["--constraints", str(REQUIREMENTS)])
            target = ROOT / "envs" / f"{group.removeprefix('env-')}.yaml"
            target.write_text(conda_environment(conda_pins, pins))


if __name__ == "__main__":
    main()
