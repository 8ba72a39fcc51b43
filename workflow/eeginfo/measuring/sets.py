"""Named sets of built-in measures, which a config can list in place of their members."""

from collections.abc import Container, Iterable

SETS = {
    "paper": ["lz1", "lz2", "c_n", "psi_p1", "psi_bic", "psi_bic_lag"],
    "entropy": [
        "lz_channels",
        "lzs",
        "lzc",
        "ace",
        "sce",
        "permutation_entropy",
        "sample_entropy",
        "multiscale_entropy",
    ],
    "spectral": [
        "delta_power",
        "theta_power",
        "alpha_power_channels",
        "beta_power",
        "gamma_power",
        "peak_frequency",
        "median_frequency",
        "edge_frequency",
        "spectral_entropy",
        "aperiodic_exponent",
    ],
    "scaling": ["dfa", "higuchi"],
    "pairs": ["wsmi", "phiid_redundancy", "phiid_synergy", "phi_r"],
    "integration": ["phi", "stochastic_interaction", "phi_star", "phi_g", "causal_density"],
    "coupling": ["coherence", "dwpli", "envelope_correlation", "transfer_entropy", "lz_surrogate"],
    "evoked": ["evoked_amplitude", "pci_st"],
}
# An earlier release had no measures of these names, so a user's file of the same name still wins.
OVERRIDABLE = {name for key in SETS.keys() - {"paper", "integration"} for name in SETS[key]}


def expanded(names: Iterable[str], measures: Container[str]) -> list[str]:
    """Replace each set's name by its members, and drop duplicates.

    If one of the `measures` has the same name as a set, the name means that measure.
    """
    members = []
    for name in names:
        members += [name] if name in measures else SETS.get(name, [name])
    return list(dict.fromkeys(members))
