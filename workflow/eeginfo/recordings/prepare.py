"""From one file to one checked, filtered segment per variant."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.recordings import defects, filters
from eeginfo.recordings.reader import Recording, read_recording
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.spectrum import is_oversampled

RATE_TOLERANCE = 1e-4
DROPOUT_SECONDS = 0.5
OVERSAMPLED = (
    "oversampled: much of the spectrum below the Nyquist frequency is empty, which inflates ψ and "
    "drives the BIC order toward its cap; downsample with `resample`, to about twice the highest "
    "frequency kept (see figure_spectra)"
)


def prepare(source: Source, preparation: Preparation) -> tuple[list[Segment], dict[str, Any]]:
    """The segments and a report. A bad recording has problems in its report, and no segments."""
    report: dict[str, Any] = {**asdict(source), "problems": [], "notes": []}
    try:
        recording = read_recording(Path(source.path), preparation.channels)
        resampled = preparation.resample not in (None, recording.sfreq)
        sfreq = float(preparation.resample or recording.sfreq)
        report |= {"recorded_sfreq": recording.sfreq, "sfreq": sfreq, "channels": recording.labels}

        x = recording.microvolts[: defects.unpadded_length(recording.microvolts)]
        first = round(source.start * sfreq)
        window = slice(first, first + preparation.samples)
        stored = _checked_window(x, recording, source, window, sfreq)
        rank = defects.stored_rank(stored)
        report["notes"] = _notes(stored, recording, source, preparation, sfreq)

        if resampled:
            x = filters.resample(x, recording.sfreq, sfreq)
        x = filters.pass_band(x, sfreq, preparation.passband)
        segments = []
        for variant, bands in preparation.variants.items():
            filtered = filters.pass_band(x, sfreq, bands.get("passband", [None, None]))
            if "stopband" in bands:
                filtered = filters.stop_band(filtered, sfreq, bands["stopband"])
            if len(filtered) < window.stop:
                raise InputError("the segment ends past the resampled record. Lower `samples`.")
            cut = np.array(filtered[window], order="C")
            notes = [OVERSAMPLED] if is_oversampled(cut, sfreq) else []
            key = source.subject, source.condition, variant
            segments.append(Segment(*key, sfreq, rank, cut, notes))
    except InputError as error:
        return [], report | {"problems": error.problems}
    return segments, report


def _checked_window(
    x: Floats, recording: Recording, source: Source, window: slice, sfreq: float
) -> Floats:
    """The segment as the file holds it, before any filter."""
    problems = []
    if source.sfreq and not math.isclose(source.sfreq, recording.sfreq, rel_tol=RATE_TOLERANCE):
        problems.append(
            f"the sheet gives sfreq {source.sfreq:g} Hz, but the file says {recording.sfreq:g} Hz. "
            "Correct or empty that cell; `resample` is the setting that changes a rate."
        )
    if not len(x):
        raise InputError([*problems, "every channel is flat. Remove this subject from the sheet."])

    finite = np.isfinite(x)
    if not finite.all():
        names = [recording.labels[i] for i in np.flatnonzero(~finite.all(axis=0))]
        problems.append(
            f"channel {', '.join(names)} holds NaN or infinite samples, the first at "
            f"{finite.all(axis=1).argmin() / recording.sfreq:.2f} s, and a filter would spread "
            "them. Crop or repair the record, or leave the channel out of `channels`."
        )

    scale = recording.sfreq / sfreq
    stored = x[round(window.start * scale) : round(window.stop * scale)]
    available = max(0, math.floor(len(x) / scale) - window.start)
    needed = window.stop - window.start
    if available < needed:
        padding = len(recording.microvolts) - len(x)
        problems.append(
            f"the record is too short: it has {available} samples from {source.start:g} s on "
            f"({sfreq:g} Hz{f', after {padding} samples of padding' if padding else ''}), and "
            f"{needed} are needed. Lower `samples` or `start`."
        )
    elif len(stored) <= x.shape[1]:
        problems.append("the segment has no more samples than channels. Raise `samples`.")
    elif flat := [recording.labels[i] for i in np.flatnonzero(np.ptp(stored, axis=0) == 0)]:
        problems.append(
            f"channel {', '.join(flat)} is flat: a dead electrode, or the reference. Leave it out "
            "of `channels`, or remove this subject from the sheet."
        )
    if problems:
        raise InputError(problems)
    return stored


def _notes(
    stored: Floats, recording: Recording, source: Source, preparation: Preparation, sfreq: float
) -> list[str]:
    notes = list(recording.notes)
    passbands = [v["passband"] for v in preparation.variants.values() if "passband" in v]
    notes += [
        f"the upper edge of the passband, {band[1]:g} Hz, is not below the Nyquist frequency "
        f"({sfreq / 2:g} Hz), so only the high-pass was applied"
        for band in [preparation.passband, *passbands]
        if filters.reaches_nyquist(band, sfreq)
    ]
    if sfreq > recording.sfreq * (1 + RATE_TOLERANCE):
        notes.append(
            f"upsampled from {recording.sfreq:g} Hz, which inflates ψ; set `resample` no higher "
            "than the lowest rate"
        )
    notes += [
        f"channel {label} is flat for {DROPOUT_SECONDS:g} s or more in the segment; move `start`"
        for label, channel in zip(recording.labels, stored.T, strict=True)
        if defects.longest_constant_run(channel) >= DROPOUT_SECONDS * recording.sfreq
    ]
    end = source.start + preparation.samples / sfreq
    notes += [
        f"the segment overlaps an annotation '{description}'; move `start`"
        for onset, stop, description in recording.marks
        if onset < end and stop > source.start
    ]
    return list(dict.fromkeys(notes))
