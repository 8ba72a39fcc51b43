"""Checks that need every recording of a study at once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from eeginfo.errors import InputError, shorten
from eeginfo.recordings.channels import channel_key

Report = dict[str, Any]


def check_cohort(reports: Sequence[Report]) -> None:
    """Raise one error that lists every bad recording."""
    files_by_problem = defaultdict(list)
    for report in reports:
        for problem in report["problems"]:
            files_by_problem[problem].append(report["path"])
    problems = [f"{', '.join(files)}: {problem}" for problem, files in files_by_problem.items()]
    readable = [report for report in reports if "channels" in report]
    problems += _mixed_rates(readable) + _mixed_channels(readable)
    if problems:
        raise InputError(problems)


def _mixed_rates(reports: Sequence[Report]) -> list[str]:
    files_by_rate = defaultdict(list)
    for report in reports:
        files_by_rate[f"{report['sfreq']:g}"].append(report["path"])
    if len(files_by_rate) < 2:
        return []
    rates = "; ".join(f"{rate} Hz in {shorten(files)}" for rate, files in files_by_rate.items())
    return [
        f"the recordings have different sampling rates ({rates}), and LZ and ψ depend on the "
        f"rate. Set `resample: {min(files_by_rate, key=float)}`."
    ]


def _mixed_channels(reports: Sequence[Report]) -> list[str]:
    montages = [frozenset(map(channel_key, report["channels"])) for report in reports]
    if len(set(montages)) < 2:
        return []
    usual = Counter(montages).most_common(1)[0][0]
    return [
        f"{report['path']}: its channels differ from those of most recordings in "
        f"{', '.join(sorted(montage ^ usual))}. List the shared ones in `channels`."
        for report, montage in zip(reports, montages, strict=True)
        if montage != usual
    ]
