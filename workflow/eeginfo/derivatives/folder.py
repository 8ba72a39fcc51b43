"""Write into the derivative's folder, and delete what an earlier run wrote there."""

import json
import math
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from eeginfo.core.files import write_text
from eeginfo.publishing.tsv import write_table

# Lists the files that were written. It lies among them, since `work/` may be deleted.
MANIFEST = ".eeginfo_files"
MISSING = "n/a"


class Folder:
    """The derivative's folder, emptied of eeginfo's own files. Any others stay."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.written: list[Path] = []
        self._manifest = root / MANIFEST
        root.mkdir(parents=True, exist_ok=True)
        if self._manifest.exists():
            for name in self._manifest.read_text(encoding="utf-8").splitlines():
                self._remove(root / name)
        write_text(self._manifest, "")

    def _remove(self, file: Path) -> None:
        if ".." in file.parts[len(self.root.parts) :] or self.root not in file.parents:
            return
        file.unlink(missing_ok=True)
        with suppress(OSError):  # raised by the first folder that holds something else
            for folder in file.relative_to(self.root).parents[:-1]:
                (self.root / folder).rmdir()

    def new_file(self, name: str) -> Path:
        """Return the path of a file to write. It is listed first, in case the job is killed."""
        with self._manifest.open("a", encoding="utf-8") as manifest:
            manifest.write(f"{name}\n")
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        self.written.append(path)
        return path

    def write_json(self, name: str, content: dict[str, Any]) -> None:
        write_text(self.new_file(name), json.dumps(content, indent=2, ensure_ascii=False) + "\n")

    def write_table(self, stem: str, table: pd.DataFrame, columns: dict[str, Any]) -> None:
        """Write a TSV file by BIDS' rules, and beside it the dictionary of its columns."""
        write_table(self.new_file(f"{stem}.tsv"), table.astype(object).map(_cell))
        self.write_json(f"{stem}.json", {name: columns[name] for name in table.columns})


def _cell(value: object) -> object:
    if value is None or value == "" or (isinstance(value, float) and math.isnan(value)):
        return MISSING
    if isinstance(value, bool):
        return str(value).lower()
    return value
