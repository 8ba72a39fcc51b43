"""The spectrum and the model diagnostics of a segment, as its job records them."""

from dataclasses import dataclass, field

from eeginfo.core.notices import Notice


@dataclass(frozen=True)
class Quality:
    """`power` is the channels' mean Welch density, from 0 Hz on in steps of `frequency_step`.

    `noise` is the density that each channel shares with no other, band by band.
    """

    subject: str
    condition: str
    variant: str
    bic_order: float
    rank: int
    spectral_radius: float
    pc1_variance: float
    alpha_share: float
    notes: list[Notice]
    frequency_step: float
    power: list[float]
    noise: dict[str, list[float]] = field(default_factory=dict)
