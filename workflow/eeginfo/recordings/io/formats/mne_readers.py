"""Choose the MNE reader for a file, and its arguments.

`mne.io.read_raw` is not used: it lacks some readers, calls others wrongly, and tries compiled
readers on files of other formats, which crashes them.
"""

import importlib.util
import struct
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.companions import CURRY, curry_files
from eeginfo.recordings.io.formats.subprocess_reader import run_in_subprocess

CNT_SETUP_BYTES, CNT_BYTES_PER_CHANNEL = 900, 75
# Past this size the header's pointer to the end of the samples overflows.
CNT_LARGE_FILE = 2e9
CNT_PROBE_SAMPLES = 2000


@dataclass(frozen=True)
class Format:
    """How to read one file format.

    - `reader` is a function, or the name of one in `mne.io`. It needs `package`, if that is given.
    - `compiled` readers can crash, and so run in a subprocess.
    - `axes` is the orientation of the reader's positions, and empty if they are not real positions.
    - `unit` is the unit of the numbers in the file.
    """

    name: str
    reader: str | Callable[[Path], Any]
    package: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    compiled: bool = False
    axes: str = "RAS"
    unit: str = "uV"

    def opener(self) -> Callable[[Path], Any]:
        """Return the reader with its options bound. Raise if its package is not installed."""
        if self.package and not importlib.util.find_spec(self.package):
            raise InputError(
                Problem(
                    f"package_missing: {self.package}",
                    f"{self.name} files need the package {self.package}.",
                    f"Run `pip install {self.package}`, or export the file as EDF, BrainVision or "
                    "FIF.",
                )
            )
        reader = getattr(mne.io, self.reader) if isinstance(self.reader, str) else self.reader
        return partial(reader, **self.options)


def _read_fif(path: Path) -> Any:
    """Read a FIF file as a Raw, or else as Epochs, or else as a list of Evoked."""
    try:
        return mne.io.read_raw_fif(path, allow_maxshield=True)
    except ValueError as error:
        if "No raw data" not in str(error):
            raise
    try:
        return mne.read_epochs(path, proj=False, preload=False)
    except ValueError:
        stored = mne.read_evokeds(path, proj=False, allow_maxshield=True)
    return [evoked for evoked in stored if evoked.kind == "average"]  # and not its standard error


def _read_eeglab(path: Path) -> Any:
    # MATLAB files are read by compiled code; the samples of an .fdt file are not.
    return run_in_subprocess(_read_set, mne.io.read_raw_eeglab, path)


def _read_set(read_raw: Callable[[Path], Any], path: Path) -> Any:
    """Read an EEGLAB .set file as a Raw, or as Epochs if it has several trials."""
    try:
        return read_raw(path)
    except FileNotFoundError as error:
        raise InputError(
            Problem(
                "data_file_missing",
                f"its samples are in {path.with_suffix('.fdt').name}, which is not beside it.",
                "Put that file there.",
            )
        ) from error
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        return mne.read_epochs_eeglab(path)


def _read_neuroscan(path: Path) -> mne.io.BaseRaw:
    """Read a Neuroscan .cnt file, whose header does not say whether samples have 16 or 32 bits."""
    with path.open("rb") as file:
        setup = file.read(CNT_SETUP_BYTES).ljust(CNT_SETUP_BYTES, b"\0")
    # The SETUP header has the channel count at byte 370, the sample count at 864, and at 886 the
    # position of the event table, which follows the samples.
    channels = struct.unpack_from("<H", setup, 370)[0]
    samples = struct.unpack_from("<i", setup, 864)[0]
    first = CNT_SETUP_BYTES + CNT_BYTES_PER_CHANNEL * channels
    size = path.stat().st_size
    if not channels or first >= size:
        raise InputError(
            Problem(
                "no_cnt_header",
                "it has neither a Neuroscan nor an ANT header.",
                "Export the file again.",
            )
        )
    stop = struct.unpack_from("<i", setup, 886)[0] if size < CNT_LARGE_FILE else size
    if not first < stop <= size:
        raise InputError(
            Problem(
                "data_cut_short",
                f"its header claims that the samples end at byte {stop:,}, and the file has "
                f"{size:,}.",
                "Copy or export the file again.",
            )
        )
    width = _cnt_bytes_per_sample(path, channels, first, stop)
    stored = (stop - first) // (width * channels)
    return mne.io.read_raw_cnt(
        path,
        header="new",  # the old one's bad flag is the fifth letter of today's label
        data_format="int16" if width == 2 else "int32",
        recompute_n_samples=size < CNT_LARGE_FILE and not 0 < samples <= stored,
    )


def _cnt_bytes_per_sample(path: Path, channels: int, first: int, stop: int) -> int:
    """Infer the bytes per sample, 2 or 4, from the data between bytes `first` and `stop`.

    In 32-bit data every second 16-bit word is an upper half, which hardly changes. The header's
    sample count is wrong too often to decide by.
    """
    frames = (stop - first) // (4 * channels)
    shape = (frames, channels, 2)
    words = np.memmap(path, "<i2", "r", first, shape)[
        :: max(1, frames // CNT_PROBE_SAMPLES)
    ].astype(float)
    movement = np.abs(np.diff(words, axis=0)).mean(axis=0)
    movement = movement[movement.any(axis=1)]
    lower, upper = np.median(movement, axis=0) if len(movement) else (0, 0)
    if lower > 10 * upper:
        return 4
    if lower < 3 * upper:
        return 2
    raise InputError(
        Problem(
            "unknown_sample_width",
            "it is unknown whether its samples have 16 or 32 bits: the header does not say, and "
            "the values do not show it.",
            "Export the file as EDF or BrainVision.",
        )
    )


ANT = Format("ANT Neuro", "read_raw_ant", "antio", compiled=True)
BCI2000 = Format("BCI2000", "read_raw_bci2k")
BCI2000_STARTS = (b"BCI2000", b"HeaderLen")
FIL = Format("FIL OPM", "read_raw_fil")
FORMATS = {
    **dict.fromkeys([".vhdr", ".ahdr"], Format("BrainVision", "read_raw_brainvision")),
    **dict.fromkeys([".fif", ".fif.gz"], Format("FIF", _read_fif, unit="V")),
    **dict.fromkeys(CURRY, Format("Curry", "read_raw_curry", "curryreader", axes="LPS")),
    **dict.fromkeys([".con", ".sqd"], Format("KIT", "read_raw_kit")),
    **{f".ns{number}": Format("Blackrock", "read_raw_nsx") for number in range(1, 7)},
    ".bin": Format("Artemis", "read_raw_artemis123", options={"add_head_trans": False}),
    # The positions in a Neuroscan header are only a screen layout.
    ".cnt": Format("Neuroscan", _read_neuroscan, axes=""),
    ".data": Format("Nicolet", "read_raw_nicolet", options={"ch_type": "eeg"}),
    ".ds": Format("CTF", "read_raw_ctf"),
    ".eeg": Format("Nihon Kohden", "read_raw_nihon"),
    ".gdf": Format("GDF", "read_raw_gdf"),
    ".lay": Format("Persyst", "read_raw_persyst"),
    ".mefd": Format("MEF3", "read_raw_mef", "pymef", compiled=True),
    ".mff": Format("EGI MFF", "read_raw_egi", "mffpy"),
    ".nedf": Format("Neuroelectrics", "read_raw_nedf"),
    ".nxe": Format("Nexstim", "read_raw_eximia"),
    ".raw": Format("EGI", "read_raw_egi"),
    ".set": Format("EEGLAB", _read_eeglab),
}


def format_of(path: Path, suffix: str, start: bytes) -> Format:
    """Identify the format by its suffix, and by the first bytes where formats share a suffix."""
    if suffix == ".cnt" and start.startswith((b"RIFF", b"RF64")):
        return ANT
    if suffix == ".dat" and start.startswith(BCI2000_STARTS):
        return BCI2000
    if path.name.endswith("_meg.bin"):
        return FIL
    if suffix in CURRY and not has_curry_header(path):
        raise InputError(
            Problem(
                "unknown_dat_file",
                "it is no BCI2000 file, and the header of a Curry file (.dap, .cdt.dpa or "
                ".cdt.dpo) is not beside it.",
                "Put the header there, or export the file as EDF.",
            )
        )
    if suffix == ".eeg" and not start.startswith((b"EEG-", b"QI-", b"DAE-")):
        raise InputError(
            Problem(
                "unknown_eeg_file",
                "it is no Nihon Kohden file.",
                "If it holds the data of a BrainVision recording, list its .vhdr file; otherwise "
                "export it as EDF.",
            )
        )
    header = {".data": ".head", ".bin": ".txt"}.get(suffix)
    if header and not path.with_suffix(header).exists():
        raise InputError(
            Problem(
                "header_missing",
                f"a {suffix} file is read as {FORMATS[suffix].name}, whose header "
                f"{path.with_suffix(header).name} is not beside it.",
                "Put it there, or export as EDF.",
            )
        )
    return FORMATS[suffix]


def has_curry_header(path: Path) -> bool:
    return any(file.suffix in (".dap", ".dpa", ".dpo") for file in curry_files(path))
