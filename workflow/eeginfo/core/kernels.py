"""Decorators that compile a function with Numba."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from numba import njit

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def kernel(function: Callable[Arguments, Result], **options: Any) -> Callable[Arguments, Result]:
    """Compile a function that releases the GIL, and divides by zero as NumPy does.

    The machine code is cached beside the source or, in a read-only install, in the user's cache.
    """
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # numba found no folder that it can write to
        return njit(**options)(function)


def summing_kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile a `kernel` whose floating-point sums may be reordered, and so vectorised."""
    return kernel(function, fastmath={"reassoc", "contract", "nsz"})
