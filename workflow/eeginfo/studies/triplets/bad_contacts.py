"""Leave out of a patient's analysis the contacts that cleaning drops in any of their files."""

from collections.abc import Iterable, Sequence

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.labels import channel_key, list_channels
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment
from eeginfo.studies.triplets.grid import MIN_ELECTRODES


def kept_contacts(channels: Sequence[str], reports: Iterable[Report]) -> list[int]:
    """Return the indices of the planned `channels` that all of a patient's usable files have."""
    usable = [report for report in reports if report.has_usable_epochs]
    dropped = {channel_key(label) for report in usable for label in report.dropped}
    kept = [index for index, name in enumerate(channels) if channel_key(name) not in dropped]
    if usable and len(kept) < MIN_ELECTRODES:
        bad = list_channels(name for name in channels if channel_key(name) in dropped)
        cause = (
            f"subject {usable[0].subject} keeps fewer than {MIN_ELECTRODES} contacts, since "
            f"contact {bad} is bad."
        )
        fix = "Drop the subject in `decisions`, or the files in which the contacts are bad."
        raise InputError(Problem("too_few_contacts", cause, fix))
    return kept


def contact_samples(segment: Segment, channels: Sequence[str]) -> Floats:
    """Return a segment's samples x these channels."""
    if len(channels) == len(segment.channels):
        return segment.x
    keys = list(map(channel_key, segment.channels))
    return segment.x.take([keys.index(channel_key(name)) for name in channels], axis=1)
