"""Fetch and verify the baseline runs of PhysioNet's EEG Motor Movement/Imagery data set."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import pooch

from eeginfo.errors import InputError, Problem

RETRIES = 2


def published_checksums() -> Path:
    """Return the path of the data set's SHA-256 sums, which MNE-Python ships."""
    return Path(str(files("mne") / "data" / "eegbci_checksums.txt"))


def download(paths: Sequence[Path], url: str, checksums: Path) -> None:
    """Download files into a cache laid out as S001/S001R01.edf, keeping only verified ones."""
    problems: list[Problem] = []
    for path in paths:
        name = _published_name(path)
        fetcher = pooch.create(
            path.parents[1],
            base_url=url,
            registry={name: _checksum(path, checksums)},
            retry_if_failed=RETRIES,
        )
        try:
            fetcher.fetch(name)
        except OSError as error:  # includes every error of `requests`
            raise InputError(
                [
                    *problems,
                    f"{name} could not be downloaded from {url} to {path.parent} ({error}). Run "
                    "again to resume, or set `physionet.folder` to a folder that holds the files.",
                ]
            ) from error
        except ValueError:
            problems.append(
                Problem(
                    "bad_download",
                    f"{name} from {url} has the wrong checksum and was discarded.",
                    "Run again, or check `physionet.url`.",
                )
            )
    if problems:
        raise InputError(problems)


def verify(paths: Sequence[Path], checksums: Path) -> None:
    """Check the user's own copies against the checksums, without changing any file."""
    problems = [
        Problem(
            "checksum_differs",
            f"{path} does not match the published checksum.",
            "Download it again, or list it in a sheet to analyse it as it is.",
        )
        for path in paths
        if pooch.file_hash(str(path)) != _checksum(path, checksums)
    ]
    if problems:
        raise InputError(problems)


def _published_name(path: Path) -> str:
    return f"{path.name[:4]}/{path.name}"


def _checksum(path: Path, checksums: Path) -> str:
    for line in checksums.read_text(encoding="utf-8").splitlines():
        match line.split():
            case [name, checksum] if name == _published_name(path):
                return checksum.lower()
    raise InputError(f"{checksums} has no line '{_published_name(path)} <SHA-256>'. Add one.")
