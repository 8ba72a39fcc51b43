"""Run one measure file on segments. Needs only NumPy, so that it fits any measure's environment."""

import importlib.util
import math
import sys
import traceback
from collections.abc import Callable
from pathlib import Path

import numpy as np

from eeginfo.contrast.measuring.call import Call, Value
from eeginfo.errors import InputError, NotComputable, collected_notes
from eeginfo.recordings.segment import Segment

Compute = Callable[..., float]


def load_compute(path: Path) -> Compute:
    spec = importlib.util.spec_from_file_location(f"eeginfo_measure_{path.stem}", path)
    if spec is None or spec.loader is None:
        raise InputError(f"{path}: this is not a Python file.")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    # Last, so that a measure named like a library does not hide that library.
    sys.path.append(str(path.parent))
    try:
        # Not through the bytecode cache, which misses an edit of equal size within one second.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except ImportError as error:
        raise InputError(
            f"{path}: {error}. Install the package, or name an environment in CONDA_ENV and run "
            "with `--sdm conda`."
        ) from error
    return module.compute


def evaluate(compute: Compute, segment: Segment, call: Call) -> Value:
    number, result = math.nan, None
    with collected_notes() as notes:
        if segment.rank_problem:
            notes.append(segment.rank_problem)
        if not (call.needs_full_rank and segment.rank_problem):
            try:
                result = compute(segment.x, segment.sfreq, **call.arguments)
                number = _as_number(result)
            except NotComputable as reason:
                notes.insert(0, str(reason))
            except Exception as error:  # one recording's failure must not cost the others
                traceback.print_exc()
                notes.insert(0, f"{type(error).__name__}: {error}")
    return Value(
        segment.subject,
        segment.condition,
        segment.variant,
        call.name,
        notes=[" ".join(note.split()) for note in notes + segment.notes],
        value=number,
        exact=None if math.isnan(number) else getattr(result, "exact", True),
        standard_error=getattr(result, "standard_error", math.nan),
    )


def _as_number(result: object) -> float:
    array = np.asarray(result)
    if array.size != 1 or array.dtype.kind not in "biuf":
        raise NotComputable(f"compute returned {type(result).__name__}, not one real number")
    number = float(array.item())
    if not math.isfinite(number):
        raise NotComputable(f"compute returned {number}")
    return number
