"""List the settings in which runs differ, and warn of those that change what is measured."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from eeginfo.comparison.runs import Run
from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.io.labels import channel_key

# The columns before those of the runs.
SETTING = ["study", "setting"]
GENERAL = ("seed", "on_bad_recording", "sheet_encoding")
# Each entry of these settings gets a row of its own.
BY_NAME = ("variants", "parameters", "regions", "band_edges")
# An edited sheet keeps its path, so its digest is listed too.
SHEETS = ("recordings", "decisions", "electrodes")
DIGEST_LENGTH = 12
RATE, LENGTH, CHANNELS = "analysed rate (Hz)", "epoch length (s)", "analysed channels"
FILTERS = "files' own filters in the passband (Hz)"
NOT_SET = "not set"
# For each kind of warning, its subject and the settings or analysed values that call for it.
WARNED = {
    "rate": ("the sampling rate", [RATE]),
    "band": ("the band", ["passband", FILTERS, "variants", "band_edges"]),
    "epoch": ("the epoch", [LENGTH, "trials", "combine"]),
    "reference": ("the reference", ["reference"]),
    "channels": ("the choice of channels", [CHANNELS, "core_channels", "regions"]),
    "parameters": (
        "a parameter of the measures",
        ["parameters", "max_order", "dimensions", "delays", "max_distortion", "max_symbols"],
    ),
    "code": ("the code of a measure, or of the library that it imports,", ["code"]),
    "covariates": ("the adjustment for covariates", ["covariates"]),
}
CONSEQUENCE = "so an effect of the same name may not be of the same quantity"


def differing_settings(runs: Sequence[Run]) -> pd.DataFrame:
    """Return a row for each setting that differs between the runs that have its study.

    A run's cell is empty if it lacks the study or the measure, or has no provenance.
    """
    values = {run.name: dict(_settings(run)) for run in runs if run.provenance}
    rows = []
    for study, setting in dict.fromkeys(key for own in values.values() for key in own):
        absent = NOT_SET if setting.partition(".")[0] in BY_NAME else ""
        cells = [
            values[run.name].get((study, setting), absent if study in run.studies else "")
            if run.provenance
            else ""
            for run in runs
        ]
        if len(set(cells) - {""}) > 1:
            rows.append([study, setting, *cells])
    return pd.DataFrame(rows, columns=[*SETTING, *(run.name for run in runs)])


def difference_notices(settings: pd.DataFrame, effects: pd.DataFrame) -> Iterator[Notice]:
    """Warn of the differences that bear on the shared `effects`."""
    for study, shared in effects.groupby("study", sort=False):
        differing = {}
        for _, row in settings[settings["study"] == study].iterrows():
            cells = {run: row[run] for run in _runs_using(row["setting"], shared) if row[run]}
            if len(set(cells.values())) > 1:
                differing[row["setting"]] = cells
        for kind, (subject, keys) in WARNED.items():
            if found := [setting for setting in differing if setting.partition(".")[0] in keys]:
                details = _details(kind, {setting: differing[setting] for setting in found})
                cause = f"{subject} differs in the {study} ({details}), {CONSEQUENCE}"
                yield Notice(f"differs_{kind}", cause)


def _runs_using(setting: str, effects: pd.DataFrame) -> list[str]:
    """Return the runs with an effect of the variant, band, measure or region that a setting names.

    A setting that names none concerns every run.
    """
    if name := setting.partition(".")[2]:
        # A measure in a region is named after both, as in lz_channels_back.
        features = effects[["variant", "band", "measure"]]
        effects = effects[features.map(lambda each: f"_{name}_" in f"_{each}_").any(axis=1)]
    return effects["run"].unique().tolist()


def _details(kind: str, differing: Mapping[str, Mapping[str, str]]) -> str:
    if kind == "code":
        return shorten([setting.removeprefix("code.") for setting in differing])
    if kind == "channels":  # the lists are too long for a sentence
        return f"see {shorten(list(differing))} among the settings"
    return "; ".join(
        f"{setting}: {', '.join(f'{value} in {run}' for run, value in cells.items())}"
        for setting, cells in differing.items()
    )


def _settings(run: Run) -> Iterator[tuple[tuple[str, str], str]]:
    """Yield the text of every setting, by its study and its name."""
    for key in GENERAL:
        yield ("", key), _text(run.provenance["config"].get(key))
    for package, version in run.provenance.get("versions", {}).items():
        yield ("", f"version.{package}"), version
    for study in run.studies:
        for key, value in (_analysed(run, study) | run.settings(study)).items():
            if key in BY_NAME:
                for name, entry in (value or {}).items():
                    yield (study, f"{key}.{name}"), _text(entry)
            else:
                yield (study, key), _text(value)
            if key in SHEETS and (digest := run.digests.get(str(value))):
                yield (study, f"{key} (SHA-256)"), digest[:DIGEST_LENGTH]
    for measure, digest in run.provenance.get("measure_code", {}).items():
        yield ("contrast", f"code.{measure}"), digest


def _analysed(run: Run, study: str) -> dict[str, Any]:
    """Return what the recordings were analysed with. Equal settings do not make these equal."""
    if (table := run.recordings.get(study)) is None or table.empty:
        return {}
    labels = {label for cell in table["channels"].unique() for label in cell.split(", ")}
    analysed = {
        RATE: _range(table["sfreq"]),
        LENGTH: _range(table["samples"] / table["sfreq"]),
        CHANNELS: ", ".join(sorted({channel_key(label) for label in labels})),
    }
    if "highpass" in table:  # since release 3
        analysed[FILTERS] = _stated_filters(table, run.settings(study)["passband"])
    return analysed


def _stated_filters(table: pd.DataFrame, passband: Sequence[float | None] | None) -> str:
    """Describe the filters that the files state, where they narrow the analysed band."""
    low, high = passband or (None, None)
    top = (table["sfreq"] / 2).clip(upper=high)
    cutoffs = {
        "high-pass": table["highpass"][table["highpass"] > (low or 0)],
        "low-pass": table["lowpass"][table["lowpass"] < top],
    }
    stated = [f"{name} {_range(values)}" for name, values in cutoffs.items() if len(values)]
    return " and ".join(stated) or "none"


def _range(values: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{value:.4g}" for value in (values.min(), values.max())))


def _text(value: Any) -> str:
    """Return a value as it could stand in a config, so that equal values have equal texts."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_text(value[key])}" for key in sorted(value)) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
