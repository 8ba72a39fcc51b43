"""The options that Snakemake was started with, from the settings objects of its public API."""

from pathlib import Path
from typing import Any


def command_line_config(workflow: Any, config: dict[str, Any]) -> tuple[dict[str, Any], list[Path]]:
    """Return the values of --config, and the files of --configfile.

    If Snakemake no longer tells, any value of `config` may have come from --config.
    """
    try:
        return workflow.config_settings.config, workflow.config_settings.configfiles
    except AttributeError:
        return config, []


def runs_in_conda(workflow: Any) -> bool:
    return "conda" in map(str, workflow.deployment_settings.deployment_method)
