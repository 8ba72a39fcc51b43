"""Match the measures that the user asked for to their files and arguments."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.fingerprints import code_digest
from eeginfo.core.names import spaced
from eeginfo.core.notices import NAMES_PLACEHOLDER
from eeginfo.core.plain import as_typed
from eeginfo.errors import InputError, Problem, suggestion
from eeginfo.measuring.call import AVERAGE, Call
from eeginfo.measuring.catalogue import (
    NAME_PATTERN,
    OVERRIDABLE,
    SETS,
    Measure,
    describe_measure,
    expand_sets,
    find_measures,
)
from eeginfo.measuring.parameters import checked_parameters, with_parameters


@dataclass(frozen=True)
class ChosenMeasure:
    """A measure, with the keyword arguments that the config gives its `compute`."""

    measure: Measure
    arguments: dict[str, object]

    def call(self, name: str, combine: str) -> Call:
        """Return the `Call` for a job. A measure's declarations can overrule `combine`."""
        measure = self.measure
        if measure.takes_average:
            combine = AVERAGE
        elif measure.always_pools:
            combine = "epochs"
        elif combine == "pooled":
            combine = measure.pools or "mean"
        return Call(
            name=name,
            file=str(measure.path),
            code=code_digest(measure.path),
            arguments=self.arguments,
            needs_full_rank=measure.needs_full_rank,
            takes_order="order" in (measure.parameters or []) and "max_order" in self.arguments,
            combine=combine,
            segment_settings=measure.segment_settings,
            uses_core_channels=measure.uses_core_channels,
            has_floor=measure.has_floor,
            is_linear=measure.is_linear,
            is_pairwise=measure.is_pairwise,
        )


def choose_measures(
    names: Iterable[str],
    folders: Sequence[Path],
    parameters: Mapping[str, Mapping[str, object]],
    settings: Mapping[str, object],
    findings: Findings,
) -> dict[str, ChosenMeasure]:
    """Return the named measures with their arguments, and report faults to `findings`.

    `names` may include sets and aliases. `settings` are the study's settings, from which a measure
    gets those that it lists in STUDY_SETTINGS.
    """
    findings.problems += [
        f"contrast.measure_dirs: the folder {folder} does not exist."
        for folder in folders
        if not folder.is_dir()
    ]
    files = find_measures(folders)
    aliases = find_aliases(parameters, files)
    findings.problems += [
        f"contrast.parameters: there is no measure '{name}'. {suggestion(name, files)} To give a "
        "measure this name, add it as in `measure: dwpli`."
        for name in parameters
        if name not in files and name not in aliases
    ]

    chosen = {}
    for name in expand_sets(names, [*files, *aliases]):
        try:
            given = dict(parameters.get(name, {}))
            original = str(given.pop("measure")) if name in aliases else name
            if name in aliases and original not in files:
                raise InputError(
                    f"contrast.parameters.{name}.measure is "
                    f"{as_typed(parameters[name]['measure'])}. It must be the name of a measure. "
                    + suggestion(original, files)
                )
            declared = describe_measure(measure_file(original, files))
            given = checked_parameters(name, declared, given)
            measure = with_parameters(declared, given)
            if name in aliases:
                is_relabelled = measure.label != declared.label
                measure = _with_alias_label(measure, original, name, is_relabelled)
            chosen[name] = ChosenMeasure(
                measure, _checked_arguments(name, measure, settings, given)
            )
            if len(files[original]) > 1:
                cause = f"{NAMES_PLACEHOLDER} is used, not the built-in '{original}'"
                findings.warn("own_measure", cause, about=measure.path)
        except InputError as error:
            findings.problems += error.details
    return chosen


def find_aliases(
    parameters: Mapping[str, Mapping[str, object]], files: Container[str]
) -> list[str]:
    """Return the aliases: the new names in `parameters` whose key `measure` names a measure."""
    return [name for name, given in parameters.items() if "measure" in given and name not in files]


def _with_alias_label(measure: Measure, original: str, alias: str, is_relabelled: bool) -> Measure:
    """Label a measure by its alias, with the measure's label in place of the original name."""
    if not re.fullmatch(NAME_PATTERN, alias):
        raise InputError(f"contrast.parameters: '{alias}' is no name of letters, digits, _ and -.")
    if is_relabelled or original not in alias:
        return replace(measure, label=f"{spaced(alias)} ({measure.label})")
    prefix, _, suffix = alias.partition(original)
    return replace(measure, label=spaced(prefix) + measure.label + spaced(suffix))


def measure_file(name: str, files: dict[str, list[Path]]) -> Path:
    """Return the file that defines a measure. Only for `OVERRIDABLE` names may there be two."""
    if name not in files:
        raise InputError(
            f"there is no measure '{name}'. {suggestion(name, [*files, *SETS])} For one of your "
            "own, list its folder in `contrast.measure_dirs`."
        )
    if len(files[name]) == 2 and name in OVERRIDABLE:
        return files[name][1]
    if len(files[name]) > 1:
        places = " and ".join(map(str, files[name]))
        raise InputError(f"the measure '{name}' is defined by {places}. Rename yours.")
    return files[name][0]


def _checked_arguments(
    name: str, measure: Measure, settings: Mapping[str, object], given: Mapping[str, object]
) -> dict[str, object]:
    """Return the keyword arguments of `compute`: its study settings, overridden by `given`."""
    problems: list[Problem | str] = [
        Problem(
            f"unknown_study_setting: {key}",
            f"STUDY_SETTINGS names '{key}', which is no key of `contrast`.",
            place=str(measure.path),
        )
        for key in measure.study_settings
        if key not in settings
    ]
    arguments = {key: settings[key] for key in measure.study_settings if key in settings}
    arguments |= given
    if measure.parameters is not None:
        problems += [
            f"contrast.parameters.{name}: the measure has no parameter '{key}'. "
            + suggestion(str(key), measure.parameters)
            for key in arguments
            if key not in measure.parameters
        ]
    problems += [
        f"the measure '{name}' needs a value for `contrast.parameters.{name}.{key}`."
        for key in measure.required_parameters
        if key not in arguments
    ]
    if problems:
        raise InputError(problems)
    return arguments
