"""Write files so that a killed job leaves either the whole file or none."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

RESERVED_FOLDERS = {"figures", "tables"}


@contextmanager
def atomically(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path, which replaces `path` if the block ends without an error."""
    target = Path(path)
    partial = target.with_name(f".partial-{os.getpid()}-{target.name}")
    for abandoned in target.parent.glob(".partial-*"):
        if abandoned.name.split("-", 2)[2:] == [target.name]:
            abandoned.unlink(missing_ok=True)
    try:
        yield partial
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with atomically(path) as partial:
        partial.write_text(text, encoding="utf-8")


def folder_name(name: str) -> str:
    """Return a subject's name as a folder name.

    Characters that mean something in a path or to Snakemake are percent-encoded. So is the first
    letter of a reserved name.
    """
    safe = re.sub(r"[^\w .+-]", lambda match: quote(match[0], safe=""), name).replace(".", "%2E")
    if safe.lower() in RESERVED_FOLDERS:
        return f"%{ord(safe[0]):02X}{safe[1:]}"
    return safe
