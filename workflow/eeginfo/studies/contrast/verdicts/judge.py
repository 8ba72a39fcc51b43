"""The verdicts on a table of values, be they measures or their single channels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.core.names import listed, spoken
from eeginfo.core.seeds import random_stream
from eeginfo.stats.adjusted import adjusted_effects
from eeginfo.stats.holm import holm
from eeginfo.stats.permutation import FamilyTests, Sample, family_tests
from eeginfo.stats.verdicts import (
    DOUBTFUL,
    EQUIVALENT,
    EXPLORATORY,
    HIGHER,
    LEVEL,
    LOWER,
    NOT_TESTED,
    PRIMARY,
    UNDECIDED,
)
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Judging, Resampling
from eeginfo.studies.contrast.verdicts.confounds import circumstances_of, standing_doubts
from eeginfo.studies.contrast.verdicts.rechecks import EQUAL_NOISE, LOW_BAND, LOW_BAND_TOP_HZ
from eeginfo.studies.contrast.verdicts.samples import Adjusted, adjusted_comparisons

EQUIPMENT = "it cannot be told from muscle or equipment"
RECHECKS = {LOW_BAND: f"below {LOW_BAND_TOP_HZ} Hz", EQUAL_NOISE: "once the noise is made equal"}

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Judge:
    """`recordings` and `epochs` are the published tables."""

    design: pd.DataFrame
    recordings: pd.DataFrame
    epochs: pd.DataFrame
    layout: Layout
    judging: Judging
    resampling: Resampling

    @cached_property
    def comparisons(self) -> list[Adjusted]:
        return adjusted_comparisons(self.design, self.layout)

    def tests(self, cells: pd.DataFrame) -> pd.DataFrame:
        """A row for each comparison and column, with its effect and its test."""
        samples = self._samples(cells)
        table = self._rows(cells, samples)
        tests = self._tests(samples, table["measure"].isin(self.judging.primary).to_numpy())
        return table.assign(p=tests.p, p_corrected=tests.p_corrected, sign=np.sign(tests.statistic))

    def verdicts(self, cells: pd.DataFrame, rechecked: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
        """The same with the verdicts. `rechecked` has the same cells by analysis."""
        table = self.tests(cells)
        is_primary = table["measure"].isin(self.judging.primary).to_numpy()
        table["role"] = np.where(is_primary, PRIMARY, EXPLORATORY) if self.judging.primary else ""

        table["p_unadjusted"] = table["p_corrected"]
        if any(own.names for own in self.comparisons):
            plain = [replace(own, covariates=own.covariates[:, :0]) for own in self._samples(cells)]
            table["p_unadjusted"] = self._tests(plain, is_primary).p_corrected
        passes = table["p_corrected"].to_numpy() <= LEVEL
        for analysis in RECHECKS:
            again = self._tests(self._samples(rechecked[analysis]), is_primary, among=passes)
            is_reversed = again.statistic * table["sign"] < 0
            table[f"p_{analysis}"] = np.where(is_reversed, 1, again.p_corrected)
        table["p_equivalent"] = np.where(
            is_primary, holm(table["p_equivalent"].where(is_primary)), holm(table["p_equivalent"])
        )
        found = pd.DataFrame(
            map(_decide, table.itertuples()), columns=["verdict", "doubts", "note"]
        )
        return table.join(found)

    def _samples(self, cells: pd.DataFrame) -> list[Sample]:
        return [own.sample(cells) for own in self.comparisons]

    def _rows(self, cells: pd.DataFrame, samples: list[Sample]) -> pd.DataFrame:
        parts, smallest = [], self.judging.smallest_effect
        circumstances = circumstances_of(self.recordings, self.epochs, self.design, self.judging)
        for own, sample in zip(self.comparisons, samples, strict=True):
            effects, part = adjusted_effects(sample), cells.columns.to_frame(index=False)
            low, high = effects.interval(self.resampling.confidence)
            standing = standing_doubts(
                circumstances, self.design, own.comparison, self.layout, self.judging.pools
            )
            part = part.assign(
                **own.comparison.key,
                estimate=effects.estimate,
                ci_low=low,
                ci_high=high,
                n_first=effects.n_first.astype(int),
                n_second=effects.n_second.astype(int),
                p_equivalent=effects.equivalence_p(smallest) if smallest else np.nan,
                adjusted_for=listed(map(spoken, own.names)) if own.names else "",
                standing=part["measure"].map(standing),
            )
            parts.append(part)
        return pd.concat(parts, ignore_index=True)

    def _tests(
        self, samples: list[Sample], is_primary: Mask, among: Mask | None = None
    ) -> FamilyTests:
        """The primary rows are corrected among themselves, and the others over the whole table."""
        among = np.ones_like(is_primary) if among is None else among
        whole = self._family(samples, among)
        if not (among & is_primary).any():
            return whole
        alone = self._family(samples, among & is_primary)
        p = (
            np.where(is_primary, getattr(alone, n), getattr(whole, n)) for n in ("p", "p_corrected")
        )
        return FamilyTests(whole.statistic, *p)

    def _family(self, samples: list[Sample], rows: Mask) -> FamilyTests:
        masks = rows.reshape(len(samples), -1)
        chosen = [
            replace(own, values=np.where(mask, own.values, np.nan))
            for own, mask in zip(samples, masks, strict=True)
        ]
        rng = random_stream(self.resampling.seed, "verdicts")
        return family_tests(chosen, self.resampling.resamples, rng)


def _decide(row: Any) -> tuple[str, str, str]:
    """The verdict, its doubts and a note. What sets the sides apart is named whatever the test."""
    doubts, notes = list(row.standing), []
    if row.p_corrected <= LEVEL:
        notes = list(_failed_rechecks(row))
        if notes:
            doubts.insert(0, EQUIPMENT)
        if row.estimate * row.sign < 0:
            doubts.append("the ranks and the means point in opposite directions")
        verdict = HIGHER if row.sign > 0 else LOWER
        if row.p_equivalent <= LEVEL:
            notes.append("it is smaller than `smallest_effect`")
    elif row.p_unadjusted <= LEVEL:
        fate = (
            "cannot be told from"
            if np.isnan(row.p_corrected)
            else "is not shown after adjusting for"
        )
        doubts.insert(0, f"it {fate} {row.adjusted_for}")
        verdict = DOUBTFUL
    elif row.p_equivalent <= LEVEL:
        verdict = EQUIVALENT
    elif np.isnan(row.p_corrected):
        return NOT_TESTED, "; ".join(doubts), _why_untested(row)
    else:
        return UNDECIDED, "; ".join(doubts), ""
    return DOUBTFUL if doubts else verdict, "; ".join(doubts), "; ".join(notes)


def _failed_rechecks(row: Any) -> Iterator[str]:
    for analysis, scope in RECHECKS.items():
        if np.isnan(p := getattr(row, f"p_{analysis}")):
            yield f"it has no value {scope}"
        elif p > LEVEL:
            yield f"it is not shown {scope}"


def _why_untested(row: Any) -> str:
    if min(row.n_first, row.n_second) < 2:
        needed = f"a value and {row.adjusted_for}" if row.adjusted_for else "a value"
        return f"under 2 subjects on a side have {needed}"
    if not np.isnan(row.p_unadjusted):
        return f"nothing is left to test after adjusting for {row.adjusted_for}"
    return "the values do not vary"
