"""Run a stored study with a released commit, and keep what it wrote for the compatibility test.

The study's folder holds one or more configs, and may hold scripts that call the exported functions.

Use: python tools/store_release.py c89ca06 tests/releases/v1
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# These files are large and only their names are compared, so they are stored empty.
EMPTIED_SUFFIXES = {".png", ".pdf", ".html", ".log"}


def store(commit: str, target: Path) -> None:
    """Run `target/study` with the code of `commit`, and write `target/written.tar.xz`."""
    with tempfile.TemporaryDirectory() as scratch:
        code, study = Path(scratch, "eeginfo"), Path(scratch, "study")
        subprocess.run(["git", "clone", "--quiet", ROOT, code], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=code, check=True)
        shutil.copytree(target / "study", study)
        snakemake = [sys.executable, "-m", "snakemake", f"--snakefile={code / 'Snakefile'}"]
        for config in sorted(study.glob("*.yaml")):
            options = [f"--configfile={config.name}", "--cores=2"]
            subprocess.run([*snakemake, *options], cwd=study, check=True)
        for script in study.glob("*.py"):
            environment = os.environ | {"PYTHONPATH": str(code / "workflow")}
            subprocess.run([sys.executable, script], cwd=study, env=environment, check=True)

        files = [*study.glob("results/**/*"), *study.glob(".snakemake/metadata/*")]
        with tarfile.open(target / "written.tar.xz", "w:xz") as archive:
            for file in sorted(filter(Path.is_file, files)):
                content = b"" if file.suffix in EMPTIED_SUFFIXES else file.read_bytes()
                content = content.replace(scratch.encode(), b"/lab")
                member = tarfile.TarInfo(str(file.relative_to(study)))
                member.size = len(content)
                member.mtime = file.stat().st_mtime
                archive.addfile(member, io.BytesIO(content))


if __name__ == "__main__":
    store(sys.argv[1], Path(sys.argv[2]))
