"""The SHA-256 of files, without reading again those that have not changed."""

import hashlib
import json
import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from eeginfo.core.files import write_text

ABSENT = "absent"
# A file this young could change again within the same tick of its file system's clock.
SETTLED_NS = 2_000_000_000


class Contents:
    """A cache of file digests, stored with the results.

    A digest is reused while the file's size, mtime, ctime and inode are unchanged. Size and mtime
    alone would miss two files that were swapped, whereas no program can set the ctime.
    """

    def __init__(self, results: Path) -> None:
        self._cache_file = results / "work" / "contents.json"
        self._known: dict[str, tuple[str, str]] = {}
        self._unsaved = False
        with suppress(OSError, ValueError):
            self._known = json.loads(self._cache_file.read_bytes())

    def digest(self, path: str) -> str:
        """Return the file's SHA-256 in hexadecimal, or `ABSENT` if it cannot be read."""
        try:
            status = os.stat(path)  # noqa: PTH116 - a Path costs more than the call
            stamp = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
            known_stamp, digest = self._known.get(path, ("", ""))
            if known_stamp == stamp:
                return digest
            is_settled = abs(time.time_ns() - status.st_ctime_ns) > SETTLED_NS
            with Path(path).open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            return ABSENT
        if is_settled:
            self._known[path], self._unsaved = (stamp, digest), True
        return digest

    def digests(self, paths: Iterable[str]) -> dict[str, str]:
        return {str(path): self.digest(str(path)) for path in paths}

    def save(self) -> None:
        """Store the new digests, unless no job has made the work folder yet."""
        if self._unsaved:
            with suppress(OSError):
                write_text(self._cache_file, json.dumps(self._known))
                self._unsaved = False
