"""The workflow's cleaned epochs of a recording in memory."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import mne
import numpy as np

from eeginfo.api.provenance import Prepared
from eeginfo.api.settings import as_config, checked_settings
from eeginfo.core.records import from_mapping
from eeginfo.errors import InputError, MeasureWarning
from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.io.formats.mne_files import from_raw, scales_of
from eeginfo.recordings.montage.names import renamed
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment, SegmentList
from eeginfo.recordings.source import Source
from eeginfo.studies.contrast.plan import preparation_of
from eeginfo.studies.contrast.settings import ContrastSettings
from eeginfo.studies.contrast.sheet import ONLY_CONDITION


def prepare(
    raw: mne.io.BaseRaw,
    *,
    annotation: str | None = None,
    variant: str | None = None,
    **settings: Any,
) -> mne.BaseEpochs:
    """Clean, filter and cut a recording, as the workflow does. `raw` stays as it is.

    Parameters
    ----------
    raw
        A continuous recording.
    annotation
        Use only the stretches or the markers of this name.
    variant
        Which of `variants` to give. By default it is the first, which has no further filter.
    **settings
        Keys of the config's `contrast`, with its defaults, such as `channels`, `cleaning`,
        `passband`, `seconds`, `epochs` and `trials`. With `conditions` or `annotations`, each
        condition takes the annotations of its name, and is an event of the epochs.

    Returns
    -------
    mne.Epochs
        Their `drop_log` says why each lost epoch was rejected. `compute` gives the workflow's
        values for them.

    Raises
    ------
    InputError
        For a wrong setting, or a recording that the workflow would drop.

    Examples
    --------
    >>> x = 20e-6 * np.random.default_rng(0).normal(size=(3, 6000))
    >>> x[0, 2200:2300] *= 20
    >>> raw = mne.io.RawArray(x, mne.create_info(["Fz", "Cz", "Pz"], 100, "eeg"), verbose=False)
    >>> epochs = prepare(raw, channels="all", cleaning={"reject": True}, seconds=10, epochs="all")
    >>> len(epochs), epochs.drop_log[2]
    (5, ('extreme amplitude (Fz)',))
    """
    if not isinstance(raw, mne.io.BaseRaw):
        raise InputError(f"raw is a {type(raw).__name__}. It must be an MNE Raw.")
    contrast = from_mapping(ContrastSettings, checked_settings(settings)["contrast"])
    variants = contrast.variants_in_use
    if (variant := variant or next(iter(variants), "")) not in variants:
        raise InputError(f"variant is {variant!r}. The choices are: {', '.join(variants)}.")
    preparation = replace(preparation_of(contrast), variants={variant: variants[variant]})

    names: Mapping[str, str | None] = contrast.annotations or {
        annotation or ONLY_CONDITION: annotation
    }
    if "conditions" in as_config(settings).get("contrast", {}):
        names = {name: contrast.annotations.get(name, name) for name in contrast.conditions}
    sources = [
        Source(
            "",
            condition,
            "",
            contrast.start,
            annotation=own,
            opener=partial(from_raw, raw),
            other_annotations=[other for other in names.values() if other and other != own],
        )
        for condition, own in sorted(names.items())
    ]
    cleanings = {own.subject: own for own, _ in fit_cleanings(sources, preparation)}
    segments = SegmentList()
    reports = list(prepare_sources(sources, preparation, cleanings, segments))
    if problems := [problem for report in reports for problem in report.problems]:
        raise InputError(dict.fromkeys(f"raw: {problem}" for problem in problems))
    for notice in dict.fromkeys(own for report in reports for own in report.notes + report.hints):
        warnings.warn(notice.line(), MeasureWarning, stacklevel=2)
    return _as_epochs(
        segments.kept, reports, _info_of(raw, segments.kept, contrast), raw.first_time
    )


def _info_of(
    raw: mne.io.BaseRaw, segments: Sequence[Segment], settings: ContrastSettings
) -> mne.Info:
    first, names = segments[0], renamed(raw.ch_names, settings.rename)
    info = mne.pick_info(raw.info, list(map(names.index, first.channels)))
    mne.rename_channels(
        info, dict(zip(info.ch_names, first.channels, strict=True)), verbose="error"
    )
    if settings.reference == "csd":
        info.set_channel_types(dict.fromkeys(info.ch_names, "csd"), on_unit_change="ignore")
    prepared = Prepared(
        first.channels,
        [first.channels[index] for index in first.core],
        first.passband,
        first.stopbands,
        first.filter_order,
        max((own.dependence for own in segments), key=lambda own: own.rank),
        first.timing,
    )
    low, high = first.passband
    changes = {"sfreq": first.sfreq, "highpass": low or 0.0, "lowpass": high or first.sfreq / 2}
    return mne.Info(
        {**info, **changes, "bads": [], "projs": [], "description": prepared.description}
    )


def _as_epochs(
    segments: Sequence[Segment], reports: Sequence[Report], info: mne.Info, first_time: float
) -> mne.BaseEpochs:
    tmin = segments[0].timing.first if segments[0].timing else 0
    codes = {report.condition: code for code, report in enumerate(reports, start=1)}
    seen = sorted(
        (start, report.condition, reason)
        for report in reports
        for start, reason in zip(report.starts, report.reasons, strict=True)
    )
    segments = sorted(segments, key=lambda own: (own.start, own.condition))
    events = [
        [round((first_time + own.start - tmin) * own.sfreq), 0, codes[own.condition]]
        for own in segments
    ]
    if len({event[0] for event in events}) < len(events):
        raise InputError("the epochs of two conditions start together. Correct `annotations`.")
    return mne.EpochsArray(
        np.array([own.x.T for own in segments]) / scales_of(info)[:, None],
        info,
        np.array(events),
        tmin,
        codes,
        drop_log=tuple((reason,) if reason else () for *_, reason in seen),
        selection=[index for index, (*_, reason) in enumerate(seen) if not reason],
        verbose="error",
    )
