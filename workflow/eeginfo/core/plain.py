"""Turn the values of settings into those that a config file would hold, and into its text."""

import json
import math
import re
from collections.abc import KeysView, Mapping, ValuesView
from os import PathLike, fspath
from typing import Any


def as_plain(value: Any) -> Any:
    """Return the value with Python's own numbers, texts, lists and dicts, at every depth.

    NumPy's scalars and arrays, pandas' Series, tuples, ranges and paths are converted. Any other
    object is returned as it is, for validation to report.

    >>> import numpy as np
    >>> as_plain({"span": (np.float32(-0.1), np.array(1)), "orders": np.arange(1, 3)})
    {'span': [-0.1, 1], 'orders': [1, 2]}
    """
    if isinstance(value, Mapping):
        return {_as_key(key): as_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | KeysView | ValuesView):
        return list(map(as_plain, value))
    if isinstance(value, PathLike):
        return fspath(value)
    if isinstance(value, type) or not hasattr(value, "tolist"):
        return value
    dtype = getattr(value, "dtype", None)
    if getattr(dtype, "kind", "") == "f" and getattr(dtype, "itemsize", 8) != 8:
        # The digits that NumPy prints are those that were typed: float32's 0.1 is 0.10000000149.
        value = value.astype(str).astype(float)
    return as_plain(value.tolist())


def _as_key(key: Any) -> Any:
    return key if isinstance(key, tuple) else as_plain(key)


def as_typed(value: Any) -> str:
    """Return a value for a message, as the user would write it in a config.

    >>> as_typed({"span": [None, 0.5], "names": ["Fz", "a, b", "1", True]})
    "{span: [null, 0.5], names: [Fz, 'a, b', '1', true]}"
    """
    import yaml  # the measures' environment lacks it

    value = json.loads(json.dumps(value, default=str, skipkeys=True))  # plain types only
    text = yaml.safe_dump(
        value, default_flow_style=True, allow_unicode=True, width=math.inf, sort_keys=False
    )
    return re.sub(r"(?<![\w'])(-?)\.(nan|inf)\b", r"\1\2", text.removesuffix("...\n").strip())
