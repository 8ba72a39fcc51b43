"""The private parts of Snakemake that each feature needs, and whether they may be used.

They are used only on the tested minor release, and only if all of a feature's parts are present.
Otherwise `FRESHNESS` and `COMMAND_LINE` fall back on the public interface. The other features only
make a run faster or its output shorter, and are turned off.
"""

import inspect
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass
from types import CodeType
from typing import Any

# The pin in requirements.txt. Raise both together, once the tests pass.
TESTED_VERSION = "9.27.2"


@dataclass(frozen=True)
class Part:
    """Attributes of the class or module `owner`. `names` and `arguments` are separated by spaces.

    A method must take the `arguments`. One that eeginfo replaces must still be called by the
    function `used_by`. An instance attribute is looked for in the code of the method `set_by`.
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
    Part(WORKFLOW, "dryrun executor_plugin"),
    Part(WORKFLOW, "default_target", set_by="__post_init__"),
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
]
COMMAND_LINE = [Part("snakemake.cli", "args_to_api get_argument_parser parse_args print_exception")]
WARM_JOBS = [
    Part(SCRIPT, "execute_script", arguments="fname edit", used_by=f"{SCRIPT}.evaluate"),
    Part(SCRIPT, "bench_record rulename shadow_dir threads"),
    Part(WORKFLOW, "dag is_main_process local_exec modifier output_settings"),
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


def installed_version() -> str:
    import snakemake  # slow to import

    return str(snakemake.__version__)


def can_use(parts: Sequence[Part]) -> bool:
    """Return whether this is the tested minor release, with these parts and those of `FRESHNESS`.

    No feature is used without `FRESHNESS`, since all rely on the logs that it gives the rules.
    """
    if installed_version().split(".")[:2] != TESTED_VERSION.split(".")[:2]:
        return False
    import snakemake.api  # noqa: F401 - Snakemake's modules can be imported only in its own order

    return not missing([*FRESHNESS, *parts])


def missing(parts: Sequence[Part]) -> list[str]:
    """Return the names, as in `DAG.bfs`, of the parts that the installed Snakemake lacks."""
    return [
        f"{part.owner.rpartition(':')[2]}.{name}"
        for part in parts
        for name in part.names.split()
        if not _is_present(part, name)
    ]


def _is_present(part: Part, name: str) -> bool:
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
    return hasattr(owner, name) or any(name in _names_in(setter) for setter in setters)


def _names_in(function: Any) -> set[str]:
    """Return the attributes and globals that a function or its inner functions mention."""
    code = getattr(inspect.unwrap(function), "__code__", function)
    if not isinstance(code, CodeType):
        return set()
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))
