"""What Snakemake was started with."""

import sys
from pathlib import Path
from typing import Any

from eeginfo.core.jobs import show_error
from eeginfo.errors import InputError
from eeginfo.snakemake_ext import compatibility


def exit_unless_supported() -> None:
    try:
        compatibility.insist_on(compatibility.FRESHNESS)
    except InputError as error:
        show_error(error)
        sys.exit(1)


def given_config(workflow: Any) -> tuple[dict[str, Any], list[Path]]:
    """The values of --config, and the files of --configfile."""
    return workflow.config_settings.config, workflow.config_settings.configfiles


def runs_in_conda(workflow: Any) -> bool:
    return "conda" in map(str, workflow.deployment_settings.deployment_method)
