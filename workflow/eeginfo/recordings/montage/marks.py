"""Match the rows of `decisions` that name a channel to a file's channels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from eeginfo.errors import InputError, Problem
from eeginfo.recordings.decisions import DROP, Decision
from eeginfo.recordings.io.channel_types import eeg_site_names
from eeginfo.recordings.io.labels import channel_key, strip_padding
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.montage.names import apply_rename, match_channels


@dataclass(frozen=True)
class ChannelMarks:
    """The decisions that hold for a file's channels, by the channel's index.

    `unmatched` are the rows that name a channel that the file lacks. `spared` are the channels
    that a row drops for the subject, and a narrower one keeps in this file.
    """

    dropped: dict[int, Decision] = field(default_factory=dict)
    kept: dict[int, Decision] = field(default_factory=dict)
    unmatched: list[Decision] = field(default_factory=list)
    spared: list[int] = field(default_factory=list)


def match_marks(
    decisions: Sequence[Decision],
    recording: Recording,
    names: Sequence[str],
    rename: Mapping[str, str],
) -> ChannelMarks:
    """Find the channel of each decision. A row with a path overrules one for the whole subject.

    A row may give a channel's name in the analysis (`names`), its label in the file, or its site.
    """
    rows = [decision for decision in decisions if decision.kind == "channel"]
    if not rows:
        return ChannelMarks()
    renamed = apply_rename(recording.labels, rename)
    spellings = [names, renamed, recording.labels, eeg_site_names(renamed, recording.channel_types)]
    found = {row: _find_channel(row.channel, spellings) for row in rows}
    winners: dict[int, Decision] = {}
    for row in sorted(rows, key=lambda row: bool(row.path)):
        if (index := found[row]) is None:
            continue
        rival = winners.get(index, row)
        if rival.path == row.path and rival.action != row.action:
            cause = (
                f"`decisions` both drops and keeps channel {strip_padding(names[index])}, as "
                f"{rival.channel} and {row.channel}."
            )
            raise InputError(Problem("decisions_contradict", cause, "Delete one of the rows."))
        winners[index] = row
    kept = {index: row for index, row in sorted(winners.items()) if row.action != DROP}
    ever_dropped = {found[row] for row in rows if row.action == DROP}
    return ChannelMarks(
        dropped={index: row for index, row in sorted(winners.items()) if row.action == DROP},
        kept=kept,
        unmatched=[row for row in rows if found[row] is None],
        spared=[index for index in kept if index in ever_dropped],
    )


def _find_channel(name: str, spellings: Sequence[Sequence[str]]) -> int | None:
    """Return the channel's index in the first list of labels that has the name."""
    for labels in spellings:
        if channel_key(name) in map(channel_key, labels):
            return labels.index(match_channels([name], labels)[0])
    return None
