"""What every rule with a script needs, so that none has to spell it out."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from eeginfo.core import bundle
from eeginfo.core.fingerprints import code_digest, value_digest


def complete_rules(workflow: Any, logs: Path) -> None:
    """Give each rule its log, and a param that changes with its code and its other params.

    That `recipe` goes into the job's receipt.
    """
    for rule in workflow.rules:
        if is_ours(rule) and not rule.log:
            script = Path(str(rule.basedir), rule.script).resolve()
            rule.log_modifier = rule.output_modifier
            rule.set_log(_log_pattern(rule, script, logs))
            rule.set_params(recipe=partial(_recipe, script, dict(rule.params.items())))


def environment_files(workflow: Any) -> dict[str, Path]:
    """By rule, for those whose environment is the same in every job."""
    fixed = (rule for rule in filter(is_ours, workflow.rules) if not callable(rule.conda_env))
    return {rule.name: bundle.ENVS / Path(str(rule.conda_env)).name for rule in fixed}


def is_ours(rule: Any) -> bool:
    """Whether it runs one of eeginfo's scripts. A workflow that imports this one has others."""
    return bool(rule.script) and Path(str(rule.basedir)).resolve().is_relative_to(bundle.RULES)


def _log_pattern(rule: Any, script: Path, logs: Path) -> str:
    """As in logs/contrast/measure/{measure}/{shard}.log."""
    in_order = sorted(rule.wildcard_names, key=lambda name: str(rule.output[0]).index(f"{{{name}"))
    wildcards = [f"{{{name}}}" for name in in_order]
    folder = "" if script.parent.name == "common" else script.parent.name
    if wildcards[:1] in (["{study}"], ["{cohort}"]):
        folder = wildcards.pop(0)
    return f"{logs.joinpath(folder, rule.name, *wildcards)}.log"


def _recipe(script: Path, params: Mapping[str, Any], wildcards: Any) -> str:
    values = {name: item(wildcards) if callable(item) else item for name, item in params.items()}
    return value_digest([code_digest(script), values])
