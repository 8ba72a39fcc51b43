"""Match the measures that a config names to their files and parameters."""

from dataclasses import dataclass
from pathlib import Path

from eeginfo.contrast.measuring.call import Call
from eeginfo.contrast.measuring.catalogue import Measure, describe_measure, find_measures
from eeginfo.contrast.measuring.sets import SETS, YIELDING, expanded
from eeginfo.errors import InputError, suggestion
from eeginfo.planning.config import Config
from eeginfo.planning.findings import Findings
from eeginfo.planning.fingerprints import code_digest


@dataclass(frozen=True)
class ChosenMeasure:
    measure: Measure
    arguments: dict[str, object]

    def call(self, name: str, combine: str) -> Call:
        measure = self.measure
        return Call(
            name=name,
            file=str(measure.path),
            code=code_digest(measure.path),
            arguments=self.arguments,
            needs_full_rank=measure.needs_full_rank,
            takes_order="order" in (measure.parameters or []) and "max_order" in self.arguments,
            combine=(measure.pools or "mean") if combine == "pooled" else combine,
            segment_settings=measure.segment_settings,
        )


def with_sets_expanded(contrast: Config) -> Config:
    files = find_measures(_folders(contrast))
    screened = {"measures": expanded(contrast["outliers"]["measures"], files)}
    reported = expanded(contrast["measures"], files)
    return contrast | {"measures": reported, "outliers": contrast["outliers"] | screened}


def _folders(contrast: Config) -> list[Path]:
    return [Path(folder).expanduser() for folder in contrast["measure_dirs"]]


def choose_measures(contrast: Config, findings: Findings) -> dict[str, ChosenMeasure]:
    """Those to report, then any others that the outlier screening needs.

    `contrast` is the config's own section, since a measure may ask for any of its keys.
    """
    folders = _folders(contrast)
    findings.problems += [
        f"contrast.measure_dirs: the folder {folder} does not exist."
        for folder in folders
        if not folder.is_dir()
    ]
    files = find_measures(folders)
    findings.problems += [
        f"contrast.parameters: there is no measure '{name}'. {suggestion(name, files)}"
        for name in contrast["parameters"]
        if name not in files
    ]

    chosen = {}
    for name in dict.fromkeys(contrast["measures"] + contrast["outliers"]["measures"]):
        try:
            measure = describe_measure(_only_file(name, files))
            chosen[name] = ChosenMeasure(measure, _arguments(name, measure, contrast))
            if len(files[name]) > 1:
                findings.warnings.append(f"{measure.path} is used, not the built-in '{name}'.")
        except InputError as error:
            findings.problems += error.problems
    return chosen


def _only_file(name: str, files: dict[str, list[Path]]) -> Path:
    if name not in files:
        raise InputError(
            f"there is no measure '{name}'. {suggestion(name, [*files, *SETS])} For one of your "
            "own, list its folder in `contrast.measure_dirs`."
        )
    if len(files[name]) == 2 and name in YIELDING:
        return files[name][1]
    if len(files[name]) > 1:
        places = " and ".join(map(str, files[name]))
        raise InputError(f"the measure '{name}' is defined by {places}. Rename yours.")
    return files[name][0]


def _arguments(name: str, measure: Measure, contrast: Config) -> dict[str, object]:
    problems = [
        f"{measure.path}: STUDY_SETTINGS names '{key}', which is no key of `contrast`."
        for key in measure.study_settings
        if key not in contrast
    ]
    arguments = {key: contrast[key] for key in measure.study_settings if key in contrast}
    arguments |= contrast["parameters"].get(name, {})
    if measure.parameters is not None:
        problems += [
            f"contrast.parameters.{name}: the measure has no parameter '{key}'. "
            + suggestion(key, measure.parameters)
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
