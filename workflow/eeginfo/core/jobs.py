"""What every script shares: its log, its record of what it used, and failing in plain words."""

import gc
import json
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from eeginfo.core.files import write_text
from eeginfo.core.orphans import ending_with_the_run
from eeginfo.core.records import write_records
from eeginfo.core.usage import usage, watch_imports
from eeginfo.errors import InputError

PROBLEMS_SUFFIX = ".problems"
USAGE_SUFFIX = ".usage"
# Set where the terminal is to show a failure's cause, and not its traceback.
CALM = "EEGINFO_CALM"


@contextmanager
def current_job() -> Iterator[Any]:
    """Snakemake's description of the running job, with all output sent to the job's log."""
    job = vars(sys.modules["__main__"])["snakemake"]
    log_path = Path(job.log[0])
    watch_imports()
    gc.freeze()  # searching the libraries' objects for garbage takes a third of a short job
    with log_path.open("w", encoding="utf-8", buffering=1) as log:
        try:
            with redirect_stdout(log), redirect_stderr(log), ending_with_the_run():
                yield job
        except InputError as error:
            print(error.report(), file=log)
            write_text(log_path.with_suffix(PROBLEMS_SUFFIX), json.dumps(error.problems))
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            if os.environ.get(CALM):
                sys.exit(1)
            raise
    write_records(log_path.with_suffix(USAGE_SUFFIX), [usage()])
    gc.freeze()  # and Python would search again on its way out


def take_problems(logs: Path) -> list[str]:
    """What failed jobs found wrong with their input. Each problem is handed over once."""
    files = sorted(logs.rglob(f"*{PROBLEMS_SUFFIX}"))
    problems = [problem for file in files for problem in json.loads(file.read_bytes())]
    for file in files:
        file.unlink()
    return list(dict.fromkeys(problems))
