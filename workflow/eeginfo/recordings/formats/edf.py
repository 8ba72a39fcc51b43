"""EDF and BDF. MNE reads the samples; sizes, rates and gaps are checked here first."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import mne

from eeginfo.errors import InputError, shorten
from eeginfo.recordings.formats.mne_files import TRUNCATED, from_raw
from eeginfo.recordings.limits import CHANNELS_IN_FILE, check_limit
from eeginfo.recordings.recording import Mark, Recording

BLOCK = 256
# Onset, duration and texts of one time-stamped annotation list.
ANNOTATION = re.compile(rb"([+-]\d+(?:\.\d*)?)(?:\x15([\d.]*))?\x14([^\x00]*)")


@dataclass(frozen=True)
class Header:
    labels: list[str]
    samples_per_record: list[int]
    bytes_per_sample: int
    record_seconds: float
    claimed_records: int
    stored_records: int
    discontinuous: bool


def open_edf(path: Path) -> Recording:
    header = _read_header(path)
    raw = _read_raw(path, header)
    rates = dict(zip(raw.ch_names, _rates(header), strict=True))

    def narrow(labels: list[str]) -> Recording:
        # MNE silently upsamples every channel that it opens to the rate of the fastest.
        _check_one_rate({label: rates[label] for label in labels})
        mixed = len(set(rates.values())) > 1
        narrowed = from_raw(_read_raw(path, header, labels) if mixed else raw)
        if header.claimed_records == -1:
            narrowed.notes.append("the record count is -1, so the file was read as far as it goes")
        elif header.claimed_records > header.stored_records:
            narrowed.notes.append(TRUNCATED)
        elif header.claimed_records < header.stored_records:
            narrowed.notes.append("the file is longer than its header says; all of it was read")
        if header.discontinuous:
            _place_gaps(path, header, narrowed)
        return narrowed

    recording = from_raw(raw)
    recording.narrow = narrow
    return recording


def _read_raw(path: Path, header: Header, labels: list[str] | None = None) -> mne.io.BaseRaw:
    if (header.bytes_per_sample == 3) != (path.suffix.lower() == ".bdf"):
        true_suffix = ".bdf" if header.bytes_per_sample == 3 else ".edf"
        raise InputError(f"its header is that of a {true_suffix} file. Rename it so.")
    try:
        return mne.io.read_raw(path, include=labels)
    except Exception as error:  # MNE raises a bare Exception for annotations that are not UTF-8
        if "invalid byte" not in str(error):
            raise
        return mne.io.read_raw(path, include=labels, encoding="latin1")


def _read_header(path: Path) -> Header:
    size = path.stat().st_size
    with path.open("rb") as file:
        fixed = file.read(BLOCK).replace(b"\0", b" ")
        try:
            count, records, seconds = int(fixed[252:]), int(fixed[236:244]), float(fixed[244:252])
            check_limit(count, CHANNELS_IN_FILE, "channels", "Check that the header is intact.")
            if BLOCK * (count + 1) > size or count < 1:
                raise InputError(
                    f"its header claims {count} channels, which the file's {size:,} bytes cannot "
                    "hold. Copy or export the file again."
                )
            fields = file.read(BLOCK * count).replace(b"\0", b" ")
            samples = [int(fields[216 * count + 8 * i :][:8]) for i in range(count)]
        except ValueError as error:
            raise InputError(
                "cannot be read, since it has no valid EDF header. Export the file again."
            ) from error
    width = 3 if fixed[0] == 0xFF else 2
    if not 0 < seconds < float("inf") or min(samples) < 1:
        raise InputError("its header gives no sampling rate. Export the file again.")
    stored = (size - BLOCK * (count + 1)) // (width * sum(samples))
    if not stored:
        raise InputError(
            f"its header claims {sum(samples):,} samples per data record, and the file does not "
            "hold even one record. Copy or export the file again."
        )
    labels = [fields[16 * i : 16 * i + 16].decode("latin-1").strip() for i in range(count)]
    return Header(labels, samples, width, seconds, records, stored, fixed[195:197] == b"+D")


def _is_annotations(label: str) -> bool:
    return label in ("EDF Annotations", "BDF Annotations")


def _rates(header: Header) -> list[float]:
    signals = zip(header.labels, header.samples_per_record, strict=True)
    return [count / header.record_seconds for label, count in signals if not _is_annotations(label)]


def _check_one_rate(rates: dict[str, float]) -> None:
    labels = defaultdict(list)
    for label, rate in rates.items():
        labels[rate].append(label)
    if len(labels) > 1:
        groups = "; ".join(f"{rate:g} Hz: {shorten(labels[rate], 3)}" for rate in sorted(labels))
        raise InputError(
            f"the channels were recorded at different rates ({groups}). Set `channels` to "
            "channels that share one rate."
        )


def _place_gaps(path: Path, header: Header, recording: Recording) -> None:
    """Each record of an EDF+D file says when it starts. MNE ignores that."""
    sizes = [count * header.bytes_per_sample for count in header.samples_per_record]
    signals = [index for index, label in enumerate(header.labels) if _is_annotations(label)]
    per_record = round(recording.sfreq * header.record_seconds)
    events, origin = [], None
    with path.open("rb") as file:
        for record in range(header.stored_records):
            found = []
            for index in signals:
                file.seek(BLOCK * (len(sizes) + 1) + record * sum(sizes) + sum(sizes[:index]))
                found += ANNOTATION.findall(file.read(sizes[index]))
            if not found:
                raise InputError(
                    f"it is marked EDF+D, but record {record + 1} has no start time, so its gaps "
                    "are unknown. Export it as continuous EDF."
                )
            origin = float(found[0][0]) if origin is None else origin
            first, seconds = record * per_record, float(found[0][0]) - origin
            if abs(seconds - recording.time_of(first)) > 0.5 / recording.sfreq:
                recording.joins.append(first)
                recording.clock.append((first, seconds))
            events += [(float(at) - origin, float(span or 0), texts) for at, span, texts in found]
    if recording.clock:
        recording.marks = [
            Mark(
                recording.sample_at(at),
                recording.sample_at(at + span),
                text.decode(errors="replace"),
            )
            for at, span, texts in events
            for text in filter(None, texts.split(b"\x14"))
        ]
