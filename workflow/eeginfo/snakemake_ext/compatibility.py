"""The private parts of Snakemake that eeginfo leans on, and whether they are still there.

Without those for `FRESHNESS` or `COMMAND_LINE`, the run stops. The others only make it faster or
calmer, and turn themselves off.
"""

import inspect
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from types import CodeType
from typing import Any

from eeginfo.errors import InputError, shorten

# Keep this within the bounds in pyproject.toml.
WORKS_WITH = "9.27.2"


@dataclass(frozen=True)
class Part:
    """`names` are attributes of the class or module `owner`, with the `arguments` that we pass.

    A method that we replace must also still be called by the function `used_by`. An instance's own
    attribute shows in the method that it is `set_by`.
    """

    owner: str
    names: str
    arguments: str = ""
    used_by: str = ""
    set_by: str = "__init__"


WORKFLOW, DAG = "snakemake.workflow:Workflow", "snakemake.dag:DAG"
JOB, PERSISTENCE = "snakemake.jobs:Job", "snakemake.persistence:PersistenceBase"
SCRIPT, SCHEDULING = "snakemake.script:PythonScript", "snakemake.scheduling.job_scheduler"

FRESHNESS = [
    Part(WORKFLOW, "_build_dag", used_by=f"{WORKFLOW}.execute"),
    Part(WORKFLOW, "async_run dag is_main_process persistence rerun_triggers rules touch"),
    Part(WORKFLOW, "config_settings deployment_settings"),
    Part(DAG, "update_needrun", used_by=f"{DAG}.init"),
    Part(DAG, "bfs depending forcefiles", used_by=f"{DAG}.update_needrun"),
    Part(DAG, "check_output_mtime", used_by=f"{DAG}.check_and_touch_output"),
    Part(DAG, "jobs needrun_jobs"),
    Part(DAG, "output_index", set_by="update_output_index"),
    Part(DAG, "new_job", arguments="targetfile"),
    Part(JOB, "conda_env_spec input log output params rule wildcards_dict"),
    Part(PERSISTENCE, "started", used_by=f"{JOB}.register"),
    Part(PERSISTENCE, "finished", used_by=f"{JOB}.postprocess"),
    Part("snakemake.io:_IOFile", "is_ancient"),
    Part("snakemake.output_index:OutputIndex", "match_producers"),
    Part("snakemake.rules:Rule", "basedir conda_env log log_modifier output output_modifier"),
    Part("snakemake.rules:Rule", "params script set_log set_params wildcard_names"),
    Part("snakemake.settings.enums:RerunTrigger", "PARAMS"),
    Part("snakemake.settings.types:ConfigSettings", "config configfiles"),
    Part("snakemake.settings.types:DeploymentSettings", "deployment_method"),
]
COMMAND_LINE = [Part("snakemake.cli", "args_to_api get_argument_parser parse_args print_exception")]
WARM_JOBS = [
    Part(SCRIPT, "execute_script", arguments="fname edit", used_by=f"{SCRIPT}.evaluate"),
    Part(SCRIPT, "bench_record rulename shadow_dir threads"),
    Part(WORKFLOW, "local_exec modifier output_settings"),
    Part("snakemake.modules:WorkflowModifier", "parent_modifier"),
    Part("snakemake.settings.types:OutputSettings", "dryrun"),
]
IDLE_SCHEDULER = [
    Part(WORKFLOW, "local_exec nodes scheduler"),
    Part(f"{SCHEDULING}:JobScheduler", "job_rate_limiter"),
    Part(f"{SCHEDULING}:JobRateLimiter", "max_jobs timespan"),
]
PROGRESS = [
    Part("snakemake.logging", "logger"),
    Part("snakemake_interface_logger_plugins.base:LogHandlerBase", "common_settings"),
    Part(
        "snakemake_interface_logger_plugins.common:LogEvent",
        "JOB_ERROR JOB_FINISHED JOB_INFO RUN_INFO",
    ),
    Part("snakemake_interface_logger_plugins.registry:LoggerPluginRegistry", "register_plugin"),
]


def missing(parts: Sequence[Part]) -> list[str]:
    return [
        f"{part.owner.rpartition(':')[2]}.{name}"
        for part in parts
        for name in part.names.split()
        if not _is_there(part, name)
    ]


def insist_on(parts: Sequence[Part]) -> None:
    if gone := missing(parts):
        raise InputError(
            f"Snakemake {metadata.version('snakemake')} has changed {shorten(gone)}, without which "
            "eeginfo cannot start a run and tell which results are out of date. Install a version "
            f"that works: pip install snakemake=={WORKS_WITH}"
        )


def _is_there(part: Part, name: str) -> bool:
    try:
        owner = pkgutil.resolve_name(part.owner)
        if part.used_by and name not in _names_in(pkgutil.resolve_name(part.used_by)):
            return False
        if part.arguments:
            taken = inspect.signature(getattr(owner, name)).parameters
            return set(part.arguments.split()) <= set(taken)
    except (ImportError, AttributeError):
        return False
    setters = (getattr(base, part.set_by, None) for base in getattr(owner, "__mro__", []))
    return hasattr(owner, name) or any(name in _names_in(own) for own in setters)


def _names_in(function: Any) -> set[str]:
    """The attributes and globals that it mentions, in its inner functions too."""
    code = getattr(inspect.unwrap(function), "__code__", function)
    if not isinstance(code, CodeType):
        return set()
    inner = (own for own in code.co_consts if isinstance(own, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))
