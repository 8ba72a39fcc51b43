"""The triplets study's own warnings."""

import pandas as pd

from eeginfo.core.notices import Notice
from eeginfo.publishing.tsv import where


def null_model_warnings(subject: str, significance: pd.DataFrame) -> list[Notice]:
    """Say so if most of the triplets behind R and S are not shown to have any II."""
    used = where(significance, used=True)
    passed = used["significant"].sum()
    shown = where(significance, null_model="blocks")["significant"].sum()
    if passed <= 2 * shown:
        return []
    cause = (
        f"over all bands and estimators, the {used['null_model'].iloc[0]} test passes {passed:,} "
        f"of the triplets and the blocks test {shown:,}. Only the latter asks whether II is zero"
    )
    cure = "`null_model: blocks` bases R, S and the maps on it"
    return [Notice("null_model", cause, cure, (subject,))]
