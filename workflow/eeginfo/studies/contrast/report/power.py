"""The sentences on how large an effect a study could have found, and on the next one's size."""

import pandas as pd

from eeginfo.core.names import join_and
from eeginfo.publishing.report_elements import exact_percent, number, percent
from eeginfo.stats.verdicts import (
    EXPLORATORY,
    LEVEL,
    MAX_REALISTIC_SUBJECTS,
    NOT_SHOWN,
    POWER,
    PRIMARY,
)
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.report.headline import has_too_few_subjects, named_or_counted

SCOPES = {"": "", PRIMARY: " in a primary measure", EXPLORATORY: " in an exploratory measure"}


def power_sentence(rows: pd.DataFrame, layout: Layout) -> str:
    """State the detectable effect of one comparison's rows of verdicts.tsv, if any has one."""
    powered = rows.dropna(subset="detectable_effect")
    if powered.empty:
        return ""
    effects = [
        _in_sds(powered.loc[powered["role"] == role, "detectable_effect"]) + scope
        for role, scope in SCOPES.items()
        if powered["role"].eq(role).any()
    ]
    text = (
        f"The study had about {percent(POWER)} power for a true effect of {join_and(effects)}, "
        "after the correction and before any recheck."
    )
    if powered["verdict"].eq(NOT_SHOWN).any():
        text += " A smaller effect may have been missed."
    too_few = rows.loc[rows.apply(has_too_few_subjects, axis="columns"), "measure"].unique()
    if len(too_few):
        text += f" Too few subjects have {named_or_counted(list(too_few), layout)} for any test."
    return text


def _in_sds(effects: pd.Series) -> str:
    """Return a range such as "0.9 to 1.2 SD", with as many decimals as "about" can bear."""
    ends = (number(end, 1 if end >= 0.5 else 2) for end in (effects.min(), effects.max()))
    return f"{' to '.join(dict.fromkeys(ends))} SD"


def sample_size_caption(power: float) -> str:
    return (
        f"Subjects needed for {exact_percent(power)} power in one two-sided t test at {LEVEL}, "
        "without correction, covariates or doubts. The cautious figure is for the weak end of the "
        "interval, the one nearer to zero."
    )


def shown_sample_sizes(table: pd.DataFrame) -> pd.DataFrame:
    """Return sample_size.tsv for the page, with words in place of unrealistic numbers."""
    too_many = f"over {MAX_REALISTIC_SUBJECTS:,}"
    sizes = {
        name: table[name].astype(object).mask(table[name] > MAX_REALISTIC_SUBJECTS, too_many)
        for name in ("n_needed", "n_needed_at_weak_end")
    }
    return table.assign(**sizes)
