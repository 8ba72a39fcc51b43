"""The contrast's uses of design.tsv."""

import pandas as pd

from eeginfo.core.names import spaced
from eeginfo.planning.covariate_checks import describe_covariate
from eeginfo.studies.contrast.designs.datasets import design_of
from eeginfo.studies.contrast.layout import Layout


def describe_covariates(table: pd.DataFrame, layout: Layout) -> list[str]:
    """Describe how each covariate and score was read: its range, or its levels."""
    design = design_of(table, layout)
    descriptions = []
    for name in dict.fromkeys(layout.covariates + layout.scores):
        covariate = design.covariate(name)
        column = table[name] if covariate.is_categorical else covariate.values.tolist()
        cells = [None if pd.isna(cell) else cell for cell in column]
        descriptions.append(
            describe_covariate(spaced(name), zip(table["subject"], cells, strict=True))
        )
    return descriptions


def without_outliers(design: pd.DataFrame, outliers: pd.DataFrame) -> pd.DataFrame:
    """Drop the subjects whom outliers.tsv excludes."""
    return design[~design["subject"].isin(outliers.loc[outliers["excluded"], "subject"])]
