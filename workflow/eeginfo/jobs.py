"""What every script shares: its log, and failing in plain words."""

import gc
import json
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from eeginfo.errors import InputError
from eeginfo.files import write_text

PROBLEMS_SUFFIX = ".problems"


@contextmanager
def current_job() -> Iterator[Any]:
    """Snakemake's description of the running job, with all output sent to the job's log."""
    job = vars(sys.modules["__main__"])["snakemake"]
    log_path = Path(job.log[0])
    gc.freeze()  # searching the libraries' objects for garbage takes a third of a short job
    with log_path.open("w", encoding="utf-8", buffering=1) as log:
        try:
            with redirect_stdout(log), redirect_stderr(log):
                yield job
        except InputError as error:
            print(error.report(), file=log)
            write_json(log_path.with_suffix(PROBLEMS_SUFFIX), error.problems)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise
    gc.freeze()  # and Python would search again on its way out


def take_problems(logs: Path) -> list[str]:
    """What failed jobs found wrong with their input. Each problem is handed over once."""
    files = sorted(logs.rglob(f"*{PROBLEMS_SUFFIX}"))
    problems = read_records(files)
    for file in files:
        file.unlink()
    return list(dict.fromkeys(problems))


def write_json(path: str | Path, records: list[Any]) -> None:
    write_text(path, json.dumps(records))


def read_records(paths: Iterable[str | Path]) -> list[Any]:
    """The JSON lists in these files, joined."""
    return [record for path in paths for record in json.loads(Path(path).read_bytes())]
