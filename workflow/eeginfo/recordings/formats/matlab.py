"""MATLAB files: a plain matrix, or a FieldTrip or EEGLAB structure, however deep it lies."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, shorten, suggestion
from eeginfo.recordings.formats.array_files import as_matrix
from eeginfo.recordings.formats.columns import Columns, samples_first
from eeginfo.recordings.formats.isolation import isolated
from eeginfo.recordings.limits import VALUES, check_limit
from eeginfo.recordings.recording import Mark

Struct = dict[str, Any]

RATE_NAME = re.compile(r"fs|sr|srate|sfreq|fsample|sampl(e|ing)_?(rate|freq(uency)?)", re.I)
LABEL_NAME = re.compile(r"(ch(an(nel)?)?_?)?(labels?|names?)|channels|electrodes|clab", re.I)
TIME_NAME = re.compile(r"t|times?|time_?stamps?", re.I)
TRIALS_NAME = re.compile(r"trials?|epochs?", re.I)
# These describe sensors or the data's past, in an order and at a rate of their own.
ASIDE = re.compile(
    r"elec|grad|opto|cfg|orig|urchanlocs|chaninfo|(ur)?event|epoch|etc|reject|stats|dipfit|"
    r"sampleinfo|trialinfo|(chan|elec)pos|ica(act|winv|sphere|weights)"
)
# Smaller matrices are taken for positions, events and the like.
MIN_SAMPLES = 50
TOO_LARGE = "Convert the file to EDF, FIF or .npy, which are read in part."


@dataclass(frozen=True)
class Candidate:
    """A matrix or a cell of trials, with the structs around it from the inside out."""

    name: str
    value: Any
    scopes: list[Struct]
    aside: bool


def read_mat(path: Path, variable: str | None) -> Columns:
    import pymatreader  # slow to import

    return isolated(_read, pymatreader.read_mat, path, variable)


def _read(load: Callable[[Path], Struct], path: Path, variable: str | None) -> Columns:
    check_limit(_claimed_values(path), VALUES, "values", TOO_LARGE)
    chosen = _choose(list(_candidates(load(path), "", [], aside=False)), variable)
    own, notes = chosen.scopes[0], []

    lists = _nearest(chosen, LABEL_NAME, _as_names)
    shape = np.shape(chosen.value[0] if isinstance(chosen.value, list) else chosen.value)
    lists = [names for names in lists if len(names) in shape] or lists[:1]
    if len(lists) > 1:
        notes.append("several lists could name its channels, so they are numbered; keep one list")
    names = list(lists[0]) if len(lists) == 1 else None

    trials = _trials(chosen, names)
    columns = Columns(np.vstack(trials) if len(trials) > 1 else trials[0], names, notes=notes)
    edges = np.cumsum([0, *map(len, trials)]).tolist()
    columns.joins = edges[1:-1]
    columns.marks = _fieldtrip_marks(own, edges) + _eeglab_marks(own, edges)

    rates = _nearest(chosen, RATE_NAME, _as_positive)
    columns.header_rate = rates[0] if len(rates) == 1 else None
    if len(rates) > 1:
        columns.rate_doubt = f"the file states {' and '.join(f'{rate:g}' for rate in rates)} Hz"
    times = [_single(value) for key, value in own.items() if TIME_NAME.fullmatch(key)]
    if _is_fieldtrip(own) and times and "fsample" not in own:
        # Newer versions keep only the times; the header has the rate before any resampling.
        seconds = times[0][0] if isinstance(times[0], list) else times[0]
        columns.header_rate = round((len(seconds) - 1) / float(np.ptp(seconds)), 6)
    elif times and _is_numeric(times[0]) and times[0].shape == (len(columns.data),):
        columns.times = times[0].astype(float)
    return columns


def _claimed_values(path: Path) -> int:
    import h5py
    from scipy.io import whosmat

    if not h5py.is_hdf5(path):
        return sum(math.prod(shape) for _, shape, _ in whosmat(path))
    sizes = []
    with h5py.File(path, "r") as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0) or 0))
    return sum(sizes)


def _candidates(value: Any, name: str, scopes: list[Struct], aside: bool) -> Iterator[Candidate]:
    """Under their names in MATLAB, such as study(2).data or runs{3}."""
    value, key = _single(value), name.rpartition(".")[2]
    if isinstance(value, dict) and (members := _struct_array(value)) and scopes:
        for number, member in enumerate(members, 1):
            yield from _candidates(member, f"{name}({number})", scopes, aside)
    elif isinstance(value, dict):
        for field, member in value.items():
            path = f"{name}.{field}" if name else field
            is_aside = aside or _is_aside(field, member, value)
            yield from _candidates(member, path, [value, *scopes], is_aside)
    elif (key == "trial" and _is_fieldtrip(scopes[0])) or _is_cell_of_trials(key, value):
        yield Candidate(name, value, scopes, aside)
    elif isinstance(value, list):
        for number, member in enumerate(value, 1):
            yield from _candidates(member, f"{name}{{{number}}}", scopes, aside)
    elif _is_signal(value):
        yield Candidate(name, value, scopes, aside)


def _is_cell_of_trials(key: str, value: Any) -> bool:
    is_cell = isinstance(value, list) and bool(value)
    return is_cell and bool(TRIALS_NAME.fullmatch(key)) and all(map(_is_signal, value))


def _is_aside(field: str, member: Any, struct: Struct) -> bool:
    is_known = _is_fieldtrip(struct) or _is_eeglab(struct) or isinstance(_single(member), dict)
    return is_known and bool(ASIDE.fullmatch(field))


def _struct_array(struct: Struct) -> list[Struct]:
    """pymatreader gives an array of structs as one struct with a list in each field."""
    lengths = {len(value) if isinstance(value, list) else 0 for value in struct.values()}
    if len(lengths) != 1 or min(lengths) < 2 or len(struct) < 2:
        return []
    if _is_fieldtrip(struct) and isinstance(struct["label"][0], str):
        return []  # it has as many trials as channels
    return [dict(zip(struct, row, strict=True)) for row in zip(*struct.values(), strict=True)]


def _choose(candidates: list[Candidate], variable: str | None) -> Candidate:
    fitting = [candidate for candidate in candidates if not candidate.aside]
    if variable:
        inside = [candidate for candidate in fitting if candidate.name.startswith(f"{variable}.")]
        fitting = [candidate for candidate in candidates if candidate.name == variable] or inside
    if len(fitting) > 1:
        raise InputError(
            f"it holds several matrices ({shorten([candidate.name for candidate in fitting])}). "
            "Name one in the sheet's `variable` column."
        )
    if not fitting and variable:
        names = [candidate.name for candidate in candidates]
        raise InputError(f"it has no matrix '{variable}'. {suggestion(variable, names)}")
    if not fitting:
        raise InputError(
            f"it holds no numeric matrix of at least 2 channels and {MIN_SAMPLES} samples. Save "
            "the channels as one matrix."
        )
    return fitting[0]


def _nearest(chosen: Candidate, name: re.Pattern[str], convert: Callable[[Any], Any]) -> list[Any]:
    """The distinct values of such fields that lie nearest to the matrix.

    Beside it comes first, then ever deeper in the structs beside it, then the same further out.
    A struct with a matrix of its own describes that one.
    """
    for scope in chosen.scopes:
        level = [scope]
        while level:
            fields = [(key, _single(value)) for struct in level for key, value in struct.items()]
            found = (convert(value) for key, value in fields if name.fullmatch(key))
            if values := list(dict.fromkeys(filter(None, found))):
                return values
            level = [
                struct
                for key, value in fields
                if (struct := _as_struct(value)) and not ASIDE.fullmatch(key)
                if all(other.aside for other in _candidates(struct, "", [], aside=False))
            ]
    return []


def _trials(chosen: Candidate, names: list[str] | None) -> list[Floats]:
    """Each as samples x channels."""
    value, own = chosen.value, chosen.scopes[0]
    if _is_eeglab(own) and np.ndim(value) == 3:
        return list(value.transpose(2, 1, 0))
    if _is_fieldtrip(own) and chosen.name.endswith("trial"):
        stack = value if isinstance(value, list) or np.ndim(value) == 3 else [value]
        trials = [np.atleast_2d(trial).T for trial in stack]
        if all(names and trial.shape[1] == len(names) for trial in trials):
            return trials
    parts = value if isinstance(value, list) else [value]
    trials = [samples_first(as_matrix(part, f"'{chosen.name}'"), names) for part in parts]
    if len({trial.shape[1] for trial in trials}) > 1:
        raise InputError(f"the trials in '{chosen.name}' differ in their number of channels.")
    return trials


def _fieldtrip_marks(struct: Struct, edges: list[int]) -> list[Mark]:
    """Each trial is annotated with the first column of `trialinfo`."""
    info, count = struct.get("trialinfo"), len(edges) - 1
    if not _is_numeric(info) or not info.size or info.size % count:
        return []
    codes = info.reshape(count, -1)[:, 0]
    return [Mark(edges[n], edges[n + 1], f"{code:.10g}") for n, code in enumerate(codes)]


def _eeglab_marks(struct: Struct, edges: list[int]) -> list[Mark]:
    events = _as_struct(struct.get("event"))
    if not {"type", "latency"} <= set(events):
        return []
    kinds, latencies = (_as_list(events[key]) for key in ("type", "latency"))
    durations = _as_list(events.get("duration", [0] * len(kinds)))
    marks = []
    for kind, latency, duration in zip(kinds, latencies, durations, strict=True):
        if _as_positive(latency):
            # Latencies count from 1, and a cut lies halfway between two samples.
            first = math.floor(latency - 0.5)
            stop = min(first + round(_as_positive(duration) or 0), edges[-1])
            marks.append(Mark(first, stop, kind if isinstance(kind, str) else f"{kind:.10g}"))
    return marks


def _is_fieldtrip(struct: Struct) -> bool:
    return {"trial", "label"} <= set(struct)


def _is_eeglab(struct: Struct) -> bool:
    return {"data", "srate"} <= set(struct) and bool({"chanlocs", "pnts"} & set(struct))


def _single(value: Any) -> Any:
    """A cell with one member is that member."""
    return _single(value[0]) if isinstance(value, list) and len(value) == 1 else value


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | np.ndarray) else [value]


def _as_struct(value: Any) -> Struct:
    """A cell of like structs is taken as an array of structs."""
    if isinstance(value, list) and value and all(isinstance(member, dict) for member in value):
        return {key: [member.get(key) for member in value] for key in value[0]}
    return value if isinstance(value, dict) else {}


def _is_numeric(value: Any) -> TypeGuard[np.ndarray]:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iufc"


def _is_signal(value: Any) -> bool:
    is_matrix = _is_numeric(value) and value.ndim > 1 and min(value.shape) > 1
    return is_matrix and max(value.shape) >= MIN_SAMPLES


def _as_positive(value: Any) -> float | None:
    """One positive number, which a header may repeat for each channel."""
    numbers = _as_list(np.ravel(value) if _is_numeric(value) else value)
    if numbers and all(isinstance(n, Real) and n == numbers[0] for n in numbers):
        return float(numbers[0]) if 0 < numbers[0] < math.inf else None
    return None


def _as_names(value: Any) -> tuple[str, ...] | None:
    """A list that is mostly repeats labels trials or samples, not channels."""
    names = _as_list(value)
    if len(names) < 2 or not all(isinstance(name, str) for name in names):
        return None
    return tuple(name.strip() for name in names) if len(set(names)) > len(names) / 2 else None
