"""Tell which of the decisions on one thing holds, and find those that contradict each other."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

from eeginfo.errors import Problem
from eeginfo.recordings.decisions import Decision, DecisionRow
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.montage.names import apply_rename
from eeginfo.recordings.source import Source

# Spans that a page or a spreadsheet has rounded still count as adjacent or nested.
SLACK_SECONDS = 1e-6


def decided_channels(source: Source, action: str, rename: Mapping[str, str]) -> set[str]:
    """Return the keys, after `rename`, of the channels that a source's decisions drop or keep."""
    rows = [decision for decision in source.decisions if decision.kind == "channel"]
    rows.sort(key=lambda decision: bool(decision.path))  # the narrower one comes last, and wins
    actions = {_renamed_key(decision.channel, rename): decision.action for decision in rows}
    return {key for key, decided in actions.items() if decided == action}


def _renamed_key(channel: str, rename: Mapping[str, str]) -> str:
    """Return a channel's key after `rename`. A name that `rename` gives is not renamed again."""
    if channel_key(channel) in map(channel_key, rename.values()):
        return channel_key(channel)
    return channel_key(apply_rename([channel], rename)[0])


def contradictions(rows: Sequence[DecisionRow], rename: Mapping[str, str]) -> list[Problem]:
    """Return a problem for each row that disagrees with an earlier one, if neither is narrower."""
    by_thing = defaultdict(list)
    for row in rows:
        for each in row.decisions:
            channel = _renamed_key(each.channel, rename)
            thing = each.subject, each.path, each.kind, channel, each.component, each.component_map
            by_thing[thing].append((row, each))
    problems = {}
    for same in by_thing.values():
        if len({decision.action for _, decision in same}) == 1:
            continue
        for (earlier_row, earlier), (row, later) in combinations(same, 2):
            if earlier.action == later.action or not _neither_is_narrower(earlier, later):
                continue
            if later.kind == "span":
                what, fix = "a span that overlaps it", "Part them, or put one inside the other."
            else:
                what, fix = f"it as {earlier.channel}", "Delete one of the two rows."
                what = what if earlier.channel != later.channel else "it"
            cause = (
                f"this row {later.action}s {later.scope}, which contradicts {earlier_row.line}: "
                f"that {earlier.action}s {what}."
            )
            problems[row.line] = Problem(f"contradiction: {row.line}", cause, fix, row.place)
    return list(problems.values())


def _neither_is_narrower(first: Decision, second: Decision) -> bool:
    """Tell whether two decisions on one thing meet. Spans do unless they lie apart or nested."""
    if first.onset is None or second.onset is None:
        return True
    first_end, second_end = (
        first.onset + (first.duration or 0),
        second.onset + (second.duration or 0),
    )
    if min(first_end, second_end) - max(first.onset, second.onset) < SLACK_SECONDS:
        return False
    margins = [second.onset - first.onset, first_end - second_end]
    second_is_inside = min(margins) > -SLACK_SECONDS
    first_is_inside = max(margins) < SLACK_SECONDS
    return first_is_inside == second_is_inside
