"""Tell the review whom the outlier screen excluded.

The index is made before any measure is known, so it reads them from a script beside it. Making the
index empties that script, and the run's last job fills it.
"""

from collections.abc import Iterable
from pathlib import Path

from eeginfo.core.files import write_text
from eeginfo.publishing.tsv import read_table
from eeginfo.report.review.files import OUTLIERS, as_script


def write_outliers(results: Path, subjects: Iterable[str] = ()) -> None:
    write_text(results / OUTLIERS, f"const OUTLIERS = {as_script(list(subjects))};\n")


def excluded_subjects(results: Path) -> list[str]:
    """Return the subjects whom the contrast's screen excluded."""
    outliers = read_table(results / "contrast" / "outliers.tsv")
    return list(outliers.loc[outliers["excluded"], "subject"])
