"""What the report says about a study's cleaning."""

from pathlib import Path

import pandas as pd

from eeginfo.errors import shorten
from eeginfo.publishing.report_elements import Section, counted, make_gallery, make_table
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.cleaning_settings import FLAT, UNNAMED, Steps

TABLE = "What cleaning removed. Epochs count only as far as the recording was read."
GALLERY = "Each subject before and after cleaning."


def add_cleaning(section: Section, results: Path, study: str, steps: Steps | None) -> None:
    if not steps:
        return
    table = read_table(results / study / "cleaning.tsv")
    kept = read_table(results / study / "recordings.tsv")["subject"]
    section.quality.append(make_table(TABLE, f"{study}/cleaning.tsv", table))
    folder = f"{study}/figures/cleaning"
    section.galleries.append(make_gallery(GALLERY, results, folder, table["subject"]))
    section.methods += " " + cleaning_text(steps, table[table["subject"].isin(kept)])


def cleaning_text(steps: Steps, table: pd.DataFrame) -> str:
    """Each step is told by what it did, since it may have found nothing or been skipped."""
    subjects = table.drop_duplicates("subject")

    def among(flags: pd.Series) -> str:
        return f"{flags.sum()} of {counted(len(subjects), 'subject')}"

    done = []
    if steps.mains:
        lines = {float(line) for own in subjects["lines"] for line in own.split(", ") if line}
        removed = (
            f"steady lines at {shorten([f'{n:g}' for n in sorted(lines)], 8)} Hz were notched out"
        )
        done.append(
            f"{removed} in {among(subjects['mains'].notna())}"
            if subjects["mains"].notna().any()
            else "no mains was found"
        )
    if steps.bad_channels == FLAT:
        done.append(f"flat channels were dropped in {among(subjects['dropped_channels'].ne(''))}")
    elif steps.bad_channels:
        pairs = zip(subjects["bad_channels"], subjects["dropped_channels"], strict=True)
        mended = pd.Series([bad != dropped for bad, dropped in pairs], dtype=bool)
        done.append(
            f"bad channels were interpolated by spherical splines in {among(mended)} and dropped "
            f"in {subjects['dropped_channels'].ne('').sum()}"
        )
    if steps.eyes:
        done.append(
            f"eye artefacts below 7 Hz were removed by a spatial filter (after Somers et al. 2018) "
            f"in {among(subjects['eye_components'] > 0)}"
        )
    if steps.eyes == UNNAMED:
        done[-1] += ", where channels without a name were placed near the eyes by their blinks"
    if steps.reject:
        rejected = table["epochs_rejected"].sum()
        seen = counted(rejected + table["epochs_kept"].sum(), "epoch")
        done.append(f"{rejected:,} of {seen} were rejected, by limits from the subject's own data")
    return f"Cleaning, fitted once for each subject, preceded the filters: {'; '.join(done)}."
