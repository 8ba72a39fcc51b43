"""Describe a recording's channels."""

import math

from eeginfo.recordings.bad_channel import INTERPOLATED
from eeginfo.recordings.io.labels import channel_key, strip_padding
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.montage.topomap import head_positions
from eeginfo.recordings.report import Report
from eeginfo.report.review.data import Channel, ChannelStatus
from eeginfo.report.review.signals import Signals

MARKED_IN_FILE = "marked bad in the file"


def list_channels(signals: Signals) -> list[Channel]:
    """Return the shown channels, each with what the run did about it and why."""
    selection = signals.selection
    channels = []
    for index, position in zip(signals.shown, locate(selection, signals.shown), strict=True):
        name = selection.names[index]
        decision = selection.marks.dropped.get(index) or selection.marks.kept.get(index)
        status: ChannelStatus = "good"
        reason = ""
        bad = signals.bad_channels.get(index)
        if bad and signals.analysed:
            status = "interpolated" if bad.status == INTERPOLATED else "dropped"
            reason = bad.reason
        elif bad or index in selection.marks.dropped:
            status, reason = "left out", bad.reason if bad else ""
        elif index not in selection.chosen:
            status, reason = "left out", MARKED_IN_FILE
        channels.append(
            Channel(
                name=strip_padding(name),
                key=channel_key(decision.channel if decision else name),
                status=status,
                reason=decision.reason if decision else reason,
                is_manual=bool(decision),
                position=position,
            )
        )
    return channels


def locate(selection: Selection, indices: list[int]) -> list[list[float] | None]:
    """Return where these channels of the file lie on a map of the head."""
    names = [selection.names[index] for index in indices]
    directions = selection.positions.topomap_directions[indices].tolist()
    placed = Report("", "", "", channels=names, positions=directions)
    points = head_positions(names, [placed])[["right", "front"]].to_numpy().round(3).tolist()
    return [None if math.isnan(point[0]) else point for point in points]
