"""Build cleaning.tsv, cleaning_traces.tsv and cleaning_spectra.tsv."""

from collections.abc import Iterable, Mapping

import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.recordings.cleaning.record import Cleaning, Example
from eeginfo.recordings.cleaning.steps import STEPS
from eeginfo.recordings.report import SURPLUS
from eeginfo.recordings.tables import RECORDING_KEY

# These keep their order. Any other column of a step follows them.
RELEASED_COLUMNS = [
    *RECORDING_KEY,
    "mains",
    "bad_channels",
    "eye_components",
    "epochs_kept",
    "epochs_rejected",
    "dropped_channels",
    "note",
    "lines",
]
TRACE_COLUMNS = [*RECORDING_KEY, "path", "channel", "time", "before", "after"]
SPECTRUM_COLUMNS = [*RECORDING_KEY, "frequency", "before", "after"]


def cleaning_table(cleanings: Mapping[str, Cleaning], reports: pd.DataFrame) -> pd.DataFrame:
    """Return one row per subject and condition. Excluded subjects are listed too, to show why."""
    defaults = {column: value for step in STEPS for column, value in step.COLUMNS.items()}
    rows = []
    for (subject, condition), files in reports.groupby(RECORDING_KEY, sort=False):
        cleaning = cleanings[str(subject)]
        reasons = [reason for file_reasons in files["reasons"] for reason in file_reasons]
        warnings = [notice.note for notice in cleaning.notes]
        problems = [str(problem) for problem in cleaning.problems]
        rows.append(
            {
                "subject": subject,
                "condition": condition,
                **defaults,
                **cleaning.cells,
                "epochs_kept": reasons.count(""),
                "epochs_rejected": len(reasons) - reasons.count("") - reasons.count(SURPLUS),
                "note": "; ".join(cleaning.findings + warnings + problems),
            }
        )
    rows.sort(key=lambda row: natural_order(str(row["subject"])))
    new_columns = [column for column in defaults if column not in RELEASED_COLUMNS]
    return pd.DataFrame(rows, columns=RELEASED_COLUMNS + new_columns)


def sorted_by_subject(examples: Iterable[Example]) -> list[Example]:
    return sorted(examples, key=lambda example: natural_order(example.subject))


def trace_rows(example: Example) -> pd.DataFrame:
    shared = {
        "subject": example.subject,
        "condition": example.condition,
        "path": example.path,
        "time": example.times,
    }
    return pd.concat(
        pd.DataFrame({**shared, "channel": name, "before": before, "after": example.after[name]})
        for name, before in example.before.items()
    )


def spectrum_rows(example: Example) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "subject": example.subject,
            "condition": example.condition,
            "frequency": example.frequencies,
            "before": example.power_before,
            "after": example.power_after,
        }
    )
