"""The warnings on a study's recordings, each with the files that it is about."""

from collections.abc import Sequence

import pandas as pd

from eeginfo.core.alike import kind_of
from eeginfo.core.notices import WHOM, Notice, gathered
from eeginfo.recordings.checking.stated import differences
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import RECORDING


def recording_warnings(
    reports: Sequence[Report],
    kept: pd.DataFrame,
    values: pd.DataFrame | None = None,
) -> list[Notice]:
    """`values` has a subject, a condition and `notes`, which go to all the files behind a value."""
    cells = set(kept[RECORDING].itertuples(index=False))
    used = [own for own in reports if not own.problems and (own.subject, own.condition) in cells]
    noted = [(report.path, notice) for report in used for notice in report.notes + report.hints]
    if values is not None:
        files = values[[*RECORDING, "notes"]].merge(kept[[*RECORDING, "path"]])
        noted += [(row.path, notice) for row in files.itertuples() for notice in row.notes]
    return [*differences(used), *gathered(noted)]


def skip_warnings(skipped: pd.DataFrame) -> list[Notice]:
    return [
        Notice(
            f"dropped: {kind_of(row.reason)}",
            f"{WHOM} of subject {row.subject} was dropped: {row.reason}",
            about=(row.path,),
        )
        for row in skipped.itertuples()
    ]
