"""Checks that need every recording of a study at once."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from eeginfo.errors import InputError, shorten
from eeginfo.recordings.channels import channel_key

Report = dict[str, Any]

RECORDING_COLUMNS = [
    *("subject", "condition", "path", "start", "recorded_sfreq", "sfreq", "seconds", "samples"),
    *("windows", "median_sd", "peak", "clipped_share", "channels", "note"),
]
SKIPPED_COLUMNS = ["subject", "condition", "path", "reason"]
SKIP_HINT = "To go on without these recordings, set `on_bad_recording: skip`."


def check_cohort(
    reports: Sequence[Report],
    skip: bool = False,
    study: str = "contrast",
    groups: Mapping[str, str] | None = None,
    bands: Mapping[str, Sequence[float]] | None = None,
) -> tuple[list[Report], list[Report]]:
    """The recordings to analyse and those dropped. Without `skip`, one error lists all bad ones."""
    readable = [report for report in reports if report["channels"]]
    if study != "triplets":  # there each patient has a grid of their own
        _flag_odd_channels(readable)
    _flag_shared_stretches(reports if study == "contrast" else [])
    bad = [report for report in reports if report["problems"]]
    # A contrast needs both recordings of a subject. A patient's other windows still count.
    lost = {report["subject"] for report in bad} if study == "contrast" else set()
    kept = [r for r in reports if not r["problems"] and r["subject"] not in lost]

    problems = _mixed_rates(
        kept if skip else readable, "sfreq" if study == "triplets" else "resample"
    )
    if bad and not (skip and kept):
        files_by_problem: dict[str, dict[str, None]] = defaultdict(dict)
        for report in bad:
            for problem in report["problems"]:
                files_by_problem[problem][report["path"]] = None
        problems += [f"{', '.join(files)}: {text}" for text, files in files_by_problem.items()]
        problems[-1] += f"\n    {SKIP_HINT}" if kept else ""
    elif groups:
        sizes = Counter(groups[report["subject"]] for report in kept)
        problems += [
            f"without its bad recordings, the group '{group}' has under two subjects. Repair "
            "them, or leave the group out of `networks.groups`."
            for group in sorted(set(groups.values()))
            if sizes[group] < 2
        ]
    nyquist = min((report["sfreq"] / 2 for report in readable), default=math.inf)
    problems += [
        f"the band {band} ({low:g} to {high:g} Hz) reaches past the Nyquist frequency, "
        f"{nyquist:g} Hz. Leave it out of `networks.bands`."
        for band, (low, high) in (bands or {}).items()
        if high > nyquist
    ]
    if groups and any(len(report["channels"]) < 2 for report in kept):
        problems.append("a graph needs at least two channels. List more in `networks.channels`.")
    if problems:
        raise InputError(problems)
    return kept, bad


def of_kept(records: Iterable[Report], kept: Iterable[Report]) -> list[Report]:
    """The records of the recordings that the check kept."""
    keys = {(row["subject"], row["condition"]) for row in kept}
    return [record for record in records if (record["subject"], record["condition"]) in keys]


def _mixed_rates(reports: Sequence[Report], setting: str) -> list[str]:
    files_by_rate = defaultdict(list)
    for report in reports:
        files_by_rate[f"{report['sfreq']:g}"].append(report["path"])
    if len(files_by_rate) < 2:
        return []
    rates = "; ".join(f"{rate} Hz in {shorten(files)}" for rate, files in files_by_rate.items())
    return [
        f"the recordings have different sampling rates ({rates}), and the measures depend on the "
        f"rate. Set `{setting}: {min(files_by_rate, key=float)}`."
    ]


def _flag_odd_channels(reports: Sequence[Report]) -> None:
    montages = [frozenset(map(channel_key, report["channels"])) for report in reports]
    counts = Counter(montages)
    usual = max(counts, key=lambda montage: (counts[montage], len(montage)), default=frozenset())
    for report, montage in zip(reports, montages, strict=True):
        if montage != usual:
            report["problems"].append(
                "its channels differ from those of most recordings in "
                f"{shorten(sorted(montage ^ usual), 12)}. List the shared ones in `channels`, or "
                "the others in `exclude_channels`."
            )


def _flag_shared_stretches(reports: Sequence[Report]) -> None:
    earlier: dict[tuple[str, str], Report] = {}
    for report in [report for report in reports if not report["problems"]]:
        other = earlier.setdefault((report["subject"], report["path"]), report)
        length = (report["samples"] - 0.5) / report["sfreq"]
        if other is not report and abs(other["start"] - report["start"]) < length:
            report["problems"].append(
                "the segments of the two conditions overlap. Correct `start` or the annotations, "
                "or lower `samples`."
            )
