"""What `prepare` and the derivative leave in an Info for `compute`, and what edits make of it."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from eeginfo.core.records import from_mapping
from eeginfo.errors import shorten
from eeginfo.recordings.segment import ChannelRank, LostChannel, Segment
from eeginfo.recordings.trials import Timing, first_sample_from

DESCRIPTION_PREFIX = "Prepared by eeginfo: "
# `prepare` numbers its channels from here in their field `logno`, far above any amplifier's own
# numbers. MNE keeps that field when it renames, reorders, anonymizes and saves.
FIRST_CHANNEL_NUMBER = 7_000_000
# FIFF's coil type of a bipolar channel, to which MNE gives the other fields of its anode.
BIPOLAR_COIL = 5
RECORD_LOST = (
    'these data come from `prepare`, but its record in info["description"] was overwritten, as '
    "`anonymize` does. So their core channels, stopbands and trial windows are lost, and they are "
    "measured like any other data. Keep the description's text, and put it back after the edit."
)


@dataclass(frozen=True)
class Run:
    """What the epochs of a derivative record about the run that wrote them.

    Attributes:
        sfreq: The sampling rate, of which FIF keeps only 32 bits.
        channel_types: Those of the analysed channels, which need not be brain channels.
        arguments: The run's `combine`, `seed` and `parameters`, as `compute` takes them.
    """

    sfreq: float
    channel_types: list[str]
    arguments: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Prepared:
    """The record that `prepare` leaves in `epochs.info["description"]`, for `compute` to read.

    It holds what MNE's Info has no field for: the core channels, filters, rank and trial timing.
    `dependence` is that of the `core`, or of all `channels` if there is none. `stop` is the end of
    the trials' span, which epochs saved by release 3 lack. Only a derivative has a `run`.
    `lacking` is as in a `Segment`.
    """

    channels: list[str]
    core: list[str]
    passband: list[float | None]
    stopbands: list[list[float]]
    filter_order: int
    dependence: ChannelRank
    timing: Timing | None
    stop: float | None = None
    run: Run | None = None
    lacking: list[LostChannel] = field(default_factory=list)

    @classmethod
    def from_segments(cls, segments: Sequence[Segment], run: Run | None = None) -> "Prepared":
        """Return the record of one variant's epochs, with the highest rank of any."""
        first = segments[0]
        return cls(
            first.channels,
            [first.channels[index] for index in first.core],
            first.passband,
            first.stopbands,
            first.filter_order,
            max(segments, key=lambda segment: segment.dependence.rank).dependence,
            first.timing,
            first.timing.first + len(first.x) / first.sfreq if first.timing else None,
            run,
            first.lacking,
        )

    @property
    def description(self) -> str:
        return DESCRIPTION_PREFIX + json.dumps(self, default=vars)

    @classmethod
    def from_info(cls, info: Any) -> "Prepared | None":
        """Return the record, or None if there is none. The user may have written around it."""
        _, found, text = (info["description"] or "").partition(DESCRIPTION_PREFIX)
        if found:
            with suppress(ValueError, TypeError, AttributeError):
                return from_mapping(cls, json.JSONDecoder().raw_decode(text)[0])
        return None

    def present_names(self, info: Any, good: list[str]) -> dict[str, str]:
        """Map each prepared channel that is among the `good` ones to the name that it has now."""
        usable, names = set(good), {}
        for channel in info["chs"]:
            name, index = channel["ch_name"], channel["logno"] - FIRST_CHANNEL_NUMBER
            is_numbered = 0 <= index < len(self.channels) and channel["coil_type"] != BIPOLAR_COIL
            original = self.channels[index] if is_numbered else name
            if name in usable and (original not in names or original == name):
                names[original] = name
        return names

    def has_core(self, info: Any, good: list[str]) -> bool:
        """Return whether the channels that `dependence` is about are all there, and no others."""
        names = set(self.present_names(info, good))
        return set(self.core) <= names if self.core else names == set(self.channels)

    def channel_fields(self, info: Any, good: list[str]) -> dict[str, Any]:
        """Return a segment's `core`, `dependence` and `lacking`, as they hold for `good`."""
        names = self.present_names(info, good)
        core = [good.index(names[name]) for name in self.core if name in names]
        rank = self.dependence if self.has_core(info, good) else ChannelRank(len(core or good))
        return {"core": core, "dependence": rank, "lacking": self.lacking}

    def lost_core(self, info: Any, good: list[str]) -> list[str]:
        """Return a warning if a core channel has been dropped, marked bad or given another type."""
        names = self.present_names(info, good)
        lost = [name for name in self.core if name not in names]
        if not lost:
            return []
        left = [names[name] for name in self.core if name in names]
        taken = f"the rest of the core ({shorten(left, 8)})" if left else "all channels"
        return [
            f"these core channels from `prepare` are no longer among the good brain channels: "
            f"{shorten(lost, 8)}. Multichannel measures take {taken}, so their values cannot be "
            "compared with those of the whole core. Interpolate bad channels, or prepare again "
            "with other `core_channels`."
        ]

    def changed_times(self, first: float, stop: float, sfreq: float) -> list[str]:
        """Return a warning if trials from `first` to `stop` were shifted, or cut into a window."""
        if not self.timing:
            return []
        # Resampling and decimating move either end by less than a sample.
        end = stop if self.stop is None else self.stop
        if min(first - self.timing.first, end - stop) * sfreq < -0.999:
            return [
                f"the trials' times have been shifted since `prepare`, and start at {first:.4g} s "
                f"in place of {self.timing.first:.4g} s. The baseline and the response are read "
                "from the shifted times. Pass `trials` to state them."
            ]
        texts = []
        for name in ("baseline", "response"):
            low, high = getattr(self.timing, name)
            starts_late = first_sample_from(max(low, self.timing.first) - first, sfreq) < 0
            if starts_late or first_sample_from(min(high, end) - stop, sfreq) > 0:
                texts.append(
                    f"the trials span {first:.4g} to {stop:.4g} s, which cuts off part of the "
                    f"{name} from `prepare`, {low:g} to {high:g} s. Pass `trials` to state another."
                )
        return texts


def number_channels(info: Any) -> None:
    for number, channel in enumerate(info["chs"], start=FIRST_CHANNEL_NUMBER):
        channel["logno"] = number


def was_prepared(info: Any) -> bool:
    """Return whether the data came from `prepare`, whatever has become of their record."""
    is_numbered = any(channel["logno"] >= FIRST_CHANNEL_NUMBER for channel in info["chs"])
    return is_numbered or DESCRIPTION_PREFIX in (info["description"] or "")
