"""Describe one file of epochs: its JSON sidecar and its table of channels."""

from dataclasses import asdict
from typing import Any

import mne
import pandas as pd

from eeginfo.api.prepared import Prepared
from eeginfo.derivatives.fif import Origin, fif_names
from eeginfo.recordings.bad_channel import DROPPED

BIDS_TYPES = {
    "mag": "MEGMAG",
    "grad": "MEGGRAD",
    "csd": "EEG",
    "stim": "TRIG",
    "ref_meg": "MEGOTHER",
}
SAME_IN_BIDS = {"eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg", "resp", "gsr"}
UNITS = {"mag": "T", "grad": "T/m", "csd": "V/m^2", "stim": "n/a"}
REFERENCE_KEYS = {"eeg": "EEGReference", "ieeg": "iEEGReference"}


def sidecar(
    epochs: mne.BaseEpochs, prepared: Prepared, origin: Origin, variant: str
) -> dict[str, Any]:
    """Return BIDS' fields for the epochs, and the settings that made them."""
    report, preparation, name = origin.report, origin.preparation, origin.name
    sfreq = report.sfreq
    fields: dict[str, Any] = {
        "Description": f"The epochs that eeginfo's {name.study} study measured.",
        "TaskName": name.entities["task"],
        "SamplingFrequency": sfreq,
        "RecordingType": "epoched",
        "EpochLength": len(epochs.times) / sfreq,
        "SoftwareFilters": _filters(prepared) or "n/a",
    }
    if origin.datatype in REFERENCE_KEYS:
        fields[REFERENCE_KEYS[origin.datatype]] = _reference(origin)
    trials = preparation.trials
    settings = {
        "cleaning": preparation.cleaning and asdict(preparation.cleaning),
        "clean_by": preparation.clean_by,
        "reference": preparation.reference,
        "passband": preparation.passband,
        "notch": preparation.notch,
        "filter_order": preparation.filter_order,
        "resample": preparation.resample,
        "max_amplitude": preparation.max_amplitude,
        "variant": asdict(preparation.variants[variant]),
        "trials": trials and asdict(trials),
    }
    return fields | {
        "Study": name.study,
        "Subject": report.subject,
        "Condition": name.condition or "n/a",
        "Variant": variant,
        "SourceFile": name.source,
        "SourceSamplingFrequency": report.recorded_sfreq,
        "EpochsKept": len(epochs),
        "EpochsExamined": len(epochs.drop_log),
        "CoreChannels": prepared.core or prepared.channels,
        "Rank": prepared.dependence.rank if preparation.quality_checks.rank else "n/a",
        "Settings": settings,
        "ComputeArguments": origin.arguments,
    }


def _filters(prepared: Prepared) -> dict[str, Any]:
    """Return the cutoffs in Hz. They include those that the source file states."""
    low, high = prepared.passband
    filters: dict[str, Any] = {}
    if low:
        filters["HighPass"] = {"CutoffFrequency": low}
    if high:
        filters["LowPass"] = {"CutoffFrequency": high}
    for number, band in enumerate(prepared.stopbands, start=1):
        filters[f"BandStop{number}"] = {"CutoffFrequencies": band}
    return filters


def _reference(origin: Origin) -> str:
    setting, report = origin.preparation.reference, origin.report
    if setting == "csd":
        return "none (current source density)"
    if setting == "average":
        return "average"
    return ", ".join(report.reference) or report.stated_reference or "n/a"


def channels_table(origin: Origin) -> pd.DataFrame:
    """Return a row for each channel of the FIF file, and then for each bad one that it lacks."""
    report = origin.report
    bad = {channel.name: channel for channel in report.bad_channels}
    names = fif_names(origin.selection.names)
    rows = []
    for label in dict.fromkeys([*report.channels, *bad]):
        kind = origin.channel_type(label)
        channel = bad.get(label)
        handling = channel.status if channel else "kept"
        rows.append(
            {
                "name": names[label],
                "type": kind.upper() if kind in SAME_IN_BIDS else BIDS_TYPES.get(kind, "MISC"),
                "units": UNITS.get(kind, "V"),
                "status": "bad" if channel else "good",
                "status_description": f"{handling}: {channel.why}" if channel else "",
                "handling": handling if label in report.channels else DROPPED,
                "decided_by": channel.decided_by if channel else "",
                "core": label in (report.core_channels or report.channels),
                "label": label,
            }
        )
    return pd.DataFrame(rows)
