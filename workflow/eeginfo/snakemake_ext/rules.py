"""Add a log and a `recipe` param to every rule with a script, so that none spells them out."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from eeginfo.core import bundle
from eeginfo.core.fingerprints import code_digest, value_digest
from eeginfo.core.job_records import log_path


def complete_rules(workflow: Any, results: Path) -> None:
    """Give each rule its log, and a `recipe`: the digest of its code and its other params.

    The recipe goes into the job's receipt.
    """
    for rule in workflow.rules:
        if is_eeginfo_rule(rule) and not rule.log:
            script = Path(str(rule.basedir), rule.script).resolve()
            rule.log_modifier = rule.output_modifier
            rule.set_log(_log_pattern(rule, script, results))
            rule.set_params(recipe=partial(_recipe, script, dict(rule.params.items())))


def environment_files(workflow: Any) -> dict[str, Path]:
    """Return the conda file of each rule whose environment does not depend on its wildcards."""
    return {
        rule.name: bundle.ENVS / Path(str(rule.conda_env)).name
        for rule in filter(is_eeginfo_rule, workflow.rules)
        if not callable(rule.conda_env)
    }


def is_eeginfo_rule(rule: Any) -> bool:
    """Return whether a rule runs one of eeginfo's scripts, and not an importing workflow's."""
    return bool(rule.script) and Path(str(rule.basedir)).resolve().is_relative_to(bundle.RULES)


def _log_pattern(rule: Any, script: Path, results: Path) -> str:
    # A rule has no output where the design has nothing for it, and then no wildcard either.
    names = sorted(rule.wildcard_names, key=lambda name: str(rule.output[0]).index("{" + name))
    placeholders = {name: "{" + name + "}" for name in names}
    return str(log_path(results, script.parent.name, rule.name, placeholders))


def _recipe(script: Path, params: Mapping[str, Any], wildcards: Any) -> str:
    values = {name: item(wildcards) if callable(item) else item for name, item in params.items()}
    return value_digest([code_digest(script), values])
