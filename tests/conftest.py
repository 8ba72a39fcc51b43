import os
from unittest.mock import patch

import pytest

# Set before NumPy loads: the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
pytest.register_assert_rewrite("support")

# Private names that eeginfo calls or replaces on the tested Snakemake.
PRIVATE_NAMES = [
    *("_build_dag", "update_needrun", "forcefiles", "depending", "check_output_mtime"),
    *("match_producers", "is_ancient", "set_log", "set_params", "log_modifier", "wildcard_names"),
    *("current_basedir", "is_main_process", "parent_modifier", "execute_script"),
    *("job_rate_limiter", "get_argument_parser", "args_to_api"),
]


@pytest.fixture(autouse=True)
def restore_environment():
    """The Snakefile sets variables for its jobs, which must not reach a later test's processes."""
    with patch.dict(os.environ):
        yield


@pytest.fixture(scope="session")
def untested_snakemake(tmp_path_factory):
    """The variables for a run on "Snakemake 9.99", whose private parts have other names."""
    from support import altered_snakemake

    return altered_snakemake(tmp_path_factory.mktemp("untested"), PRIVATE_NAMES, "9.99.0")
