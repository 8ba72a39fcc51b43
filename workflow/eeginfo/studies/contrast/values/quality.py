"""The record that `assess_quality` stores. Jobs can read it without importing the VAR code."""

from dataclasses import dataclass, field

from eeginfo.core.notices import Notice


@dataclass(frozen=True)
class Quality:
    """The spectrum and model diagnostics of one subject, condition and variant.

    Attributes:
        bic_order, spectral_radius: Of a VAR model of the core channels, or NaN without one.
        pc1_variance: The share of the core channels' variance in their first principal component.
        alpha_share: The share of the power that lies between 8 and 13 Hz.
        power: The mean Welch density over channels, from 0 Hz in steps of `frequency_step`.
        noise: For each channel and band, the power density that it shares with no other channel.
        channels: The labels of the channels in `noise`, as the file spells them.
        noise_band: The edges in Hz of the band in which that density is taken to be only noise.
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
    channels: list[str] = field(default_factory=list)
    noise_band: list[float] = field(default_factory=list)
