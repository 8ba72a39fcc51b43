"""The entry point of `eeginfo init`, which copies the templates unless there is `--from`."""

import math
import sys
from pathlib import Path

from eeginfo.cli.init.study_files import (
    CONFIG,
    CONTRAST,
    SHEET,
    TRIPLETS,
    Options,
    create_files,
    refuse_to_overwrite,
)
from eeginfo.errors import InputError

TEMPLATES = Path(__file__).with_name("templates")


def init(folder: Path, data: Path | None = None, options: Options | None = None) -> int:
    """Write a config and a sheet into `folder`. Return 1 on a refusal or a question."""
    options = options or Options()
    if data is None:
        if options != Options():
            raise InputError("these options describe the files of --from FOLDER. Add that.")
        return _copy_templates(folder)
    if options.sfreq is not None and not 0 < options.sfreq < math.inf:
        raise InputError(f"--sfreq must be a rate in Hz above 0, not {options.sfreq:g}.")
    if not math.isfinite(options.tmin or 0):
        raise InputError(f"--tmin must be a time in seconds, not {options.tmin}.")
    if options.continuous and (options.events or options.tmin):
        raise InputError("--continuous cuts no trials, so it excludes --events and --tmin.")
    if options.section != CONTRAST and (options.events or options.tmin is not None):
        raise InputError(f"The {options.study} cut no trials. Leave out --events and --tmin.")
    if options.grid and options.study != TRIPLETS:
        raise InputError("--grid describes the electrodes of --study triplets. Add that.")
    if options.subject is not None and not options.subject.strip("# "):
        raise InputError("--subject needs the person's name, as in --subject patient1.")
    from eeginfo.cli.init.from_data import init_from_data  # slow to import

    return init_from_data(data.expanduser(), folder, options)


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
