"""Match the measures that a config names to their files and parameters."""

from dataclasses import dataclass
from pathlib import Path

from eeginfo.contrast.measuring.catalogue import Measure, describe_measure, find_measures
from eeginfo.errors import InputError, suggestion
from eeginfo.planning.config import Config
from eeginfo.planning.findings import Findings


@dataclass(frozen=True)
class ChosenMeasure:
    measure: Measure
    arguments: dict[str, object]


def choose_measures(contrast: Config, findings: Findings) -> dict[str, ChosenMeasure]:
    """Those to report, then any others that the outlier screening needs.

    `contrast` is the config's own section, since a measure may ask for any of its keys.
    """
    folders = [Path(folder).expanduser() for folder in contrast["measure_dirs"]]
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
        except InputError as error:
            findings.problems += error.problems
    return chosen


def _only_file(name: str, files: dict[str, list[Path]]) -> Path:
    if name not in files:
        raise InputError(
            f"there is no measure '{name}'. {suggestion(name, files)} For one of your own, list "
            "its folder in `contrast.measure_dirs`."
        )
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
