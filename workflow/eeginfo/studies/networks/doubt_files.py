"""Read what the networks' doubts depend on."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from eeginfo.inference.confounds.unequal_treatment import Treatment
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.source import ONLY_CONDITION
from eeginfo.studies.networks.doubts import Judge, Rechecked
from eeginfo.studies.networks.rechecks import load_rebuilt
from eeginfo.studies.networks.settings import Factors
from eeginfo.studies.networks.weights import Case, load_design


def with_condition(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with the design's name for the condition of a study that has none."""
    return table.assign(condition=table["condition"].replace("", ONLY_CONDITION))


def load_judge(
    paths: Mapping[str, Any],
    factors: Factors,
    cases: Sequence[Case],
    bands: Mapping[str, Sequence[float]],
    rechecked: Iterable[str] = (),
) -> Judge:
    """Return a study's judge. `paths` names its tables, and has the `graphs` of each case."""
    recordings, epochs, decided = (
        with_condition(read_table(paths[name])) for name in ("recordings", "epochs", "decided")
    )
    return Judge(
        Treatment(load_design(paths["design"], factors), recordings, epochs, decided),
        read_table(paths["confounds"]),
        dict(zip(cases, map(np.load, paths["graphs"]), strict=True)),
        bands,
        [Rechecked.of(*graph) for path in rechecked for graph in load_rebuilt(path)],
    )
