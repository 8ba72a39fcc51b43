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
    """A temporary path that takes the place of `path` when the block ends well."""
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
    """A subject's name as one folder: what a path or Snakemake would act on is percent-encoded."""
    safe = re.sub(r"[^\w .+-]", lambda match: quote(match[0], safe=""), name).replace(".", "%2E")
    return f"%{ord(safe[0]):02X}{safe[1:]}" if safe.lower() in RESERVED_FOLDERS else safe
