"""The header of an EDF or BDF file, checked against the file."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from eeginfo.core.limits import CHANNELS_IN_FILE, check_limit
from eeginfo.errors import InputError, Problem

BLOCK = 256
# Label, transducer, unit, physical and digital range, filters, samples per record.
FIELD_BYTES = [16, 80, 8, 8, 8, 8, 8, 80, 8]


@dataclass(frozen=True)
class Signal:
    """`place` is where its bytes lie in each record."""

    label: str
    unit: bytes
    physical: tuple[float, float]
    digital: tuple[float, float]
    prefiltering: str
    samples_per_record: int
    place: slice

    @property
    def is_annotations(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True)
class Header:
    path: Path
    signals: list[Signal]
    bytes_per_sample: int
    record_seconds: float
    claimed_records: int
    stored_records: int
    discontinuous: bool

    def records(self) -> NDArray[np.uint8]:
        """Records x bytes. Only what is used of them is read."""
        shape = (self.stored_records, self.signals[-1].place.stop)
        return np.asarray(np.memmap(self.path, np.uint8, "r", _size(len(self.signals)), shape))


def read_header(path: Path) -> Header:
    size = path.stat().st_size
    with path.open("rb") as file:
        fixed = file.read(BLOCK)
        width = 3 if fixed[:1] == b"\xff" else 2
        try:
            count, records = int(_number(fixed[252:])), int(_number(fixed[236:244]))
            seconds = _number(fixed[244:252])
            check_limit(count, CHANNELS_IN_FILE, "channels", "Check that the header is intact.")
            if _size(count) > size or count < 1:
                raise InputError(
                    Problem(
                        "bad_channel_count",
                        f"its header claims {count} channels, which the file's {size:,} bytes "
                        "cannot hold.",
                        "Copy or export the file again.",
                    )
                )
            signals = _signals([[file.read(n) for _ in range(count)] for n in FIELD_BYTES], width)
            stated_size = _number(fixed[184:192])
        except (ValueError, OverflowError) as error:
            raise InputError(
                Problem(
                    "no_edf_header",
                    "cannot be read, since it has no valid EDF header.",
                    "Export the file again.",
                )
            ) from error
    record_bytes = signals[-1].place.stop
    if not record_bytes or min(signal.samples_per_record for signal in signals) < 0:
        raise InputError(
            Problem(
                "no_rate_in_header", "its header gives no sampling rate.", "Export the file again."
            )
        )
    if stated_size != _size(count):
        raise InputError(
            Problem(
                "bad_header_size",
                f"its header claims {stated_size:g} bytes, and its {count} signals need "
                f"{_size(count)}, so the start of the samples is unknown.",
                "Export the file again.",
            )
        )
    stored = (size - _size(count)) // record_bytes
    if not stored:
        raise InputError(
            Problem(
                "no_whole_record",
                f"its header claims {record_bytes // width:,} samples per data record, and the "
                "file does not hold even one record.",
                "Copy or export the file again.",
            )
        )
    return Header(path, signals, width, seconds, records, stored, fixed[195:197] == b"+D")


def start_time(path: Path) -> str:
    """As hh.mm.ss. Empty for midnight, which programs write where they have no time."""
    with path.open("rb") as file:
        parts = re.findall(r"\d+", file.read(BLOCK)[176:184].decode("latin-1"))
    return ".".join(part.zfill(2) for part in parts) if any(map(int, parts)) else ""


def start_date(path: Path) -> datetime | None:
    with path.open("rb") as file:
        parts = re.findall(r"\d\d?", file.read(BLOCK)[168:184].decode("latin-1"))
    try:
        day, month, year, hour, minute, second = map(int, parts)
        # EDF's two digits run from 1985.
        return datetime(1985 + (year - 85) % 100, month, day, hour, minute, second, tzinfo=UTC)
    except ValueError:
        return None


def _size(signals: int) -> int:
    return BLOCK * (signals + 1)


def _signals(fields: list[list[bytes]], width: int) -> list[Signal]:
    signals, first = [], 0
    for label, _, unit, low, high, digital_low, digital_high, filters, count in zip(
        *fields, strict=True
    ):
        samples = int(_number(count))
        signals.append(
            Signal(
                label.replace(b"\0", b" ").strip().decode("latin-1"),
                unit.replace(b"\0", b" ").strip(),
                (_limit(low), _limit(high)),
                (_limit(digital_low), _limit(digital_high)),
                filters.decode("latin-1"),
                samples,
                slice(first, first + samples * width),
            )
        )
        first += samples * width
    return signals


def _number(field: bytes) -> float:
    return float(field.partition(b"\0")[0].replace(b",", b"."))


def _limit(field: bytes) -> float:
    """A faulty range matters only if its channel is chosen."""
    try:
        return _number(field)
    except ValueError:
        return math.nan
