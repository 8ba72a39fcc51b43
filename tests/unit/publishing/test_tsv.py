import numpy as np
import pandas as pd
import pytest

from eeginfo.publishing.tsv import read_table, write_table


@pytest.mark.filterwarnings("error")
def test_floats_are_read_back_to_the_last_bit_without_a_warning(tmp_path):
    rng = np.random.default_rng(0)
    values = rng.normal(size=1000) * 10.0 ** rng.integers(-300, 300, 1000)
    write_table(tmp_path / "table.tsv", pd.DataFrame({"value": values}))
    assert read_table(tmp_path / "table.tsv", exact=True)["value"].tolist() == values.tolist()
