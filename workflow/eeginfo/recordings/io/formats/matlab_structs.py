"""Find the signal among nested MATLAB structs, and the fields that belong to it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeGuard

import numpy as np

from eeginfo.errors import InputError, Problem, shorten, suggestion

Struct = dict[str, Any]

TRIALS_NAME = re.compile(r"trials?|epochs?", re.I)
# FieldTrip and EEGLAB fields with sensor geometry, events, ICA or processing history. Their
# matrices are not the signal, and their labels and rates need not be the signal's.
AUXILIARY_FIELDS = re.compile(
    r"elec|grad|opto|cfg|orig|urchanlocs|chaninfo|(ur)?event|epoch|etc|reject|stats|dipfit|"
    r"sampleinfo|trialinfo|(chan|elec)pos|ica(act|winv|sphere|weights)"
)
# Smaller matrices are taken for positions, events and the like.
MIN_SAMPLES = 50


@dataclass(frozen=True)
class Candidate:
    """A matrix, or a cell array of trials, that may be the signal.

    `scopes` are the enclosing structs, innermost first. An `auxiliary` candidate, such as a matrix
    of ICA weights, is chosen only if `variable` gives its full name.
    """

    name: str
    value: Any
    scopes: list[Struct]
    auxiliary: bool


def candidates_in(
    value: Any, name: str, scopes: list[Struct], auxiliary: bool
) -> Iterator[Candidate]:
    """Yield the possible signals in a value, named as in MATLAB: study(2).data or runs{3}."""
    value, key = unwrap(value), name.rpartition(".")[2]
    if isinstance(value, dict) and (members := _struct_array(value)) and scopes:
        for number, member in enumerate(members, 1):
            yield from candidates_in(member, f"{name}({number})", scopes, auxiliary)
    elif isinstance(value, dict):
        for field, member in value.items():
            path = f"{name}.{field}" if name else field
            is_auxiliary = auxiliary or _is_auxiliary(field, member, value)
            yield from candidates_in(member, path, [value, *scopes], is_auxiliary)
    elif (key == "trial" and is_fieldtrip(scopes[0])) or _is_cell_of_trials(key, value):
        yield Candidate(name, value, scopes, auxiliary)
    elif isinstance(value, list):
        for number, member in enumerate(value, 1):
            yield from candidates_in(member, f"{name}{{{number}}}", scopes, auxiliary)
    elif _is_signal(value):
        yield Candidate(name, value, scopes, auxiliary)


def _is_cell_of_trials(key: str, value: Any) -> bool:
    is_cell = isinstance(value, list) and bool(value)
    return is_cell and bool(TRIALS_NAME.fullmatch(key)) and all(map(_is_signal, value))


def _is_auxiliary(field: str, member: Any, struct: Struct) -> bool:
    """Return whether a field of a struct holds auxiliary data, and not the signal."""
    if {"avg", "label"} <= set(struct):  # an average from FieldTrip
        return field != "avg"
    is_known = is_fieldtrip(struct) or is_eeglab(struct) or isinstance(unwrap(member), dict)
    return is_known and bool(AUXILIARY_FIELDS.fullmatch(field))


def _struct_array(struct: Struct) -> list[Struct]:
    """Split pymatreader's dict of lists back into an array of structs, or return []."""
    lengths = {len(value) if isinstance(value, list) else 0 for value in struct.values()}
    if len(lengths) != 1 or min(lengths) < 2 or len(struct) < 2:
        return []
    if is_fieldtrip(struct) and isinstance(struct["label"][0], str):
        return []  # it has as many trials as channels
    return [dict(zip(struct, row, strict=True)) for row in zip(*struct.values(), strict=True)]


def choose_signal(candidates: list[Candidate], variable: str | None) -> Candidate:
    """Return the one candidate that is the signal, or that `variable` names or contains."""
    matching = [candidate for candidate in candidates if not candidate.auxiliary]
    if variable:
        inside = [candidate for candidate in matching if candidate.name.startswith(f"{variable}.")]
        matching = [candidate for candidate in candidates if candidate.name == variable] or inside
    if len(matching) > 1:
        raise InputError(
            Problem(
                "several_matrices",
                "it holds several matrices "
                f"({shorten([candidate.name for candidate in matching])}).",
                "Name one in the sheet's `variable` column.",
            )
        )
    if not matching and variable:
        names = [candidate.name for candidate in candidates]
        raise InputError(
            Problem(
                "unknown_matrix", f"it has no matrix '{variable}'.", suggestion(variable, names)
            )
        )
    if not matching:
        raise InputError(
            Problem(
                "no_matrix",
                f"it holds no numeric matrix of at least 2 channels and {MIN_SAMPLES} samples.",
                "Save the channels as one matrix.",
            )
        )
    return matching[0]


def nearest_values(
    chosen: Candidate, name: re.Pattern[str], convert: Callable[[Any], Any]
) -> list[Any]:
    """Return the distinct converted values of the matching fields nearest to the signal.

    The search starts in the signal's struct and goes breadth first into its substructs, and then
    repeats in each enclosing struct. It skips substructs that hold a signal of their own.
    """
    for scope in chosen.scopes:
        level = [scope]
        while level:
            fields = [(key, unwrap(value)) for struct in level for key, value in struct.items()]
            converted = (convert(value) for key, value in fields if name.fullmatch(key))
            if values := list(dict.fromkeys(filter(None, converted))):
                return values
            level = [
                struct
                for key, value in fields
                if (struct := as_struct(value)) and not AUXILIARY_FIELDS.fullmatch(key)
                if all(
                    candidate.auxiliary
                    for candidate in candidates_in(struct, "", [], auxiliary=False)
                )
            ]
    return []


def is_fieldtrip(struct: Struct) -> bool:
    return {"trial", "label"} <= set(struct)


def is_eeglab(struct: Struct) -> bool:
    return {"data", "srate"} <= set(struct) and bool({"chanlocs", "pnts"} & set(struct))


def unwrap(value: Any) -> Any:
    """Unwrap cell arrays that have one element."""
    return unwrap(value[0]) if isinstance(value, list) and len(value) == 1 else value


def as_struct(value: Any) -> Struct:
    """Return a struct as it is, a cell array of structs as a dict of lists, and otherwise {}."""
    if isinstance(value, list) and value and all(isinstance(member, dict) for member in value):
        return {key: [member.get(key) for member in value] for key in value[0]}
    return value if isinstance(value, dict) else {}


def is_numeric(value: Any) -> TypeGuard[np.ndarray]:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iufc"


def _is_signal(value: Any) -> bool:
    is_matrix = is_numeric(value) and value.ndim > 1 and min(value.shape) > 1
    return is_matrix and max(value.shape) >= MIN_SAMPLES
