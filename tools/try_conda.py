"""Run the workflow with a real conda, and compare every table with a plain run's.

With micromamba alone, conda is first installed from conda-forge. An argument names a folder in
which to keep conda and the environments for the next time.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

import yaml

from eeginfo.core import bundle
from tools.trial import exit_unless_equal, run_study, write_ica_study, write_study

# Snakemake appends its own packages to every job's path, which would hide a missing pin.
HIDE_HOST = """
import sys

class HideHost:
    @staticmethod
    def find_spec(name, path, target=None):
        if "eeginfo" in sys.modules and {host!r} in sys.path:
            sys.path[:] = [entry for entry in sys.path if not entry.startswith({host!r})]

sys.meta_path.insert(0, HideHost)
"""
COMPONENTS = "results/contrast/components.tsv"
TABLES = (".tsv", ".tex", ".txt")


def put_conda_on_path(home: Path) -> None:
    if shutil.which("conda"):
        return
    if not (home / "condabin/conda").exists():
        channels = ["--override-channels", "--channel=conda-forge"]
        command = ["micromamba", "create", "--quiet", "--yes", f"--prefix={home}", *channels]
        subprocess.run([*command, "conda"], check=True)
    os.environ["PATH"] = f"{home / 'condabin'}{os.pathsep}{os.environ['PATH']}"


def numpy_only_env() -> str:
    """Return the smallest conda file in which a measure can run."""
    env = yaml.safe_load((bundle.ENVS / "measures.yaml").read_text())
    pins = env["dependencies"][-1]["pip"]
    pins[:] = [pin for pin in pins if pin.startswith("numpy==")]
    return yaml.safe_dump(env)


def check_and_isolate(env: Path) -> None:
    """Check that an environment comes from conda-forge, and hide the host's packages from it."""
    for record in (env / "conda-meta").glob("*.json"):
        channel = json.loads(record.read_bytes())["channel"]
        if "conda-forge" not in channel:
            sys.exit(f"{record.stem} comes from {channel}.")
    packages = next(env.glob("lib/python3.*/site-packages"))
    (packages / "hide_host.py").write_text(HIDE_HOST.format(host=sysconfig.get_path("purelib")))
    (packages / "hide_host.pth").write_text("import hide_host\n")


def main() -> None:
    if not (shutil.which("conda") or shutil.which("micromamba")):
        print("Skipped: neither conda nor micromamba is on the PATH.")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        kept = Path(sys.argv[1]).absolute() if sys.argv[1:] else folder
        put_conda_on_path(kept / "conda")
        config = write_study(folder / "study", numpy_only_env())
        ica = write_ica_study(folder / "ica_study")
        options = ["--sdm=conda", f"--conda-prefix={kept / 'envs'}"]
        start = time.monotonic()
        run_study(config, folder / "conda_run", *options, "--conda-create-envs-only", "--quiet=all")
        run_study(
            ica,
            folder / "conda_ica",
            COMPONENTS,
            *options,
            "--conda-create-envs-only",
            "--quiet=all",
        )
        print(f"The environments took {time.monotonic() - start:.0f} s.", flush=True)
        for env in (kept / "envs").glob("*/conda-meta"):
            check_and_isolate(env.parent)
        with_conda = run_study(config, folder / "conda_run", *options, "--quiet=all")
        plain = run_study(config, folder / "plain_run", "--quiet=all")
        ica_with_conda = run_study(ica, folder / "conda_ica", COMPONENTS, *options, "--quiet=all")
        ica_plain = run_study(ica, folder / "plain_ica", COMPONENTS, "--quiet=all")
        with_conda |= {"ica" / path: content for path, content in ica_with_conda.items()}
        plain |= {"ica" / path: content for path, content in ica_plain.items()}

        provenance = json.loads(with_conda[Path("provenance.json")])["environments"]
        (measure_env,) = (env for env in provenance.values() if env["measures"] == ["own"])
        logs = (folder / "conda_run/results/logs").rglob("*.log")
        lines = {line for log in logs for line in log.read_text().splitlines()}
        (prefix,) = (Path(line[3:]) for line in lines if line.startswith("in /"))
        if list(prefix.glob("lib/*/site-packages/scipy")) or "scipy" in measure_env["versions"]:
            sys.exit("The measure did not run in its own environment.")
    tables = [
        {path: content for path, content in files.items() if path.suffix in TABLES}
        for files in (with_conda, plain)
    ]
    exit_unless_equal(*tables)
    print(f"{len(provenance)} conda environments gave the same {len(tables[0])} tables as without.")


if __name__ == "__main__":
    main()
