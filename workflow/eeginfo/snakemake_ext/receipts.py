"""Each job's receipt: all that its outputs came from, kept with the results.

Snakemake's own triggers need dates and its .snakemake folder, and are silent without them.
"""

import hashlib
import json
import platform
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any

from eeginfo.core.contents import ABSENT, Contents
from eeginfo.core.jobs import USAGE_SUFFIX
from eeginfo.core.records import read_records, write_records
from eeginfo.core.usage import Usage


@dataclass(frozen=True)
class Receipt:
    """`recipe` stands for the job's code and params. Files come with their digests."""

    recipe: str
    inputs: dict[str, str]
    outputs: dict[str, str]
    own_files: dict[str, str]
    environment: str
    packages: dict[str, str]


class Receipts:
    """Beside a rule's inputs and outputs, its params `reads` and `keeps` name further ones."""

    def __init__(self, results: Path, in_conda: bool) -> None:
        self.contents = Contents(results)
        self._folder = results / "work" / "receipts"
        self._in_conda = in_conda
        self._inputs_at_start: dict[Path, dict[str, str]] = {}

    def started(self, job: Any) -> None:
        self._inputs_at_start[self._path(job)] = self._digests(_inputs_of(job))

    def finished(self, job: Any) -> None:
        path, record = self._path(job), Path(job.log[0]).with_suffix(USAGE_SUFFIX)
        if path in self._inputs_at_start and record.exists():
            (used,) = read_records(Usage, [record])
            record.unlink()
            path.parent.mkdir(parents=True, exist_ok=True)
            write_records(path, [self._receipt(job, self._inputs_at_start.pop(path), used)])

    def holds(self, job: Any) -> bool:
        """Whether the job would be made of the same things today, and its outputs are untouched."""
        try:
            (stored,) = read_records(Receipt, [self._path(job)])
        except (OSError, ValueError, TypeError):
            return False
        if stored.recipe != job.params.recipe:
            return False
        used = Usage(list(stored.packages), list(stored.own_files))
        return stored == self._receipt(job, self._digests(_inputs_of(job)), used)

    def _receipt(self, job: Any, inputs: dict[str, str], used: Usage) -> Receipt:
        if self._in_conda:  # the env's file pins its packages, which cannot be seen from here
            environment, packages = self.contents.digest(str(job.conda_env_spec.file)), {}
        else:
            environment = platform.python_version()
            packages = {name: _version(name) for name in used.modules}
        return Receipt(
            recipe=job.params.recipe,
            inputs=inputs,
            outputs=self._digests([*job.output, *job.params.get("keeps", [])]),
            own_files=self._digests(used.files),
            environment=environment,
            packages=packages,
        )

    def _digests(self, paths: Iterable[str]) -> dict[str, str]:
        return {str(path): self.contents.digest(str(path)) for path in paths}

    def _path(self, job: Any) -> Path:
        wildcards = json.dumps(job.wildcards_dict, sort_keys=True).encode()
        return self._folder / job.rule.name / f"{hashlib.sha256(wildcards).hexdigest()[:16]}.json"


def _inputs_of(job: Any) -> list[str]:
    """An ancient input only makes the job wait."""
    return [*(str(f) for f in job.input if not f.is_ancient), *job.params.get("reads", [])]


@cache
def _version(module: str) -> str:
    if names := _distributions().get(module):
        return " ".join(sorted({metadata.version(name) for name in names}))
    try:
        return "present" if util.find_spec(module) else ABSENT
    except ValueError:  # a module without a file, made up by a compiled extension
        return ABSENT


_distributions = cache(metadata.packages_distributions)
