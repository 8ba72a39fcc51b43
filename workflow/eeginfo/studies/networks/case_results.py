"""The published results of one comparison in one case, which is a method and a band."""

from dataclasses import dataclass

import pandas as pd

from eeginfo.inference.comparison import Comparison
from eeginfo.publishing.report_elements import span
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import DIRECTIONAL, DOUBTFUL

# The published tables, in the order of the fields that they fill.
TABLES = ("verdicts", "edge_effects", "nbs")
# The verdicts that the figures and sentences mention.
FINDINGS = (*DIRECTIONAL, DOUBTFUL)


@dataclass(frozen=True, eq=False)
class CaseResults:
    """Rows of verdicts.tsv (`measures`), edge_effects.tsv (`edges`) and nbs.tsv (`components`)."""

    comparison: Comparison
    method: str
    band: str
    measures: pd.DataFrame
    edges: pd.DataFrame
    components: pd.DataFrame

    @classmethod
    def select(
        cls, comparison: Comparison, method: str, band: str, tables: list[pd.DataFrame]
    ) -> "CaseResults":
        """Take the rows from the whole `TABLES`."""
        rows = (where(table, method=method, band=band, **comparison.key) for table in tables)
        return cls(comparison, method, band, *rows)

    @property
    def tests(self) -> pd.DataFrame:
        """The verdict and corrected p of every edge, component and measure."""
        tables = [self.edges, self.components, self.measures]
        return pd.concat([table[["verdict", "p_corrected"]] for table in tables if len(table)])

    def has(self, *verdicts: str) -> bool:
        return bool(self.tests["verdict"].isin(verdicts).any())

    def edges_of(self, components: pd.DataFrame) -> pd.DataFrame:
        return self.edges[self.edges["nbs_component"].isin(components["component"])]

    @property
    def sizes(self) -> str:
        """The numbers of subjects in the edges' tests, such as "16" or "45 and 39"."""
        sides = ["n_first", "n_second"] if self.comparison.between_groups else ["n_first"]
        return " and ".join(span(self.edges[side]).replace(" to ", "–") for side in sides)

    @property
    def adjusted_for(self) -> str:
        return str(self.edges["adjusted_for"].iloc[0])


def with_verdict(table: pd.DataFrame, *verdicts: str) -> pd.DataFrame:
    """Return the rows that have one of the verdicts, with the smallest p first."""
    order = ["p_corrected", "p"] if "p" in table else ["p_corrected"]
    return table[table["verdict"].isin(verdicts)].sort_values(order, kind="stable")
