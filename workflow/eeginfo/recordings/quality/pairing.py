"""Test whether the recordings that the sheet gives to one subject resemble each other."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.names import join_and, spaced
from eeginfo.core.notices import Notice
from eeginfo.core.seeds import random_stream
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.quality.signature import channel_spectra_of
from eeginfo.recordings.report import AVERAGES, Cell, Report
from eeginfo.series.fingerprint import FREQUENCIES
from eeginfo.stats.pairing import pairing_p, unit_profiles
from eeginfo.stats.verdicts import LEVEL

# With fewer subjects the test too often fails to confirm a true pairing. Each further group costs
# one subject, since the permutations stay within the groups.
MIN_SUBJECTS = 8
# A dense montage adds nothing beyond this many channels, and would take much memory.
MAX_CHANNELS = 64
MAX_CONDITIONS_NAMED = 4


@dataclass(frozen=True)
class PairingTest:
    """Whether the subjects' recordings of one condition resemble their other recordings."""

    condition: str
    subjects: int
    p: float


def pairing_warnings(reports: Sequence[Report], group_of: Mapping[str, str]) -> list[Notice]:
    """Return a warning if the signals do not confirm the pairing of some condition."""
    tests = pairing_tests(reports, group_of)
    failed = [test for test in tests if test.p > LEVEL]
    if not failed:
        return []
    results = [f"p = {test.p:.2g}, {test.subjects} subjects" for test in failed]
    conditions = sorted({report.condition for report in reports})
    if len(conditions) == 2:
        compared = f"{join_and(map(spaced, conditions))} ({results[0]})"
    else:
        named = [f"{spaced(t.condition)} ({text})" for t, text in zip(failed, results, strict=True)]
        if len(named) > MAX_CONDITIONS_NAMED:
            shown = MAX_CONDITIONS_NAMED - 1
            named[shown:] = [f"{len(named) - shown} more"]
        compared = f"{join_and(named)} with the other conditions"
    strangers = "others in the same group" if len(set(group_of.values())) > 1 else "other subjects"
    cause = (
        f"the signals could not confirm the pairing of {compared}: a subject's spectra were not "
        f"clearly more like each other than like those of {strangers}"
    )
    fix = (
        "Check that each `subject` in the sheet is one person. If the files are of different "
        "people, give each their own subject and compare `groups`. A true pairing can also fail "
        "this test, as with other nights or many bad channels"
    )
    return [Notice("pairing_unconfirmed", cause, fix)]


def pairing_tests(reports: Sequence[Report], group_of: Mapping[str, str]) -> list[PairingTest]:
    """Test each condition that has enough subjects. Two conditions need only one test.

    The statistic sums the cosines between a subject's spectra in this condition and in each other
    one. Two parts of one file are not compared, since nobody doubts that they belong together.
    """
    cells: dict[Cell, list[Report]] = defaultdict(list)
    for report in reports:
        if report.signature and report.signature.channel_spectra and report.stored != AVERAGES:
            cells[report.cell].append(report)
    conditions = sorted({condition for _, condition in cells})
    if len(conditions) < 2:
        return []
    profiles = dict(_profiles(cells, conditions))
    paths = {cell: {report.path for report in files} for cell, files in cells.items()}
    tested = conditions[:1] if len({report.condition for report in reports}) == 2 else conditions
    tests = []
    for condition in tested:
        in_condition, others, groups = [], [], []
        for subject in (subject for subject, name in cells if name == condition):
            apart = [
                profiles[cell]
                for cell in ((subject, other) for other in conditions)
                if cell in cells and paths[cell].isdisjoint(paths[subject, condition])
            ]
            if apart:
                in_condition.append(profiles[subject, condition])
                others.append(np.sum(apart, axis=0))
                groups.append(group_of.get(subject, ""))
        if len(in_condition) - len(set(groups)) + 1 >= MIN_SUBJECTS:
            similarity = np.array(in_condition) @ np.array(others).T
            p = pairing_p(similarity, groups, random_stream(0, "pairing"))
            tests.append(PairingTest(condition, len(in_condition), p))
    return tests


def _profiles(
    cells: Mapping[Cell, Sequence[Report]], conditions: Sequence[str]
) -> Iterator[tuple[Cell, Floats]]:
    """Yield each cell with its log spectra, standardised over the subjects of its condition."""
    counts = Counter(channel_key(name) for files in cells.values() for name in files[0].channels)
    commonest = sorted(counts, key=lambda key: (-counts[key], key))[:MAX_CHANNELS]
    for condition in conditions:
        chosen = [cell for cell in cells if cell[1] == condition]
        spectra = np.array([_mean_spectra(cells[cell], commonest).ravel() for cell in chosen])
        yield from zip(chosen, unit_profiles(spectra), strict=True)


def _mean_spectra(files: Sequence[Report], keys: Sequence[str]) -> Floats:
    """Return the mean log spectra of pooled files, with NaN for a channel that all of them lack.

    An interpolated channel counts as lacking, since a subject's files are interpolated alike.
    """
    spectra = np.full((len(files), len(keys), len(FREQUENCIES)), np.nan)
    rows = {key: row for row, key in enumerate(keys)}
    for index, report in enumerate(files):
        assert report.signature
        for name, values in zip(report.channels, channel_spectra_of(report.signature), strict=True):
            if channel_key(name) in rows and name not in report.interpolated:
                spectra[index, rows[channel_key(name)]] = values
    counts = np.isfinite(spectra).sum(axis=0)
    return np.nansum(spectra, axis=0) / np.where(counts, counts, np.nan)
