"""A spherical head with the 10-20 electrodes, and the potentials that dipoles make at them.

The head has radius 1. x points to the right ear, y to the nose and z up. MNE has the same model,
but the environment of the statistics has no MNE.
"""

import numpy as np
from scipy import special

from eeginfo.arrays import Floats

# The skull's outer radius. A thicker skull leaves less room for the brain.
SKULL_RADIUS, SKULL_THICKNESS = 0.92, 0.05
# Relative to that of the brain and the scalp.
SKULL_CONDUCTIVITY = 1 / 40
# The mean depth of the folded cortex under the skull.
CORTEX_DEPTH = 0.09
LEGENDRE_TERMS = 50


def direction(from_top: float | Floats, from_nose: float | Floats) -> Floats:
    """Return the unit vector at these angles in degrees. `from_nose` turns to the right."""
    polar, azimuth = np.radians(from_top), np.radians(from_nose)
    return np.array(
        [np.sin(polar) * np.sin(azimuth), np.sin(polar) * np.cos(azimuth), np.cos(polar)]
    )


def unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


# Each site's angles. 10% of the arc from the nasion to the inion is 18 degrees.
SCALP_DEGREES = {
    **{"Fp1": (72, -18), "Fp2": (72, 18)},
    **{"F7": (72, -54), "F3": (48, -38), "Fz": (36, 0), "F4": (48, 38), "F8": (72, 54)},
    **{"T7": (72, -90), "C3": (36, -90), "Cz": (0, 0), "C4": (36, 90), "T8": (72, 90)},
    **{"P7": (72, -126), "P3": (48, -142), "Pz": (36, 180), "P4": (48, 142), "P8": (72, 126)},
    **{"O1": (72, -162), "O2": (72, 162)},
}
EAR_DEGREES = {"A1": (110, -90), "A2": (110, 90)}
SCALP = list(SCALP_DEGREES)
SITES = {name: direction(*angles) for name, angles in (SCALP_DEGREES | EAR_DEGREES).items()}
ELECTRODES = list(SITES)
POSITIONS = np.array(list(SITES.values()))


def potentials(
    places: Floats, moments: Floats, electrodes: Floats = POSITIONS, skull: float = SKULL_THICKNESS
) -> Floats:
    """Return dipoles x electrodes: the potentials on a sphere of brain, skull and scalp.

    `places` and `moments` are dipoles x 3, and `skull` is the skull's thickness. The potential is
    a Legendre series, each of whose terms the skull damps by its own factor.
    """
    n = np.arange(1, LEGENDRE_TERMS + 1, dtype=float)[:, None, None]
    outward = unit(places)
    cosines = (outward @ electrodes.T).clip(-1, 1)
    radial = (moments * outward).sum(axis=1, keepdims=True)
    tangential = moments @ electrodes.T - radial * cosines
    legendre, slopes = special.legendre_p_all(LEGENDRE_TERMS, cosines, diff_n=1)[:, 1:]
    radii = np.linalg.norm(places, axis=1, keepdims=True)
    weights = (2 * n + 1) / n * radii ** (n - 1) * _damping(n, skull)
    return (weights * (n * radial * legendre + tangential * slopes)).sum(axis=0) / (4 * np.pi)


def _damping(n: Floats, skull: float) -> Floats:
    """Return the factor of each degree n, relative to a sphere without a skull."""
    ratio = SKULL_CONDUCTIVITY
    inner, outer = (SKULL_RADIUS - skull) ** (2 * n + 1), SKULL_RADIUS ** (2 * n + 1)
    across = (n + 1) * ratio + n
    denominator = (
        across * (n * ratio / (n + 1) + 1)
        + across * (1 - ratio) * (inner - outer)
        - n * (1 - ratio) ** 2 * inner / outer
    )
    return ratio * (2 * n + 1) ** 2 / ((n + 1) * denominator)


def cortex_radius(skull: float = SKULL_THICKNESS) -> float:
    return SKULL_RADIUS - skull - CORTEX_DEPTH


def against_linked_ears(x: Floats) -> Floats:
    """Subtract the mean of the ears from an array whose last axis is `ELECTRODES`."""
    return x - x[..., len(SCALP) :].mean(axis=-1, keepdims=True)
