"""Names that stand for several measures."""

from collections.abc import Container, Iterable

SETS = {
    "paper": ["lz1", "lz2", "c_n", "psi_p1", "psi_bic", "psi_bic_lag"],
    "entropy": [
        *("lz_channels", "lzs", "lzc", "ace", "sce"),
        *("permutation_entropy", "sample_entropy", "multiscale_entropy"),
    ],
    "spectral": [
        *("delta_power", "theta_power", "alpha_power_channels", "beta_power", "gamma_power"),
        *("peak_frequency", "median_frequency", "edge_frequency"),
        *("spectral_entropy", "aperiodic_exponent"),
    ],
    "scaling": ["dfa", "higuchi"],
    "pairs": ["wsmi", "phiid_redundancy", "phiid_synergy", "phi_r"],
    "integration": ["phi", "stochastic_interaction", "phi_star", "phi_g", "causal_density"],
    "coupling": ["coherence", "dwpli", "envelope_correlation", "transfer_entropy", "lz_surrogate"],
    "evoked": ["evoked_amplitude", "pci_st"],
}
# These names were free in an earlier release, so a user's file of such a name keeps its place.
OVERRIDABLE = {name for key in SETS.keys() - {"paper", "integration"} for name in SETS[key]}


def expanded(names: Iterable[str], measures: Container[str]) -> list[str]:
    """Each measure once. A measure that is named like a set is meant itself."""
    members = ([name] if name in measures else SETS.get(name, [name]) for name in names)
    return list(dict.fromkeys(name for own in members for name in own))
