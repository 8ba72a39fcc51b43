"""Spread work over threads, where the caller allows it. Compiled kernels release the GIL."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")


class _ThreadState(threading.local):
    """The pool that this thread may use. A worker has none, so nested work stays serial."""

    pool: ThreadPoolExecutor | None = None
    count = 1


_state = _ThreadState()


@contextmanager
def threads(count: int) -> Iterator[None]:
    """Let `in_threads` and `over_rows` use this many threads inside the block."""
    if count == 1:
        yield
        return
    with ThreadPoolExecutor(count) as pool:
        _state.pool, _state.count = pool, count
        try:
            yield
        finally:
            _state.pool, _state.count = None, 1


def thread_count() -> int:
    return _state.count


def in_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Map `work` over the items, in their order, on the threads that are allowed."""
    return _state.pool.map(work, items) if _state.pool else map(work, items)


def over_rows(work: Callable[..., Any], *arrays: np.ndarray) -> Any:
    """Return `work(*arrays)`, computed on one chunk of rows per thread.

    `work` must treat rows independently, and return one row for each.
    """
    parts = min(_state.count, len(arrays[0]))
    if parts < 2:
        return work(*arrays)
    chunks = zip(*(np.array_split(array, parts) for array in arrays), strict=True)
    return np.concatenate(list(in_threads(lambda chunk: work(*chunk), chunks)))
