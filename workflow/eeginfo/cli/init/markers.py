"""Word the events that the files hold, and name the conditions that they give."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence

from eeginfo.core.names import name_key
from eeginfo.errors import shorten
from eeginfo.recordings.events.counts import Proposal
from eeginfo.recordings.events.matching import MAX_LISTED


def list_events(proposal: Proposal) -> str:
    """List every name with its count, first the proposed ones and then those set aside."""
    counts, text = proposal.counts, ""
    for reason in dict.fromkeys(["", *proposal.set_aside.values()]):
        names = [
            name for name, _ in counts.most_common() if proposal.set_aside.get(name, "") == reason
        ]
        if listed := shorten([f"'{name}' ({counts[name]:,})" for name in names], MAX_LISTED):
            text += f" Set aside {reason}: {listed}." if reason else f" Events: {listed}."
    return text


def ask_for_events(doubt: str, names: Sequence[str]) -> str:
    return (
        f"Which events should be compared? That is not guessed, since {doubt}. Name them, as in "
        f"--events {shlex.join(names[-2:])}, or ignore them with --continuous."
    )


def condition_names(codes: Sequence[str]) -> dict[str, str]:
    """Return a plain name for each code, numbered where a sheet would take two for one."""
    names: dict[str, str] = {}
    used: Counter[str] = Counter()
    for code in sorted(codes):
        name = re.sub(r"^(Stimulus|Comment)/|(?<=S) +|(?<=\d)\.0$", "", code).replace("/", "_")
        name = " ".join(name.split()) or "event"
        used[key := name_key(name)] += 1
        names[code] = name if used[key] == 1 else f"{name}_({used[key]})"
    return names
