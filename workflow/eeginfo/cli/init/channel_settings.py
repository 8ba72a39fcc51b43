"""Choose the channels, and the cleaning that suits them."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from scipy.optimize import linear_sum_assignment

from eeginfo.cli.init.excerpts import Excerpt, independent_columns, live_columns, read_excerpts
from eeginfo.cli.init.headers import EVERY_CHANNEL, Header, list_files
from eeginfo.cli.init.study_files import Setting
from eeginfo.core.sheet import FILL_IN
from eeginfo.recordings.cleaning.channels import scalp_of, usable_channels
from eeginfo.recordings.cleaning_settings import FLAT, RELATIVE, UNNAMED
from eeginfo.recordings.io import labels
from eeginfo.recordings.io.channel_types import SHAFT_CONTACTS
from eeginfo.recordings.io.labels import channel_key, is_scalp_site, list_channels
from eeginfo.recordings.montage.names import match_channels
from eeginfo.recordings.montage.positions import SPHERE, has_position, standard_position
from eeginfo.studies.contrast.simulation import CHANNELS

CORE_SIZE = len(CHANNELS)
# At most this share of the files may be given up as too unlike the rest.
ODD_SHARE = 0.25
# A cap numbers its electrodes after such a prefix; an implant has a name for each shaft or grid.
CAP_PREFIXES = re.compile(r"|[a-h]|eeg|exg|ch|chan|channel|electrode|el|lead|col|column|v|x")
IMPLANT_PREFIXES = re.compile(r"grid|strip|depth|[si]eeg|ecog")
# In µV. A typical SD outside this range means that the file's unit is wrong.
SCALP_SD_RANGE = (1, 150)
INTRACRANIAL_CLEANING = Setting(
    "cleaning",
    {"mains": True, "bad_channels": FLAT, "eyes": False, "reject": False},
    "removes mains, or warns; drops flat contacts; spikes and large rhythms stay",
)


@dataclass(frozen=True)
class Montage:
    """The chosen channels, and the files that they were chosen from."""

    headers: Sequence[Header]
    excerpts: Sequence[Excerpt]
    columns: Sequence[int]  # of the excerpts, as is `core`
    core: Sequence[int]
    settings: list[Setting]
    cleaning: Setting
    notes: list[str]
    keeps_own: bool = False  # each subject keeps their own channels


def choose_montage(
    headers: Sequence[Header], by_subject: Mapping[str, Header], has_core: bool
) -> Montage:
    """Choose the channels and the cleaning, and name the files that lack those channels."""
    if reason := intracranial_evidence(by_subject):
        excerpts = read_excerpts(headers[:1], headers[0].channels)
        live = live_columns(excerpts, len(headers[0].channels))
        settings = [Setting("channels", "own", f"{reason}, so each subject keeps their own")]
        cleaning = INTRACRANIAL_CLEANING
        return Montage(headers, excerpts, live, live, settings, cleaning, [], keeps_own=True)
    return shared_montage(headers, has_core)


def shared_montage(headers: Sequence[Header], has_core: bool) -> Montage:
    """Choose channels that the files share, with a cleaning for the scalp."""
    # A few files from another cap would leave few shared channels.
    counts = Counter(key for header in headers for key in _channel_keys(header))
    usual = {key for key, count in counts.items() if 2 * count > len(headers)}
    alike = [header for header in headers if 2 * len(_channel_keys(header) & usual) >= len(usual)]
    used = alike if len(alike) >= (1 - ODD_SHARE) * len(headers) else headers
    keys = set.intersection(*map(_channel_keys, used))
    shared = [name for name in used[0].channels if channel_key(name) in keys]
    excerpts = read_excerpts(used, shared)
    columns, selection = _choose_channels(used, shared, excerpts, has_core)
    core, settings, notes = columns, [selection], []
    if has_core and len(columns) > CORE_SIZE:
        core = _choose_core_channels(used[0], shared, columns, excerpts)
        reason = "for the measures of all channels together, which are best compared on a few"
        settings.append(Setting("core_channels", [shared[column] for column in core], reason))
    chosen = {channel_key(shared[column]) for column in columns}
    if odd := [header for header in headers if chosen - _channel_keys(header)]:
        notes.append(f"{list_files(odd, headers)} lacks chosen channels, so the run will drop it.")
    cleaning = _scalp_cleaning(used, [excerpt.amplitude(columns) for excerpt in excerpts])
    return Montage(used, excerpts, columns, core, settings, cleaning, notes)


def intracranial_evidence(headers: Mapping[str, Header]) -> str:
    """Return why the data look intracranial, or "" if they do not. Takes a header per subject."""
    if any(header.source.channels for header in headers.values()):
        return ""  # `channels: own` would take the other type or rate too
    if all(header.is_intracranial for header in headers.values()):
        return "the files say that they are intracranial"
    caps = [labels.site_names(header.channels) for header in headers.values()]
    implants = list(filter(_has_shafts, caps))
    if 2 * len(implants) > len(headers):
        return f"channels such as {list_channels(implants[0], 2)} look like intracranial contacts"
    montages = Counter(frozenset(_channel_keys(header)) for header in headers.values())
    sites = [is_scalp_site(name) for names in caps for name in names]
    if 2 * max(montages.values()) <= len(headers) and 2 * sum(sites) < len(sites):
        return "each subject has other channels, as with intracranial contacts"
    return ""


def _has_shafts(channels: Sequence[str]) -> bool:
    """Return whether most names are numbered contacts of shafts or grids, such as LA1 to LA8."""
    contacts: Counter[str] = Counter()
    for key in map(channel_key, channels):
        if match := re.match(r"(?:pol )?(\D*?)[ _-]?\d", key):
            contacts[match[1]] += 1
    # AF3, AF4, AF7 and AF8 look like a shaft too, but a cap also has sites on the midline.
    midline = sum(is_scalp_site(name) and channel_key(name).endswith("z") for name in channels)
    shafts = {prefix: count for prefix, count in contacts.items() if count >= SHAFT_CONTACTS}
    named = [prefix for prefix in shafts if not CAP_PREFIXES.fullmatch(prefix)]
    is_implant = any(map(IMPLANT_PREFIXES.search, named)) or (len(shafts) > 1 and bool(named))
    are_sites = all(map(is_scalp_site, channels))
    are_most = sum(shafts.values()) > 0.7 * len(channels)
    return is_implant and are_most and not are_sites and midline < 3


def _scalp_cleaning(headers: Sequence[Header], amplitudes: Sequence[float]) -> Setting:
    """Adapt the cleaning where the channels have no known positions, or the unit is doubtful."""
    selection = headers[0].open()
    steps: dict[str, object] = dict.fromkeys(["mains", "bad_channels", "eyes", "reject"], True)
    actions = ["removes mains, or warns", "handles bad channels"]
    if scalp_of(selection, [*usable_channels(selection, EVERY_CHANNEL).values()]).sees_blinks:
        actions.append("removes blinks where a channel near the eyes shows them")
    elif selection.is_scalp_voltage and not has_position(selection.positions.directions).any():
        steps["eyes"] = UNNAMED
        actions.append("removes blinks where they are plain, since no channel has a known place")
    can_judge = amplitudes and selection.is_scalp_voltage
    is_plausible = not can_judge or SCALP_SD_RANGE[0] < median(amplitudes) < SCALP_SD_RANGE[1]
    if is_plausible and all(header.has_unit for header in headers):
        actions.append("rejects epochs with artefacts")
    else:
        steps["reject"] = RELATIVE
        actions.append("rejects epochs by the data's own amplitude, since the unit is in doubt")
    is_default = all(step is True for step in steps.values())
    return Setting("cleaning", "auto" if is_default else steps, "; ".join(actions))


def _channel_keys(header: Header) -> set[str]:
    return set(map(channel_key, header.channels))


def _choose_channels(
    headers: Sequence[Header], shared: Sequence[str], excerpts: Sequence[Excerpt], has_core: bool
) -> tuple[list[int], Setting]:
    """Return the usable columns of `shared`, and the `channels` setting that selects them."""
    if not shared:
        montages = list(dict.fromkeys(list_channels(header.channels, 3) for header in headers))
        reason = (
            f"the files share no channel ({'; '.join(montages[:3])}). List those to analyse, and "
            "map other names to them with `rename`, or choose one montage with --pattern"
        )
        return [], Setting("channels", FILL_IN, reason)
    live = live_columns(excerpts, len(shared))
    ears = labels.ear_channels([shared[column] for column in live])
    scalp = [column for column in live if shared[column] not in ears]
    closing = labels.redundant_bipolar_channels([shared[column] for column in scalp])
    kept = [column for column in scalp if shared[column] not in closing]
    if has_core and len(kept) <= CORE_SIZE:  # only the core needs independent channels
        kept = independent_columns(excerpts, kept)
    keys = set(map(channel_key, shared))
    all_names = {channel_key(name): name for header in headers for name in header.channels}
    unshared = [name for key, name in all_names.items() if key not in keys]
    left_out = {
        "missing or marked bad in some files": unshared,
        "flat, or at the rail": [name for column, name in enumerate(shared) if column not in live],
        "at the ears": ears,
        "sums of the others": [shared[column] for column in scalp if column not in kept],
    }
    causes = [f"{list_channels(names, 3)} ({cause})" for cause, names in left_out.items() if names]
    if any(header.source.channels for header in headers):
        causes.append("those of another sensor type or sampling rate")
    if not causes:
        return kept, Setting("channels", "all", f"{len(kept)} in all: {list_channels(shared, 3)}")
    reason = f"{len(kept)} in all, without {'; '.join(causes)}"
    return kept, Setting("channels", [shared[column] for column in kept], reason)


def _choose_core_channels(
    header: Header, names: Sequence[str], columns: Sequence[int], excerpts: Sequence[Excerpt]
) -> list[int]:
    """Return the `columns` nearest to the paper's ten sites, or evenly spaced ones if unplaced."""
    selection = header.open()
    found = match_channels([names[column] for column in columns], selection.labels)
    positions = selection.positions.directions[[selection.names.index(label) for label in found]]
    placed = np.flatnonzero(has_position(positions))
    if placed.size >= CORE_SIZE:
        sites = np.array([standard_position(name, SPHERE) for name in CHANNELS])
        sites /= np.linalg.norm(sites, axis=1, keepdims=True)
        # The square root favours one long move over two short ones, so exact matches are kept.
        distances = np.sqrt(np.linalg.norm(sites[:, None] - positions[placed], axis=2))
        rows = placed[linear_sum_assignment(distances)[1]]
    else:
        rows = ((np.arange(CORE_SIZE) + 0.5) * len(columns) / CORE_SIZE).astype(int)
    return independent_columns(excerpts, [columns[row] for row in rows])
