"""Choose the channels, and the cleaning that suits them."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from statistics import median

from eeginfo.cli.init.core_channels import CORE_SIZE
from eeginfo.cli.init.design import Choice
from eeginfo.cli.init.excerpts import Probe, independent_columns, live_columns
from eeginfo.cli.init.headers import Header, names_of
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.cleaning.channels import scalp_of
from eeginfo.recordings.cleaning_settings import FLAT, RELATIVE, UNNAMED
from eeginfo.recordings.io.kinds import SHAFT_CONTACTS
from eeginfo.recordings.io.labels import channel_key, is_scalp_site
from eeginfo.recordings.montage.derivations import closing_pairs, ear_channels
from eeginfo.recordings.montage.places import is_placed

# Up to this share of the files may be too unlike the rest to be fitted in.
ODD_SHARE = 0.25
# Caps number their electrodes behind these, where implants have a name for each shaft or grid.
CAP_STEMS = re.compile(r"|[a-h]|eeg|exg|ch|chan|channel|electrode|el|lead|col|column|v|x")
IMPLANT_STEMS = re.compile(r"grid|strip|depth|[si]eeg|ecog")
# No scalp has a typical SD outside this, in µV. A file that says so has a wrong unit.
SCALP_SD = (1, 150)


def are_implants(headers: Mapping[str, Header]) -> str:
    """Why these are taken for intracranial, or nothing. There is one header for each subject."""
    if all(header.is_intracranial for header in headers.values()):
        return "the files say that they are intracranial"
    named = [header for header in headers.values() if _has_shafts(header.channels)]
    if 2 * len(named) > len(headers):
        return f"channels such as {shorten(named[0].channels, 2)} look like intracranial contacts"
    montages = Counter(frozenset(_keys(header)) for header in headers.values())
    sites = [is_scalp_site(name) for header in headers.values() for name in header.channels]
    if 2 * max(montages.values()) <= len(headers) and 2 * sum(sites) < len(sites):
        return "each subject has other channels, as with intracranial contacts"
    return ""


def _has_shafts(channels: Sequence[str]) -> bool:
    numbers = defaultdict(list)
    for key in map(channel_key, channels):
        if found := re.match(r"(?:pol )?(\D*?)[ _-]?(\d+)", key):
            numbers[found[1]].append(int(found[2]))
    # The sites of a row, such as Fp1 or AF3, AF4, AF7 and AF8, come with one on the midline.
    midline = sum(is_scalp_site(name) and channel_key(name).endswith("z") for name in channels)
    shafts = {stem: own for stem, own in numbers.items() if len(own) >= SHAFT_CONTACTS}
    named = [stem for stem in shafts if not CAP_STEMS.fullmatch(stem)]
    is_implant = any(map(IMPLANT_STEMS.search, named)) or (len(shafts) > 1 and bool(named))
    are_sites = all(map(is_scalp_site, channels))
    covers = sum(map(len, shafts.values())) > 0.7 * len(channels)
    return is_implant and covers and not are_sites and midline < 3


def implant_choices(reason: str) -> list[Choice]:
    steps = {"mains": True, "bad_channels": FLAT, "eyes": False, "reject": False}
    return [
        Choice("channels", "own", f"{reason}, so each subject keeps their own"),
        Choice("cleaning", steps, "removes mains and flat contacts; spikes and large rhythms stay"),
    ]


def scalp_cleaning(headers: Sequence[Header], probes: Sequence[Probe]) -> Choice:
    selection = headers[0].open()
    steps: dict[str, object] = dict.fromkeys(["mains", "bad_channels", "eyes", "reject"], True)
    done = ["removes mains", "handles bad channels"]
    if scalp_of(selection, range(len(selection.names))).sees_blinks:
        done.append("removes blinks")
    elif selection.is_scalp_voltage and not is_placed(selection.places.directions).any():
        steps["eyes"] = UNNAMED
        done.append("removes blinks where they are plain, since no channel has a known place")
    sizes = [probe.size for probe in probes]
    is_plausible = (
        not (sizes and selection.is_scalp_voltage) or SCALP_SD[0] < median(sizes) < SCALP_SD[1]
    )
    if is_plausible and all(header.has_unit for header in headers):
        done.append("rejects epochs with artefacts")
    else:
        steps["reject"] = RELATIVE
        done.append("rejects epochs by each subject's own amplitude, since the unit is in doubt")
    is_usual = all(step is True for step in steps.values())
    return Choice("cleaning", "auto" if is_usual else steps, "; ".join(done))


def _keys(header: Header) -> set[str]:
    return set(map(channel_key, header.channels))


def of_usual_montage(headers: Sequence[Header]) -> tuple[list[Header], list[str]]:
    """One file from another cap must not cost everyone most channels."""
    counts = Counter(key for header in headers for key in _keys(header))
    usual = {key for key, count in counts.items() if 2 * count > len(headers)}
    odd = [header for header in headers if 2 * len(_keys(header) & usual) < len(usual)]
    if not odd or len(odd) > ODD_SHARE * len(headers):
        return list(headers), []
    note = f"{names_of(odd)} lacks most of the others' channels, so the run will drop it."
    return [header for header in headers if header not in odd], [note]


def shared_channels(headers: Sequence[Header]) -> list[str]:
    shared = headers[0].channels
    for header in headers[1:]:
        keys = _keys(header)
        if not (left := tuple(name for name in shared if channel_key(name) in keys)):
            raise InputError(
                f"The recordings share no channel: {names_of([header])} has "
                f"{shorten(header.channels)}, and those before it have {shorten(shared)}. Choose "
                "the files of one montage with --pattern, or run `eeginfo init` and set `rename`."
            )
        shared = left
    return list(shared)


def choose_channels(
    headers: Sequence[Header],
    shared: Sequence[str],
    probes: Sequence[Probe],
    independent: bool = True,
) -> tuple[list[int], Choice]:
    live = live_columns(probes, len(shared))
    ears = ear_channels([shared[column] for column in live])
    scalp = [column for column in live if shared[column] not in ears]
    closing = closing_pairs([shared[column] for column in scalp])
    kept = [column for column in scalp if shared[column] not in closing]
    if independent and len(kept) <= CORE_SIZE:  # only the core needs independent channels
        kept = independent_columns(probes, kept)
    keys = set(map(channel_key, shared))
    unshared = {channel_key(name): name for header in headers for name in header.channels}
    left_out = {
        "missing or marked bad in some files": [
            name for key, name in unshared.items() if key not in keys
        ],
        "flat, or at the rail": [name for column, name in enumerate(shared) if column not in live],
        "at the ears": ears,
        "sums of the others": [shared[column] for column in scalp if column not in kept],
    }
    causes = [f"{shorten(names, 3)} ({cause})" for cause, names in left_out.items() if names]
    if not causes:
        return kept, Choice("channels", "all", f"{len(kept)} in every file: {shorten(shared, 3)}")
    reason = f"{len(kept)} channels, without {'; '.join(causes)}"
    return kept, Choice("channels", [shared[column] for column in kept], reason)
