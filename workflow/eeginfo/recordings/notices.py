"""Turn the notes on recordings into warnings that name their files."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from eeginfo.core.files import write_text
from eeginfo.core.names import natural_order
from eeginfo.errors import shorten
from eeginfo.recordings.tables import RECORDING, of_kept


def skip_warnings(skipped: pd.DataFrame) -> list[str]:
    return [
        f"{row.path} of subject {row.subject} was dropped: {row.reason}"
        for row in skipped.itertuples()
    ]


def recording_warnings(
    kept: pd.DataFrame, noted: Sequence[pd.DataFrame], costs: Mapping[str, str] | None = None
) -> list[str]:
    """One line for each distinct note, those that cost something first, then the commonest.

    Each table in `noted` has a subject, a condition and a list of notes. `costs` has a sentence
    on what was lost, by note.
    """
    costs = costs or {}
    notes = pd.concat(_by_file(table, kept) for table in noted).explode("notes").dropna()
    files = {note: set(rows["path"]) for note, rows in notes.groupby("notes")}

    lines = []
    for note in sorted(files, key=lambda note: (note not in costs, -len(files[note]), note)):
        names = shorten(sorted(files[note], key=natural_order))
        lines.append(f"{names}: {note.rstrip('.')}. {costs.get(note, '')}".rstrip())
    return lines


def _by_file(table: pd.DataFrame, kept: pd.DataFrame) -> pd.DataFrame:
    """A report's notes are its own file's. Those on a value go to all the files behind it."""
    if "hints" not in table:
        return table[[*RECORDING, "notes"]].merge(kept[[*RECORDING, "path"]])[["path", "notes"]]
    reports = of_kept(table[table["problems"].map(len) == 0], kept)
    return pd.DataFrame({"path": reports["path"], "notes": reports["notes"] + reports["hints"]})


def write_warnings(path: str | Path, lines: Iterable[str]) -> None:
    write_text(path, "".join(f"{line}\n" for line in lines))
