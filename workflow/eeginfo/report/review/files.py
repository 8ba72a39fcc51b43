"""Name the review's files, and turn its records into JSON. The Snakefile imports this."""

import hashlib
import json
import math
from collections.abc import Iterable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from eeginfo.recordings.source import Source

# Relative to the results folder.
INDEX = Path("review", "index.html")
PAGES = Path("review", "recordings")
OUTLIERS = Path("review", "outliers.js")
TEMPLATES = Path(__file__).with_name("templates")
REPORT_TEMPLATES = TEMPLATES.parents[1] / "templates"
CODE_LENGTH = 10


def page_code(study: str, source: Source) -> str:
    """Return a name that reveals nothing, shared by a subject's rows that read one file alike."""
    reading = [source.variable, source.sfreq, source.unit, list(source.channels), source.events]
    names = [study, source.subject, source.session, source.path, source.tmin, *reading]
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:CODE_LENGTH]


def page_file(results: Path, code: str) -> Path:
    return results / PAGES / f"{code}.js"


def page_files(results: Path, study: str, sources: Iterable[Source]) -> list[str]:
    codes = dict.fromkeys(page_code(study, source) for source in sources)
    return [str(page_file(results, code)) for code in codes]


def as_plain(value: Any) -> Any:
    """Return a record as dicts and lists, with None for NaN."""
    if is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        return {key: as_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_script(record: object) -> str:
    """Return a record as a JavaScript expression in ASCII.

    A browser parses JSON faster than a literal, and takes no key of it for a prototype.
    """
    text = json.dumps(as_plain(record), separators=(",", ":"))
    return f"JSON.parse({json.dumps(text)})"


def template_files() -> list[str]:
    """Return the files from which index.html is put together."""
    return sorted(map(str, [*TEMPLATES.glob("[!.]*"), REPORT_TEMPLATES / "report.css"]))
