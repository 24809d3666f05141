"""What a sheet of glass passes at normal incidence, and the inverse of that.

With a reflectance R at each face and an inner transmittance a, a sheet passes
(1 - R)² a / (1 - R² a²), which is quadratic in both R and a. A face is described by its odds of
reflection, R / (1 - R).
"""

import numpy as np

from raytrace.arrays import Array


def bare_odds(refractive_index: Array) -> Array:
    """The odds of reflection of an uncoated face."""
    return (refractive_index - 1) ** 2 / (4 * refractive_index)


def sheet_transmittance(odds: Array, inner: Array | float) -> Array:
    """What a sheet with such faces and this inner transmittance passes."""
    face = odds / (1 + odds)
    return (1 - face) ** 2 * inner / (1 - (face * inner) ** 2)


def inner_for(transmittance: Array, odds: Array) -> Array:
    """The inner transmittance with which a sheet passes so much. Above 1, it needs a coating."""
    face = odds / (1 + odds)
    both = (1 - face) ** 2
    return 2 * transmittance / (both + np.hypot(both, 2 * transmittance * face))


def odds_for(transmittance: Array, inner: Array) -> Array:
    """The odds of reflection with which a sheet passes so much, which is at most `inner`."""
    root = np.sqrt(inner**2 - (inner + transmittance * inner**2) * (inner - transmittance))
    return (inner - transmittance) / (transmittance + root)


def film_index(refractive_index: Array, odds: Array) -> Array:
    """The index of the quarter-wave film that gives a face these odds; a bare face's own."""
    amplitude = np.sqrt(odds / (1 + odds))
    return np.sqrt(refractive_index * (1 + amplitude) / (1 - amplitude))
