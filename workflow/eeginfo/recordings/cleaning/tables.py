"""The tables of what cleaning did."""

from collections.abc import Iterable, Mapping

import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.recordings.cleaning.record import Cleaning, Example
from eeginfo.recordings.report import SURPLUS
from eeginfo.recordings.tables import RECORDING

COLUMNS = [
    *RECORDING,
    "mains",
    "bad_channels",
    "eye_components",
    "epochs_kept",
    "epochs_rejected",
    "dropped_channels",
    "note",
    "lines",
]
TRACE_COLUMNS = [*RECORDING, "path", "channel", "time", "before", "after"]
SPECTRUM_COLUMNS = [*RECORDING, "frequency", "before", "after"]


def cleaning_table(cleanings: Mapping[str, Cleaning], reports: pd.DataFrame) -> pd.DataFrame:
    """Also for the subjects that were lost, since it shows why."""
    rows = []
    for (subject, condition), files in reports.groupby(RECORDING, sort=False):
        cleaning = cleanings[str(subject)]
        reasons = [reason for own in files["reasons"] for reason in own]
        found = [f"{cleaning.labels[key]}: {why}" for key, why in cleaning.bad.items()]
        rows.append(
            [
                subject,
                condition,
                cleaning.mains[0] if cleaning.mains else None,
                ", ".join(cleaning.labels.values()),
                len(cleaning.eye_patterns),
                reasons.count(""),
                len(reasons) - reasons.count("") - reasons.count(SURPLUS),
                ", ".join(cleaning.labels[key] for key in cleaning.dropped),
                "; ".join(found + [notice.note for notice in cleaning.notes] + cleaning.problems),
                ", ".join(f"{line:g}" for line in sorted(set(cleaning.mains))),
            ]
        )
    return pd.DataFrame(sorted(rows, key=lambda row: natural_order(str(row[0]))), columns=COLUMNS)


def in_order(examples: Iterable[Example]) -> list[Example]:
    return sorted(examples, key=lambda example: natural_order(example.subject))


def traces(example: Example) -> pd.DataFrame:
    own = {
        "subject": example.subject,
        "condition": example.condition,
        "path": example.path,
        "time": example.times,
    }
    return pd.concat(
        pd.DataFrame({**own, "channel": channel, "before": before, "after": example.after[channel]})
        for channel, before in example.before.items()
    )


def spectrum(example: Example) -> pd.DataFrame:
    own = {
        "subject": example.subject,
        "condition": example.condition,
        "frequency": example.frequencies,
    }
    return pd.DataFrame({**own, "before": example.power_before, "after": example.power_after})
