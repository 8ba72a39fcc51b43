"""Status signals, long tables and unread formats are told from EEG, and named as what they are."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.io.unread_formats import unread_format
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation, Source

X = np.random.default_rng(0).normal(0, 20, (300, 3)).round(2)
NAMES = ["C3", "Cz", "C4"]


def opened(path, channels=None, **cells):
    source = Source("", "", str(path), 0, **cells)
    return open_selection(source, Preparation(channels, None, (None, None), None, {}))


def samples(selection):
    return selection.read_channels(range(3), 0, selection.recording.length)


def problem(path, **cells):
    with pytest.raises(InputError) as caught:
        opened(path, **cells)
    return caught.value.details[0]


def write_edf(path, signals, seconds=4):
    """Write signals of zeros, each given by its label, unit and rate."""
    labels, units, rates = zip(*signals, strict=True)
    n = len(labels)
    fields = [("0", 168), ("01.01.0000.00.00", 16), (256 * (n + 1), 52), (seconds, 8), (1, 8)]
    ranges = [([limit] * n, 8) for limit in (-100, 100, -32768, 32767)]
    blank = [""] * n
    parts = [([n], 4), (labels, 16), (blank, 80), (units, 8), *ranges, (blank, 80), (rates, 8)]
    fields += [(value, width) for values, width in [*parts, (blank, 32)] for value in values]
    header = "".join(str(value).ljust(width) for value, width in fields)
    path.write_bytes(header.encode() + bytes(2 * sum(rates) * seconds))
    return path


@pytest.mark.parametrize(
    ("unit", "other"),
    [
        ("uV", ("Stage", "", 1)),
        ("uV", ("Noise", "uV", 1)),
        ("uV", ("Belt", "mV", 32)),
        ("uV", ("Wear", "a.u.", 64)),
        ("uV", ("Voice", "", 1000)),
        ("", ("Stage", "", 1)),
        ("", ("EMG", "uV", 512)),
    ],
)
def test_unit_and_rate_tell_the_eeg_of_an_edf_from_its_other_signals(tmp_path, unit, other):
    selection = opened(write_edf(tmp_path / "a.edf", [other, ("Left", unit, 128)]))
    assert (selection.labels, selection.recording.sfreq) == (["Left"], 128)
    assert selection.left_out[0].startswith(other[0])
    assert opened(tmp_path / "a.edf", [other[0]]).recording.sfreq == other[2]


@pytest.mark.parametrize("other", [("Right", "uV", 256), ("Cz", "", 256)])
def test_eeg_at_two_rates_is_still_the_users_choice(tmp_path, other):
    path = write_edf(tmp_path / "a.edf", [other, ("Left", "uV", 128)])
    assert problem(path).kind == "channel_rates_differ"


@pytest.mark.parametrize("signals", [[("A", "uV", 128), ("B", "", 128)], [("A", "uV", 32)]])
def test_signals_of_one_rate_are_all_taken(tmp_path, signals):
    assert len(opened(write_edf(tmp_path / "a.edf", signals)).chosen) == len(signals)


@pytest.mark.parametrize("interleaved", [False, True])
@pytest.mark.parametrize(
    ("names", "column"),
    [
        (NAMES, None),
        (["Ch1", "Ch2", "Ch3"], None),
        (NAMES, "where"),
        (["left", "middle", "right"], "sensor position"),
        ([1, 2, 3], "channel"),
    ],
)
def test_a_long_table_is_refused_as_such(tmp_path, names, column, interleaved):
    table = pd.DataFrame(X, columns=names).reset_index().melt("index", var_name=column or "x")
    if interleaved:
        table = table.sort_values("index", kind="stable")
    for rows in (table, table[:-200]):
        rows.to_csv(tmp_path / "a.csv", index=False, header=bool(column))
        assert problem(tmp_path / "a.csv", sfreq=100).kind == "long_table"


@pytest.mark.parametrize("labels", [["open", "closed"], ["C1", "C2"], ["N1", "N2"], ["C", "T"]])
def test_a_column_of_conditions_makes_no_long_table(tmp_path, labels):
    table = pd.DataFrame({"Cz": X[:, 0], "state": np.repeat(labels, len(X) // 2)})
    table.to_csv(tmp_path / "a.csv", index=False)
    assert opened(tmp_path / "a.csv", sfreq=100).labels == ["Cz"]


@pytest.mark.parametrize(
    ("separator", "end"), [(" ", ",,,"), (" ", ","), (" ", ";;"), ("\t", ",,"), (",", ";;;")]
)
def test_a_spreadsheets_empty_cells_after_each_line_are_ignored(tmp_path, separator, end):
    lines = [separator.join(map(str, row)) + end for row in [NAMES, [], *X]]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    selection = opened(tmp_path / "a.csv", sfreq=100)
    assert selection.names == NAMES
    np.testing.assert_array_equal(samples(selection), X)


@pytest.mark.parametrize(
    ("cell", "has_thousands"), [("1,2345", False), ("lost, again", False), ("1,234.5", True)]
)
def test_thousands_separators_are_blamed_only_where_a_cell_shows_one(tmp_path, cell, has_thousands):
    table = pd.DataFrame(X, columns=NAMES, dtype=object)
    table.iloc[20, 1] = cell
    table.to_csv(tmp_path / "a.tsv", sep="\t", index=False)
    text = str(problem(tmp_path / "a.tsv", sfreq=100))
    assert "line 22" in text and cell in text
    assert ("thousands" in text) == has_thousands


@pytest.mark.parametrize("mark", [" ", "\xa0", ",", "'"])
def test_thousands_separators_in_every_cell_are_named(tmp_path, mark):
    rows = ["\t".join(f"{value + 4200:_.2f}" for value in row) for row in X]
    (tmp_path / "a.tsv").write_text("\n".join(rows).replace("_", mark), encoding="utf-8")
    assert "thousands" in problem(tmp_path / "a.tsv", sfreq=100).fix


@pytest.mark.parametrize("width", [2, 3])
def test_a_padded_title_names_no_channel(tmp_path, width):
    title = "Resting state" + "," * (width - 1)
    np.savetxt(tmp_path / "a.csv", X[:, :width], "%.2f", ",", header=title, comments="")
    assert opened(tmp_path / "a.csv", sfreq=100).names == ["1", "2", "3"][:width]


def test_a_channel_that_holds_text_is_named_with_one_of_its_cells(tmp_path):
    table = pd.DataFrame(X, columns=NAMES).assign(Cz=[f"{value} uV" for value in X[:, 1]])
    table.to_csv(tmp_path / "a.csv", index=False)
    described = f"Cz (text, such as '{X[0, 1]} uV')"
    assert described in opened(tmp_path / "a.csv", sfreq=100).recording.notes[0].cause
    table[["Cz"]].assign(time=np.arange(len(X)) / 100).to_csv(tmp_path / "a.csv", index=False)
    assert described in problem(tmp_path / "a.csv").cause


@pytest.mark.parametrize(
    ("name", "fix"),
    [("a.H5", ".npy"), ("a.parquet", ".csv"), ("a.xlsx", ".csv"), ("a.edf.gz", "Unpack")],
)
def test_a_known_format_that_is_not_read_comes_with_what_to_do(tmp_path, name, fix):
    (tmp_path / name).write_bytes(bytes(99))
    assert fix in problem(tmp_path / name).fix


@pytest.mark.parametrize("name", ["a.fif.gz", "a.npz", "a.pdf", "a"])
def test_other_files_are_no_unread_format(name):
    assert unread_format(Path(name)) is None
