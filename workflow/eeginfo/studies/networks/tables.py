"""Table S1, the classification results, in LaTeX."""

import pandas as pd

from eeginfo.core.names import spaced
from eeginfo.inference.doubts import SEPARATOR
from eeginfo.publishing import latex
from eeginfo.recordings.source import ONLY_CONDITION
from eeginfo.studies.networks import CLASSIFIER_NAMES

SCORES = ("accuracy", "sensitivity", "specificity")


def classification_latex(classification: pd.DataFrame, simulated: bool) -> str:
    """Typeset `classification.tsv`, with one table for each protocol."""
    if classification.empty:
        return "% There are no groups to classify.\n"
    tables = []
    for protocol, rows in classification.groupby("protocol", sort=False):
        cells = []
        previous_groups = None
        for _, row in rows.iterrows():
            per_band = dict(entry.split() for entry in row["features_per_band"].split(", "))
            groups = row["groups"] if row["positive"] != "each in turn" else "All groups"
            if row.get("condition", ONLY_CONDITION) != ONLY_CONDITION:
                groups += f", {spaced(row['condition'])}"
            cells.append(
                [
                    "" if groups == previous_groups else latex.text(groups),
                    CLASSIFIER_NAMES[row["classifier"]],
                    *(f"{100 * row[name]:.1f} ({100 * row[f'{name}_sd']:.1f})" for name in SCORES),
                    "-".join(per_band.values()),
                ]
            )
            previous_groups = groups
        choice = (
            "within each training set"
            if protocol == "nested"
            else "on the scored subjects, which is optimistic"
        )
        caption = (
            f"{'Simulated data. ' if simulated else ''}Leave-one-out classification from relative "
            f"power, in percent: mean (SD) over runs. The number of features is chosen {choice}. "
            f"Features are counted by band: {latex.text(', '.join(per_band))}."
        )
        if doubts := [cell for cell in rows.get("doubts", []) if cell]:
            reasons = dict.fromkeys(SEPARATOR.join(doubts).split(SEPARATOR))
            caption += " This may reflect how the groups were recorded: "
            caption += f"{latex.text(SEPARATOR.join(reasons))}."
        header = ["Groups", "Classifier", *(name.capitalize() for name in SCORES), "Features"]
        tables.append(latex.table(f"networks/table_s1_{protocol}", caption, header, cells))
    return "\n".join(tables)
