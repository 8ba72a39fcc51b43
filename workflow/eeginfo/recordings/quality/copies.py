"""Find the recordings that are copies or near-copies of each other."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

from eeginfo.core.names import natural_order, spaced
from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.quality.signature import fingerprint_of
from eeginfo.recordings.report import Report
from eeginfo.series.fingerprint import FREQUENCIES, matching_pairs

Key = TypeVar("Key", bound=Hashable)

# Two windows are the same if the logarithm of their spectra's ratio has a lower SD than this.
# Unrelated windows of n independent channels give about sqrt(2 / n).
MAX_LOG_RATIO_SD = 0.02


def identical_sets(digests: Mapping[Key, Sequence[str]]) -> list[list[Key]]:
    """Return each set of two or more recordings with the same digests, in whatever order.

    An empty digest stands for samples that could be equal by chance, and is ignored.
    """
    keys_by_digests = defaultdict(list)
    for key, values in digests.items():
        keys_by_digests[tuple(sorted(filter(None, values)))].append(key)
    return [keys for values, keys in keys_by_digests.items() if values and len(keys) > 1]


def copy_warnings(reports: Sequence[Report]) -> list[Notice]:
    """Return a warning for each set of recordings whose epochs hold the same signal."""
    return [_warning(copies) for copies in find_copies(reports)]


def find_copies(reports: Sequence[Report]) -> list[list[Report]]:
    """Return the sets of recordings that share a signal, directly or through one another.

    One subject's rows of one file are not compared, since `check_cohort` refuses their overlap.
    """
    rows = sorted(reports, key=lambda row: (natural_order(row.subject), row.condition, row.path))
    identical = identical_sets({index: [row.digest] for index, row in enumerate(rows)})
    links = [link for indices in identical for link in pairwise(indices)]
    signatures = {index: row.signature for index, row in enumerate(rows) if row.signature}
    fingerprints = {index: fingerprint_of(signature) for index, signature in signatures.items()}
    signed = list(signatures)
    links += [(signed[a], signed[b]) for a, b in matching_pairs(list(fingerprints.values()))]
    # Longer recordings may merely begin alike, as with an amplifier's calibration signal.
    short = [index for index in signed if fingerprints[index].is_short]
    spectra = [signatures[index].first_spectrum for index in short]
    links += [(short[a], short[b]) for a, b in _equal_spectra(spectra)]
    origins = [(row.subject, row.path) for row in rows]
    sets = connected((a, b) for a, b in links if origins[a] != origins[b])
    return [[rows[index] for index in indices] for indices in sets]


def _equal_spectra(log_spectra: Sequence[Sequence[float]]) -> Iterator[tuple[int, int]]:
    """Link each spectrum to the first earlier one that equals it but for a gain.

    This finds the copies of recordings that are too short for a fingerprint, such as averages.
    """
    centred = np.full((len(log_spectra), len(FREQUENCIES)), np.nan)
    for index, spectrum in enumerate(log_spectra):
        if len(spectrum) == len(FREQUENCIES):
            centred[index] = np.subtract(spectrum, np.mean(spectrum))
        mean_squares = ((centred[:index] - centred[index]) ** 2).mean(axis=1)
        for earlier in np.flatnonzero(mean_squares < MAX_LOG_RATIO_SD**2)[:1]:
            yield int(earlier), index


def connected(links: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Return the connected components of a graph, in ascending order."""
    component_of: dict[int, set[int]] = {}
    for first, second in links:
        joined = component_of.setdefault(first, {first})
        if second not in joined:
            for index in component_of.get(second, {second}):
                joined.add(index)
                component_of[index] = joined
    return sorted(
        sorted(indices) for index, indices in component_of.items() if index == min(indices)
    )


def _warning(copies: Sequence[Report]) -> Notice:
    paths = tuple(dict.fromkeys(report.path for report in copies))
    cells = dict.fromkeys(
        f"{report.subject} in {spaced(report.condition)}" if report.condition else report.subject
        for report in copies
    )
    whose = f"(subject {shorten(list(cells))})"
    effect = "so the same data count several times"
    if len(paths) == 1:
        cause = f"several subjects take the same samples from this file {whose}, {effect}"
        return Notice("identical", cause, "Correct `path` or `start` in the sheet", paths)
    if len({report.digest for report in copies}) == 1:
        cause = f"these files hold identical samples {whose}, {effect}"
        return Notice("identical", cause, "Keep one of them in the sheet", paths)
    cause = f"these files hold nearly the same signal, in whole or in part {whose}, {effect}"
    fix = "If one was converted, filtered or cut from another, keep only one of them in the sheet"
    return Notice("near_copies", cause, fix, paths)
