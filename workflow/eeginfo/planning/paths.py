"""Find the file that a sheet's cell names, and tell whether two cells name one file."""

import os
import unicodedata
from pathlib import Path


def locate(cell: str, folder: Path) -> str:
    """Return the path that a cell names, relative to `folder`, in the first spelling that exists.

    Tries slashes for Windows' backslashes, environment variables, and both Unicode forms of
    accented letters, since macOS stores them decomposed.
    """
    spellings = [cell, cell.replace("\\", "/"), os.path.expandvars(cell)]
    spellings += [
        unicodedata.normalize(form, spelling) for spelling in spellings for form in ("NFC", "NFD")
    ]
    files = [
        str(folder / os.path.expanduser(spelling))  # noqa: PTH111
        for spelling in dict.fromkeys(spellings)
    ]
    return next(filter(os.path.exists, files), files[0])


def path_key(path: str) -> str:
    """Return one spelling of a path, whether its file exists or not.

    A link at its end is not followed, since git-annex links equal recordings to one file.
    """
    folder, name = os.path.split(path.replace("\\", "/").rstrip("/"))
    return unicodedata.normalize("NFC", f"{os.path.realpath(folder)}/{name}")


def file_identity(path: str) -> tuple[int, int] | None:
    """Return what links to one file share, or None if there is no file."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else None
