"""Which stretch of which file to analyse, and how to prepare it."""

import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from eeginfo.errors import InputError
from eeginfo.recordings.cleaning_settings import RELATIVE, Steps
from eeginfo.recordings.trials import Trials

Band = Sequence[float | None]

ALL_WINDOWS = sys.maxsize
MIN_SAMPLES = 50
MICROVOLTS_PER_UNIT = {"v": 1e6, "mv": 1e3, "uv": 1.0, "μv": 1.0, "nv": 1e-3}


@cache
def microvolts_per(unit: str) -> float | None:
    """None for what is no unit of voltage. It may be spelled out, as in microvolts."""
    short = re.sub(r"[ _-]|olts?$", "", unit.casefold())
    for prefix, letter in {"micro": "u", "milli": "m", "nano": "n"}.items():
        short = short.replace(prefix, letter)
    return MICROVOLTS_PER_UNIT.get(short)


@dataclass(frozen=True)
class Source:
    """One row of a sheet. `condition` also tells apart the files of a subject who has several.

    `start` and `stop` are in seconds, counted from the `annotation` if there is one. An annotation
    without a duration lasts until the next of `other_annotations`. `events` is a file of them.
    `code_page` is that of its tables, if they are not Unicode. `opener` gives a recording that
    lies in memory, in place of the file.
    """

    subject: str
    condition: str
    path: str
    start: float
    sfreq: float | None = None
    stop: float | None = None
    annotation: str | None = None
    other_annotations: Sequence[str] = ()
    unit: str | None = None
    variable: str | None = None
    bids: bool = False
    channels: Sequence[str] = ()
    events: str | None = None
    code_page: str | None = None
    opener: Callable[[], Any] | None = None


@dataclass(frozen=True)
class Variant:
    """Filters that follow the passband."""

    passband: Band = (None, None)
    stopband: Sequence[float] | None = None
    normal_transform: bool = False


@dataclass(frozen=True)
class Scrutiny:
    """What to look for, beyond the faults that spoil any analysis.

    `artefacts` looks for blinks and mains that are left in, and takes the spectrum as recorded.
    With `epochs`, several windows lie on a fixed grid, a fault costs only its window, and a subject
    may lose a channel. Amplitudes are judged only `on_scalp`.
    """

    rank: bool = False
    oversampling: bool = False
    refuse_copied_channels: bool = False
    note_unused_windows: bool = False
    artefacts: bool = False
    epochs: bool = False
    on_scalp: bool = True


@dataclass(frozen=True)
class Preparation:
    """`channels` is None for all, and `samples` is None for the longest clean stretch.

    `seconds` replaces `samples`. `samples_setting` is the user's name for either, for messages.
    `core_channels` are those of the chosen ones that the measures of all channels together take.
    With `own_channels`, each subject keeps those that all of their files have.
    With `trials`, a window is a trial's span, and `samples` and `seconds` are not used.
    """

    channels: list[str] | None
    samples: int | None
    passband: Band
    resample: float | None
    variants: dict[str, Variant]
    rename: dict[str, str] = field(default_factory=dict)
    exclude_channels: list[str] = field(default_factory=list)
    channel_type: str | None = None
    reference: str | list[str] | None = None
    notch: float | list[float] | None = None
    filter_order: int = 4
    max_amplitude: float | None = None
    max_windows: int = 1
    scrutiny: Scrutiny = Scrutiny()
    samples_setting: str = "samples"
    seconds: float | None = None
    min_windows: int = 1
    cleaning: Steps | None = None
    core_channels: list[str] | None = None
    own_channels: bool = False
    trials: Trials | None = None

    @property
    def has_epochs(self) -> bool:
        return self.scrutiny.epochs and self.max_windows > 1

    @property
    def judges_amplitudes(self) -> bool:
        is_relative = self.cleaning and self.cleaning.reject == RELATIVE
        return self.scrutiny.on_scalp and not is_relative

    def rate_after(self, recorded_sfreq: float) -> float:
        return float(self.resample or recorded_sfreq)

    def samples_at(self, sfreq: float) -> int | None:
        """An epoch's length at that rate."""
        if not self.seconds:
            return self.samples
        samples = round(self.seconds * sfreq)
        if samples < MIN_SAMPLES:
            raise InputError(
                f"{self.seconds:g} s are {samples} samples at {sfreq:g} Hz, and no measure works "
                f"on fewer than {MIN_SAMPLES}. Raise `{self.samples_setting}`."
            )
        return samples

    def before_filters(self) -> "Preparation":
        """What the fit of a cleaning depends on, so that no other setting has it done again."""
        unfiltered = replace(self, passband=(None, None), variants={}, notch=None, filter_order=4)
        trials = self.trials and Trials(self.trials.span, bridge=self.trials.bridge)
        return replace(unfiltered, min_windows=1, max_amplitude=None, trials=trials)
