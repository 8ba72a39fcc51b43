"""Group subjects into jobs."""

import hashlib
from collections.abc import Sequence

from eeginfo.recordings.source import Source


def shard_sources(sources: Sequence[Source], size: int) -> dict[str, list[Source]]:
    """Shards of at most `size` subjects, halved by the bits of a hash of each subject's name.

    A subject's shard does not depend on its place in the sheet, and a new subject changes only
    the shard that it falls in.
    """
    hashes = {
        source.subject: int.from_bytes(hashlib.sha256(source.subject.encode()).digest())
        for source in sources
    }

    def split(members: Sequence[Source], bits: str) -> dict[str, list[Source]]:
        if len({source.subject for source in members}) <= size:
            return {f"shard{bits}": list(members)} if members else {}
        shards: dict[str, list[Source]] = {}
        for bit in (0, 1):
            half = [source for source in members if hashes[source.subject] >> len(bits) & 1 == bit]
            shards |= split(half, f"{bits}{bit}")
        return shards

    return split(sources, "")
