"""The entry point of `eeginfo init`, which copies the templates unless there is `--from`."""

import math
import sys
from pathlib import Path

from eeginfo.cli.init.study_files import CONFIG, SHEET, create_files, refuse_to_overwrite
from eeginfo.errors import InputError

TEMPLATES = Path(__file__).with_name("templates")


def init(
    folder: Path,
    data: Path | None = None,
    pattern: str | None = None,
    sfreq: float | None = None,
    reading: int | None = None,
    continuous: bool = False,
) -> int:
    """Write a config and a sheet into `folder`, and return 1 unless they are ready to run."""
    if data is None:
        if (pattern, sfreq, reading) != (None, None, None) or continuous:
            raise InputError("these options describe the files of --from FOLDER. Add that.")
        return _copy_templates(folder)
    if sfreq is not None and not 0 < sfreq < math.inf:
        raise InputError(f"--sfreq must be a rate in Hz above 0, not {sfreq:g}.")
    from eeginfo.cli.init.from_data import init_from_data  # slow to import

    return init_from_data(data.expanduser(), folder, pattern, sfreq, reading, continuous)


def _copy_templates(folder: Path) -> int:
    names = [CONFIG, SHEET]
    try:
        refuse_to_overwrite(folder, names)
        create_files(folder, {name: (TEMPLATES / name).read_text("utf-8") for name in names})
    except InputError as error:
        print(error, file=sys.stderr)
        return 1
    print(
        f"Wrote {' and '.join(names)} in {folder.resolve()}. List your recordings in the sheet, "
        "then run `eeginfo check` and `eeginfo run` in that folder."
    )
    return 0
