"""channel_effects.tsv: each channel's effect, with p corrected across the channels."""

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.stats.groups import hedges_g
from eeginfo.stats.max_t import group_max_t, paired_max_t
from eeginfo.studies.contrast.designs.comparison import KEY, comparisons_of
from eeginfo.studies.contrast.designs.sides import SCORE, by_cell, samples_of
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling

NUMBERS = ["estimate", "p", "p_corrected", "t", "n_first", "n_second", "note"]
NO_TEST = "needs at least 2 subjects on each side, with values that differ"


def channel_effects_table(
    values: pd.DataFrame, design: pd.DataFrame, layout: Layout, resampling: Resampling
) -> pd.DataFrame:
    """`values` are those of channel_values.tsv. A family is one map."""
    maps = {
        score: by_cell(own, design, ["channel"]).reindex(columns=own["channel"].unique())
        for score, own in values.groupby(SCORE, sort=False)
    }
    parts = []
    for comparison in comparisons_of(layout):
        for (variant, measure), cells in maps.items():
            samples = [own.dropna(how="all") for own in samples_of(cells, design, comparison)]
            # Subjects are permuted by position, which must not depend on the order of the sheet.
            found = _effects([own.sort_index().to_numpy() for own in samples], resampling)
            key = {"variant": variant, "measure": measure, "channel": cells.columns}
            parts.append(found.assign(**comparison.key, **key))
    columns = [*KEY, *SCORE, "channel", *NUMBERS]
    return pd.concat(parts)[columns] if parts else pd.DataFrame(columns=columns)


def _effects(samples: list[Floats], resampling: Resampling) -> pd.DataFrame:
    sizes = [np.isfinite(sample).sum(axis=0) for sample in samples]
    table = pd.DataFrame({"n_first": sizes[0], "n_second": sizes[-1]}).reindex(columns=NUMBERS)
    if min(map(len, samples)) > 1:
        rng, count = random_stream(resampling.seed, "channels"), resampling.resamples
        if len(samples) == 1:
            tests = paired_max_t(samples[0], count, rng)
            table["estimate"] = tests.t / np.sqrt(sizes[0].clip(min=1))
        else:
            tests = group_max_t(samples[0], samples[1], count, rng)
            for channel in np.flatnonzero(np.isfinite(tests.t)):
                own = [sample[:, channel][np.isfinite(sample[:, channel])] for sample in samples]
                table.loc[channel, "estimate"] = hedges_g(*own)
        table = table.assign(**vars(tests))
    return table.assign(note=np.where(table["p"].isna(), NO_TEST, ""))
