"""Find the recordings that are copies of each other."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


def identical_sets(digests: Mapping[Key, Sequence[str]]) -> list[list[Key]]:
    """Return each set of two or more recordings with the same digests, in whatever order.

    An empty digest stands for samples that could be equal by chance, and is ignored.
    """
    keys_by_digests = defaultdict(list)
    for key, values in digests.items():
        keys_by_digests[tuple(sorted(filter(None, values)))].append(key)
    return [keys for values, keys in keys_by_digests.items() if values and len(keys) > 1]
