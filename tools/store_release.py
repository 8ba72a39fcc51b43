"""Run a stored study with a released commit, and keep what it wrote for the compatibility test.

Use: python tools/store_release.py c89ca06 tests/releases/v1
"""

import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# They are large, and only their names are compared.
EMPTIED = {".png", ".pdf", ".html", ".log"}


def store(commit: str, target: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        code, study = Path(name, "eeginfo"), Path(name, "study")
        subprocess.run(["git", "clone", "--quiet", ROOT, code], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=code, check=True)
        shutil.copytree(target / "study", study)
        options = [f"--snakefile={code / 'Snakefile'}", "--configfile=config.yaml", "--cores=2"]
        subprocess.run([sys.executable, "-m", "snakemake", *options], cwd=study, check=True)

        files = [*study.glob("results/**/*"), *study.glob(".snakemake/metadata/*")]
        with tarfile.open(target / "written.tar.xz", "w:xz") as archive:
            for file in sorted(filter(Path.is_file, files)):
                content = b"" if file.suffix in EMPTIED else file.read_bytes()
                content = content.replace(name.encode(), b"/lab")
                member = tarfile.TarInfo(str(file.relative_to(study)))
                member.size, member.mtime = len(content), file.stat().st_mtime
                archive.addfile(member, io.BytesIO(content))


if __name__ == "__main__":
    store(sys.argv[1], Path(sys.argv[2]))
