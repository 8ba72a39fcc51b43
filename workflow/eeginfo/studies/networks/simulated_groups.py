"""Who is in the simulated networks study. Planning reads this without SciPy."""

from eeginfo.studies.networks.cohort import Participant

NETWORK_CHANNELS = ["F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
# Each group has one alpha rhythm that travels along these channels.
PATHWAYS = {
    "anterior": ["F3", "F4", "C3", "C4"],
    "left": ["F3", "C3", "P3", "O1"],
    "posterior": ["P3", "P4", "O1", "O2"],
    "right": ["F4", "C4", "P4", "O2"],
}


def simulated_participants() -> list[Participant]:
    """One group has more women, so that matching by sex has something to do."""
    return [
        Participant(f"{group}{number}", group, sex, age=20.0 + 4 * number + index)
        for index, group in enumerate(PATHWAYS)
        for number, sex in enumerate("FMFMFF" if index == 0 else "FMFMFM", start=1)
    ]
