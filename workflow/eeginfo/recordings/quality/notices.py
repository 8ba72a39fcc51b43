"""The warnings on a study's recordings, each with the files that it is about."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from eeginfo.core.notices import WHOM, Notice, gathered
from eeginfo.recordings.quality.stated import differences
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import RECORDING, drop_reason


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
    return [*copy_warnings(used), *differences(used), *gathered(noted)]


def copy_warnings(reports: Sequence[Report]) -> list[Notice]:
    files: dict[str, dict[str, None]] = defaultdict(dict)
    for report in reports:
        files[report.digest][report.path] = None
    cause = "these files hold identical samples, so the same data count several times"
    return [
        Notice("identical", cause, "Keep one of them in the sheet", tuple(own))
        for digest, own in files.items()
        if digest and len(own) > 1
    ]


def skip_warnings(dropped: Sequence[Report]) -> list[Notice]:
    """Return a warning for each recording that `on_bad_recording: skip` dropped."""
    return [
        Notice(
            f"dropped: {', '.join(problem.kind for problem in report.problems)}",
            f"{WHOM} of subject {report.subject} was dropped: {drop_reason(report.problems)}",
            about=(report.path,),
        )
        for report in dropped
    ]
