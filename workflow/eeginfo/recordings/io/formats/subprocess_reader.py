"""Run a compiled reader in a subprocess, so that a crash becomes an error message."""

import multiprocessing
import os
import re
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from eeginfo.errors import InputError, Problem

Result = TypeVar("Result")

# Forking is preferred, since the child then need not import the libraries again.
START_METHOD = "fork" if "fork" in multiprocessing.get_all_start_methods() else None
# ANT's library only prints these errors to stderr, and then returns wrong samples.
DAMAGE = re.compile(r"checksum error|unknown compression")
STDERR = 2


def run_in_subprocess(reader: Callable[..., Result], *arguments: Any) -> Result:
    """Call the reader in a subprocess, and pass on its result, RuntimeWarnings and errors."""
    with ProcessPoolExecutor(1, multiprocessing.get_context(START_METHOD)) as pool:
        try:
            result, messages = pool.submit(_with_warnings, reader, *arguments).result()
        except BrokenProcessPool as error:
            raise InputError(
                Problem(
                    "reader_crashed",
                    "its reader crashed: the file is damaged, or too large for the memory.",
                    "Copy it again, or export it as EDF, BrainVision or FIF.",
                )
            ) from error
    for message in messages:
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return result


def _with_warnings(reader: Callable[..., Result], *arguments: Any) -> tuple[Result, list[str]]:
    """In the subprocess, return the reader's result and warnings, and check its stderr."""
    with warnings.catch_warnings(record=True) as caught, tempfile.TemporaryFile() as printed:
        warnings.simplefilter("always")
        os.dup2(printed.fileno(), STDERR)
        result = reader(*arguments)
        printed.seek(0)
        if damage := DAMAGE.search(printed.read().decode(errors="replace")):
            raise InputError(
                Problem(
                    "damaged_samples",
                    f"its samples are damaged ({damage[0]}).",
                    "Copy the file again.",
                )
            )
    return result, [
        str(warning.message) for warning in caught if warning.category is RuntimeWarning
    ]
