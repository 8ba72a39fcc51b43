"""Describe a recording's channels, and the ICA components of its cleaning."""

import math

from eeginfo.recordings.bad_channel import INTERPOLATED
from eeginfo.recordings.io.labels import channel_key, strip_padding
from eeginfo.recordings.montage.topomap import head_positions
from eeginfo.recordings.report import Report
from eeginfo.report.review.data import Channel, ChannelStatus
from eeginfo.report.review.signals import Signals

MARKED_IN_FILE = "marked bad in the file"


def list_channels(signals: Signals) -> list[Channel]:
    """Return the shown channels, each with what the run did about it and why."""
    selection = signals.selection
    channels = []
    for index, position in zip(signals.shown, _positions(signals), strict=True):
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


def _positions(signals: Signals) -> list[list[float] | None]:
    selection = signals.selection
    names = [selection.names[index] for index in signals.shown]
    directions = selection.positions.topomap_directions[signals.shown].tolist()
    placed = Report("", "", "", channels=names, positions=directions)
    points = head_positions(names, [placed])[["right", "front"]].to_numpy().round(3).tolist()
    return [None if math.isnan(point[0]) else point for point in points]
