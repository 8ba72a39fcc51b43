"""A table of plain numbers takes a faster way through the reader, with the same result."""

import numpy as np
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.io.formats.delimited import read_delimited

X = np.random.default_rng(0).normal(0, 20, (300, 3))


def write(path, rows, separator=",", newline="\n"):
    lines = [separator.join(row) for row in [["C3", "Cz", "C4"], *rows]]
    path.write_bytes(newline.join([*lines, ""]).encode())
    return path


@pytest.mark.parametrize("separator", [",", ", ", "\t", ";", "|", " ", "   "])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("cell", ["1.5e-3", "nan"])
def test_every_digit_is_read(tmp_path, separator, newline, cell):
    rows, expected = X.astype(str).tolist(), X.copy()
    rows[7][1], expected[7, 1] = cell, float(cell)
    columns = read_delimited(write(tmp_path / "x.txt", rows, separator, newline))
    assert columns.names == ["C3", "Cz", "C4"]
    np.testing.assert_array_equal(columns.data, expected)


@pytest.mark.parametrize(
    ("row", "kind"), [(["1", "2"], "ragged_line"), (["1", "2", "3 # x"], "text_among_numbers")]
)
def test_a_faulty_line_is_named(tmp_path, row, kind):
    rows = X.astype(str).tolist()
    rows[100] = row
    with pytest.raises(InputError, match="line 102") as raised:
        read_delimited(write(tmp_path / "x.csv", rows))
    assert raised.value.details[0].kind == kind
