"""Say what became of one file's bad channels: as records, as warnings, and for the measures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.bad_channel import DROPPED, INTERPOLATED, MANUAL, BadChannel
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.cleaning.repair import marked_by, weights_without_cleaning
from eeginfo.recordings.decisions import BY_DECISION
from eeginfo.recordings.io.labels import channel_key, strip_padding
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.segment import LostChannel
from eeginfo.recordings.source import Preparation

if TYPE_CHECKING:
    from eeginfo.recordings.cleaning.applying import Signal


def all_marked_problem(selection: Selection) -> Problem:
    """Return the problem of a file that the user dropped channel by channel."""
    reasons = {selection.marks.dropped[index].reason: None for index in selection.chosen}
    cause = "every analysed channel is dropped by decision"
    if given := "; ".join(filter(None, reasons)):
        cause += f": {given.removesuffix('.')}"
    return Problem(BY_DECISION, f"{cause}.")


def list_marked(selection: Selection, indices: Sequence[int]) -> str:
    """List these channels, which decisions drop, with the user's reasons."""
    names, marks = selection.names, selection.marks.dropped
    return shorten([f"{strip_padding(names[i])} ({marked_by(marks[i])})" for i in indices], 8)


def bad_channels(
    selection: Selection, signal: Signal, cleaning: Cleaning | None
) -> tuple[BadChannel, ...]:
    """Return the file's bad channels. `selection` is as it was before any was dropped."""
    shared = cleaning.bad_channels if cleaning else []
    channels = {channel_key(channel.name): channel for channel in (*shared, *signal.bad_channels)}
    for index, decision in selection.marks.dropped.items():
        name = strip_padding(selection.names[index])
        status = INTERPOLATED if signal.file_keys[index] in signal.interpolated_keys else DROPPED
        channels[channel_key(name)] = BadChannel(name, status, decision.reason, MANUAL)
    in_file = set(map(channel_key, selection.names))
    return tuple(channel for key, channel in channels.items() if key in in_file)


def lacking_channels(
    selection: Selection, signal: Signal, preparation: Preparation, cleaning: Cleaning | None
) -> tuple[LostChannel, ...]:
    """Return the chosen channels in which the file may differ from the subject's others.

    Raise if the subject has lost the whole core in all files.
    """

    def is_lost_throughout(index: int) -> bool:
        if cleaning:
            return channel_key(selection.names[index]) in cleaning.lost_throughout
        return not selection.marks.dropped[index].path

    lost = [index for index in selection.chosen if index not in signal.selection.chosen]
    lacking = [index for index in lost if not is_lost_throughout(index)]
    if selection.core and set(selection.core) <= set(lost) - set(lacking):
        cause = "every channel of `core_channels` is bad."
        raise InputError(Problem("core_channels_bad", cause, "Drop this subject in `decisions`."))
    if not cleaning:
        # The other files have lost these, unless they could be interpolated.
        spared = [index for index in selection.marks.spared if index in selection.chosen]
        weights = weights_without_cleaning(selection, preparation, spared)
        lacking += [index for index in spared if index not in weights]
    core = selection.core or selection.chosen
    return tuple(LostChannel(strip_padding(selection.names[i]), i in core) for i in lacking)


def channel_notes(
    selection: Selection, bad: Sequence[BadChannel], cleaning: Cleaning | None
) -> tuple[Notice, ...]:
    """Return the cleaning's warnings, and those on chosen channels bad in this file only."""
    notes = list(cleaning.notes) if cleaning else []
    shared = {channel_key(channel.name) for channel in cleaning.bad_channels} if cleaning else set()
    unsaid = set(map(channel_key, selection.labels)) - shared
    for status in (DROPPED, INTERPOLATED):
        listed = [
            f"{channel.name} ({channel.why})"
            for channel in bad
            if channel.status == status and channel_key(channel.name) in unsaid
        ]
        if listed:
            cause = f"channel {shorten(listed, 8)} is bad, and is {status}"
            notes.append(Notice(f"channel_{status}", cause))
    return tuple(notes)
