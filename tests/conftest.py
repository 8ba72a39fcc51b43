import os

import pytest

# Set before NumPy loads: the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
pytest.register_assert_rewrite("support")
