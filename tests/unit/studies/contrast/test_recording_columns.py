"""The sheet's columns in recording_values.tsv may have any name."""

import pandas as pd

from eeginfo.studies.contrast.values.recording_values import COLUMNS, with_numbers


def test_a_column_called_self_is_converted_to_numbers():
    table = pd.DataFrame([[*COLUMNS, "1.5", "007"]], columns=[*COLUMNS, "self", "code"])
    assert with_numbers(table)[["self", "code"]].to_numpy().tolist() == [[1.5, "007"]]
