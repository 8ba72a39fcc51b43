"""Which stretch of which file to analyse, and how to prepare it."""

from dataclasses import dataclass
from pathlib import Path

Band = list[float | None]

COMPANION_SUFFIXES = {".vhdr": [".eeg", ".vmrk"], ".set": [".fdt"]}


@dataclass(frozen=True)
class Source:
    """One subject in one condition. `start` is in seconds; `sfreq` is what the sheet claims."""

    subject: str
    condition: str
    path: str
    start: float
    sfreq: float | None = None


@dataclass(frozen=True)
class Preparation:
    """`channels` is None for all EEG channels. Each variant filters the passband's output again."""

    channels: list[str] | None
    samples: int
    passband: Band
    resample: float | None
    variants: dict[str, dict[str, Band]]


def files_of(path: str) -> list[str]:
    """The file, and those beside it that hold its samples or markers."""
    file = Path(path)
    companions = map(file.with_suffix, COMPANION_SUFFIXES.get(file.suffix.lower(), []))
    return [path, *(str(companion) for companion in companions if companion.exists())]
