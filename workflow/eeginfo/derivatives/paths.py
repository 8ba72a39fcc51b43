"""Keep the folders of the user's machine out of the derivative."""

import re
from typing import Any

# From an absolute path's start to its last separator. A folder's name may hold spaces.
FOLDERS = re.compile(r"""(?<![^\s'"(=])(?:[A-Za-z]:|~)?[/\\](?=\S)[^'"]*[/\\]""")


def without_folders(value: Any) -> Any:
    """Cut each absolute path down to its last name, in a text or in nested lists and dicts.

    >>> without_folders({"notes": ["no file '/home/a b/x.npy'", "1 / f in µV/Hz"]})
    {'notes': ["no file 'x.npy'", '1 / f in µV/Hz']}
    """
    if isinstance(value, dict):
        return {key: without_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(without_folders, value))
    return FOLDERS.sub("", value) if isinstance(value, str) else value
