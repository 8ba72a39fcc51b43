"""Answers Snakemake's calls to conda. Each env becomes a venv that holds only its pins.

The packages are linked from the running installation, so no network is needed.
"""

import json
import sys
import sysconfig
import venv
from importlib.metadata import distribution
from pathlib import Path

# Snakemake appends its own packages to every job's path, which would hide a missing pin.
HIDE_HOST_PACKAGES = """
import sys

class HideHost:
    @staticmethod
    def find_spec(name, path, target=None):
        if "eeginfo" in sys.modules and {host!r} in sys.path:
            sys.path[:] = [entry for entry in sys.path if not entry.startswith({host!r})]

sys.meta_path.insert(0, HideHost)
"""


def install(prefix):
    """Returns the environment variables under which `--sdm conda` finds the stand-in."""
    (prefix / "bin").mkdir(parents=True)
    (prefix / "bin/activate").write_text('export PATH="$1/bin:$PATH"\n')
    conda = prefix / "bin/conda"
    conda.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{__file__}" "{prefix}" "$@"\n')
    conda.chmod(0o755)
    return {"PATH": f"{prefix / 'bin'}:/usr/bin:/bin"}


def create(env_file, target):
    import yaml
    from packaging.requirements import Requirement

    venv.create(target, symlinks=True)
    packages = next(target.glob("lib/python*/site-packages"))
    for pin in map(Requirement, yaml.safe_load(env_file.read_text())["dependencies"][-1]["pip"]):
        if pin.marker and not pin.marker.evaluate():
            continue
        installed = distribution(pin.name)
        assert installed.version in pin.specifier, f"{pin} is installed as {installed.version}"
        for entry in {file.parts[0] for file in installed.files} - {"..", "__pycache__"}:
            (packages / entry).symlink_to(installed.locate_file(entry))
    hook = HIDE_HOST_PACKAGES.format(host=sysconfig.get_path("purelib"))
    (packages / "hide_host.py").write_text(hook)
    (packages / "hide_host.pth").write_text("import hide_host\n")


if __name__ == "__main__":
    match sys.argv[1:]:
        case [_, "--version"]:
            print("conda 25.1.0")
        case [prefix, "info", *_]:
            print(json.dumps({"conda_prefix": prefix, "platform": "linux-64"}))
        case [_, "config", *_]:
            print(json.dumps({"get": {"channel_priority": "strict"}}))
        case [_, "clean", *_]:
            pass
        case [_, "env", "create", *options]:
            create(*(Path(options[options.index(key) + 1]) for key in ("--file", "--prefix")))
        case other:
            sys.exit(f"the stand-in does not know: {other}")
