"""Read XDF files from Lab Streaming Layer: one stream of samples, and all marker streams."""

import logging
import math
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.core.limits import TEXT_BYTES, check_limit
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.io.channel_types import infer_channel_type
from eeginfo.recordings.io.formats.columns import Columns
from eeginfo.recordings.io.formats.timestamps import CLOCK_TOLERANCE
from eeginfo.recordings.io.formats.timing import fit_timing
from eeginfo.recordings.io.recording import Annotation
from eeginfo.recordings.source import Source, microvolts_per

Stream = dict[str, Any]


def read_xdf(path: Path, source: Source) -> Columns:
    check_limit(path.stat().st_size, TEXT_BYTES, "bytes", "Convert the file to EDF or FIF.")
    streams, damaged = _load(path)
    stream = _choose_stream(
        [stream for stream in streams if len(stream["time_stamps"]) and _rate(stream)],
        source.variable,
    )
    stamps = np.asarray(stream["time_stamps"])
    columns = Columns(stream["time_series"], times=stamps, header_rate=_rate(stream))
    _describe_channels(stream, columns)
    if damaged:
        cause = "part of the file is damaged or cut off, and was passed over"
        columns.notes.append(Notice("damaged", cause))

    timing = fit_timing(stamps)
    if timing and not math.isclose(1 / timing.step, _rate(stream), rel_tol=CLOCK_TOLERANCE):
        if not source.sfreq:
            raise InputError(
                Problem(
                    "stream_rate_disagrees",
                    f"its stream claims {_rate(stream):g} Hz, but the time stamps run at "
                    f"{1 / timing.step:.4g} Hz.",
                    "If they are right, give that rate as `sfreq`.",
                )
            )
        columns.header_rate = None

    marker_streams = [stream for stream in streams if not _rate(stream)]
    for markers in marker_streams:
        for time, values in zip(markers["time_stamps"], markers["time_series"], strict=True):
            if stamps[0] <= time <= stamps[-1]:
                sample = int(np.searchsorted(stamps, time - 0.5 / _rate(stream)))
                columns.annotations.append(Annotation(sample, sample, str(values[0])))
    return columns


def _load(path: Path) -> tuple[list[Stream], bool]:
    """Return the streams, and whether pyxdf logged an error, its only sign of a damaged file."""
    import pyxdf

    logger = logging.getLogger("pyxdf")
    log = BufferingHandler(capacity=1_000_000)
    logger.addHandler(log)
    propagated = logger.propagate
    logger.propagate = False
    try:
        # Smoothing the stamps would hide every gap of less than a second.
        streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    finally:
        logger.removeHandler(log)
        logger.propagate = propagated
    return streams, any(record.levelno >= logging.ERROR for record in log.buffer)


def _field(element: Any, name: str) -> Any:
    """Return an XML child, or "". pyxdf wraps each in a list, and gives None for an empty one."""
    return ((element or {}).get(name) or [None])[0] or ""


def _rate(stream: Stream) -> float:
    """Return a stream's nominal rate in Hz, or 0 for a stream of markers."""
    is_text = _field(stream["info"], "channel_format") == "string"
    return 0.0 if is_text else float(_field(stream["info"], "nominal_srate") or 0)


def _choose_stream(streams: list[Stream], name: str | None) -> Stream:
    """Return the one stream with this name or, without a name, the one stream of type EEG."""
    names = [_field(stream["info"], "name") for stream in streams]
    eeg = [stream for stream in streams if _field(stream["info"], "type").upper() == "EEG"]
    if name:
        matching = [stream for stream in streams if _field(stream["info"], "name") == name]
    else:
        matching = eeg
    if len(matching) != 1:
        raise InputError(
            Problem(
                "stream_not_chosen",
                f"it has {len(matching)} streams {f'called {name}' if name else 'of type EEG'}; "
                f"those with a rate are: {shorten(names, 12) or 'none'}.",
                "Name one in the sheet's `variable` column.",
            )
        )
    return matching[0]


def _describe_channels(stream: Stream, columns: Columns) -> None:
    """Copy channel labels, units and types from the stream's header, if it lists every channel."""
    channels = (_field(_field(stream["info"], "desc"), "channels") or {}).get("channel", [])
    if len(channels) != columns.data.shape[1]:
        return
    columns.names = []
    for index, channel in enumerate(channels):
        label, unit = _field(channel, "label") or str(index + 1), _field(channel, "unit")
        columns.names.append(label)
        if microvolts_per(unit):
            columns.units[index] = unit
        if (stated := _field(channel, "type")) and stated.upper() not in ("EEG", "EXG", "ECOG"):
            inferred = infer_channel_type(stated)
            columns.channel_types[index] = "misc" if inferred == "eeg" else inferred
