"""Find the rows of `decisions` whose channel, span or component no opened file has."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from eeginfo.errors import Problem
from eeginfo.recordings.decisions import Decision, DecisionRow, with_lines
from eeginfo.recordings.io.labels import channel_key, list_channels
from eeginfo.recordings.report import Report

MAX_CHANNELS_NAMED = 12


def unmatched_problems(
    studies: Iterable[tuple[Sequence[DecisionRow], Sequence[Report]]],
) -> list[Problem]:
    """Return a problem for each row that some file lacks and none has, in any of the studies.

    Each study gives its `decisions_to_match` and its reports. A file that was not opened, such as
    a dropped one, counts for neither.
    """
    matched = set()
    faults: dict[tuple[str, str], tuple[DecisionRow, Problem]] = {}
    for rows, reports in studies:
        opened = defaultdict(list)
        for report in reports:
            if report.channels or report.unmatched:
                opened[report.subject, ""].append(report)
                opened[report.subject, report.path].append(report)
        for row in rows:
            for decision in row.decisions:
                files = opened[decision.subject, decision.path]
                if any(decision not in file.unmatched for file in files):
                    matched.add(row.key)
                elif files and row.key not in faults:
                    faults[row.key] = row, _problem(decision, files)
    return with_lines(
        (row.sheet, row.line, problem)
        for key, (row, problem) in faults.items()
        if key not in matched
    )


def _problem(decision: Decision, files: Sequence[Report]) -> Problem:
    if decision.kind == "span":
        cause = f"{decision.scope} lies outside the file's {files[0].seconds:g} s of signal."
        return Problem(f"unmatched: {decision.scope}", cause, "Count from the file's start.")
    if decision.component_map:
        cause = (
            f"{decision.scope} was marked in another ICA than the present one, in which no "
            "component plainly has its map."
        )
        fix = "Delete the row, and mark the component again in the review."
        return Problem(f"unmatched: {decision.scope}", cause, fix)
    if decision.kind == "component":
        fix = "Components count from 0, as the review shows them."
        return Problem(f"unmatched: {decision.scope}", f"there is no {decision.scope}.", fix)
    names = {channel_key(name): name for file in files for name in file.channels + file.dropped}
    if close := get_close_matches(channel_key(decision.channel), names, n=1):
        fix = f"Did you mean '{list_channels([names[close[0]]])}'?"
    else:
        listed = list_channels(names.values(), MAX_CHANNELS_NAMED)
        fix = f"A row names one channel. Those analysed are {listed}."
    return Problem(f"unmatched: {decision.channel}", f"there is no {decision.scope}.", fix)
