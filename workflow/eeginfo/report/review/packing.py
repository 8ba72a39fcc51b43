"""Store a matrix in a page, rounded and compressed."""

import base64
import zlib
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats

MISSING = -(2**31)


@dataclass(frozen=True)
class Packed:
    """A matrix of whole multiples of `step`, in which `MISSING` stands for NaN.

    `data` holds the differences between successive 32-bit multiples, row after row, in zigzag
    coding (0, -1, 1, -2, … become 0, 1, 2, 3, …). All their lowest bytes come first, then all
    their second bytes, and so on. That is compressed with zlib, and written in base64.
    """

    rows: int
    columns: int
    step: float
    data: str


def pack(matrix: Floats, step: float) -> Packed:
    """Return the matrix rounded to multiples of `step`."""
    multiples = np.rint(matrix / step).clip(MISSING + 1, -MISSING - 1)
    whole = np.where(np.isfinite(matrix), multiples, MISSING).astype("<i4").ravel()
    differences = np.diff(whole, prepend=np.int32(0))
    zigzag = (differences << 1) ^ (differences >> 31)
    # Noise has no repeated strings to search for, and the higher bytes are runs of zeros.
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    data = compressor.compress(zigzag.view(np.uint8).reshape(-1, 4).T.tobytes())
    rows, columns = matrix.shape
    return Packed(rows, columns, step, base64.b64encode(data + compressor.flush()).decode())
