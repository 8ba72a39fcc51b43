"""Warn of a sheet's columns that are not read, although the user probably expects them to be."""

import difflib
import re
from collections.abc import Sequence
from pathlib import Path

from eeginfo.core.notices import Notice
from eeginfo.core.sheet import MISSING, Sheet

# Names, by `name_key`, of a column that marks bad channels or leaves recordings in or out.
DECIDING = re.compile(
    r"(bad|noisy|excluded?|rejected|drop(ped)?|interpolated?)[_.]?(ch|chan|channel|electrode)s?"
    r"|bads?|(is_|to_)?(exclud(e|ed)|exclusion|excl|includ(e|ed)|reject(ed)?|drop(ped)?|skip)\??"
)


def ignored_column_warnings(
    path: Path, sheet: Sheet, required: Sequence[str], optional: Sequence[str]
) -> list[Notice]:
    """Warn of each ignored column that holds decisions, or resembles an absent optional one."""
    warnings = []
    for column in [name for name in sheet.columns if name not in [*required, *optional]]:
        cause = f"the column '{column}' is ignored"
        is_filled = any(row.cells[column].casefold() not in MISSING for row in sheet.rows)
        if DECIDING.fullmatch(column) and is_filled:
            fix = "To drop channels, recordings or subjects, list them in the sheet `decisions`"
            warnings.append(Notice(f"column_decides: {column}", cause, fix, (str(path),)))
        warnings += [
            Notice("column_ignored", cause, f"Did you mean '{intended}'?", (str(path),))
            for intended in optional
            if intended not in sheet.columns and resembles(column, intended)
        ]
    return warnings


def resembles(column: str, intended: str) -> bool:
    """Tell whether a column's name could be meant as `intended`."""
    aliases = {"gender": "sex", "fs": "sfreq", "srate": "sfreq", "sampling_rate": "sfreq"}
    is_close = difflib.get_close_matches(column, [intended], cutoff=0.75)
    return bool(is_close) or intended in (aliases.get(column), column.split("_")[0])
