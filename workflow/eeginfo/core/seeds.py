"""Random streams that depend on names, never on position or order of use."""

import hashlib
import json

import numpy as np


def random_stream(seed: int, *names: str) -> np.random.Generator:
    """Return a generator that is seeded by the run's seed and by these names."""
    digest = hashlib.sha256(json.dumps([seed, *names]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest, "big"))
