"""Build components.tsv."""

from collections.abc import Iterator

import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.recordings.bad_channel import AUTOMATIC, MANUAL
from eeginfo.recordings.cleaning.components import Ica, marks_in, removed_from
from eeginfo.recordings.cleaning.record import Cleaning, Cleanings
from eeginfo.recordings.cleaning.steps.ica import NAME

COLUMNS = [
    *("subject", "session", "path", "component", "label", "probability", "removed"),
    *("decided_by", "reason", "component_map"),
]


def component_table(cleanings: Cleanings) -> pd.DataFrame:
    """Return one row per file and component, since a decision may concern a single file."""
    fitted = [cleaning for cleaning in cleanings if NAME in cleaning.parameters]
    fitted.sort(key=lambda cleaning: natural_order(cleaning.subject))
    return pd.DataFrame([row for cleaning in fitted for row in _rows(cleaning)], columns=COLUMNS)


def _rows(cleaning: Cleaning) -> Iterator[dict[str, object]]:
    ica: Ica = cleaning.parameters[NAME]
    for path in ica["marks"]:
        marks, removed = marks_in(ica, path), removed_from(ica, path)
        for number, component in enumerate(ica["components"]):
            yield {
                "subject": cleaning.subject,
                "session": cleaning.session,
                "path": path,
                "component": number,
                "label": component["label"],
                "probability": component["probability"],
                "removed": number in removed,
                "decided_by": MANUAL if number in marks else AUTOMATIC,
                "reason": marks[number]["reason"] if number in marks else "",
                "component_map": component["map"],
            }
