"""The report's table, figures and Methods text on a study's cleaning."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from eeginfo.publishing.report_elements import Section, make_gallery, make_table
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.cleaning.step import unit_name
from eeginfo.recordings.cleaning.steps import STEPS
from eeginfo.recordings.cleaning_settings import CleaningSettings

TABLE = "What cleaning removed. Epochs count only as far as the recording was read."
GALLERY = "Each subject before and after cleaning."


def add_cleaning(
    section: Section, results: Path, study: str, steps: CleaningSettings | None
) -> None:
    if not steps:
        return
    table = read_table(results / study / "cleaning.tsv")
    kept = read_table(results / study / "recordings.tsv")["subject"]
    section.quality.append(make_table(TABLE, f"{study}/cleaning.tsv", table))
    folder = f"{study}/figures/cleaning"
    section.galleries.append(make_gallery(GALLERY, results, folder, table["subject"]))
    section.methods += " " + cleaning_text(steps, _automatic_part(table, kept))


def cleaning_text(steps: CleaningSettings, table: pd.DataFrame) -> str:
    """Return the Methods sentence, with the clauses in the order of the config's keys.

    It reports what cleaning.tsv shows, since a step may have found nothing or been skipped.
    """
    describe = {step.NAME: step.describe for step in STEPS}
    clauses = [describe[name](setting, table) for name, setting in asdict(steps).items() if setting]
    unit = unit_name(table)
    cleaning = "Automatic cleaning" if "manual_channels" in table else "Cleaning"
    return f"{cleaning}, fitted once for each {unit}, preceded the filters: {'; '.join(clauses)}."


def _automatic_part(table: pd.DataFrame, subjects: pd.Series) -> pd.DataFrame:
    """Return the analysed subjects' rows of cleaning.tsv, without what manual decisions did."""
    table = table[table["subject"].isin(subjects)]
    if unit_name(table) != "subject":  # no epoch is examined where the cleaning failed
        table = table[table["epochs_kept"] + table["epochs_rejected"] > 0]
    if "manual_channels" not in table:
        return table

    def without_manual(column: str) -> list[str]:
        return [
            ", ".join(name for name in names.split(", ") if name not in manual.split(", "))
            for names, manual in zip(table[column], table["manual_channels"], strict=True)
        ]

    return table.assign(
        bad_channels=without_manual("bad_channels"),
        dropped_channels=without_manual("dropped_channels"),
        epochs_rejected=table["epochs_rejected"] - table["manual_epochs"],
    )
